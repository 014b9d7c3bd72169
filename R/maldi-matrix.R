#' A feature matrix from binned peaks
#'
#' Builds the matrix that [SelectionVar()] and [LogReg()] take, with a row for each sample.
#'
#' @param peaks One of:
#'   * a list of binned [MALDIquant::MassPeaks-class] objects. Each distinct mass gets a column, and a peak that a
#'     spectrum lacks is `NA`;
#'   * a numeric matrix or data frame;
#'   * a list of numeric vectors, or of tables of masses and intensities. If all have names, they are lined up by name
#'     with 0 for an absent one. Otherwise they must be equally long.
#' @param labels A label for each sample.
#' @param normalize `"max"` divides each row by its largest value, and `"none"` does not.
#' @param sparse Whether to return a [Matrix::dgCMatrix-class], in which absent peaks are zeros.
#' @param name_cols Whether to name the columns like `mz_1234.5678` instead of by their masses in full. This needs peak
#'   lists, or a matrix with the attribute `mass`.
#' @param name_digits The decimals in such names.
#'
#' @return A list of the matrix `X` and of `Y`, the labels as given. A dense matrix made from peak lists has their
#'   masses in the attribute `mass`.
#' @family MALDI-TOF functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 4, seed = 1)
#' peaks <- PeakDetection(SignalProcessing(simulated$spectra), averageMassSpec = FALSE)
#' xy <- build_XY_from_peaks(peaks, simulated$labels, name_cols = TRUE, name_digits = 1)
#' xy$X[1:3, 1:4]
#' @export
build_XY_from_peaks <- function(peaks, labels, normalize = c("max", "none"),
                                sparse = FALSE, name_cols = FALSE,
                                name_digits = 4) {
  check_supplied()
  normalise <- check_choice(normalize, c("max", "none")) == "max"
  check_flag(sparse)
  digits <- check_count(name_digits, min = 0, max = 15)
  rows <- if (is.list(peaks) && !is.data.frame(peaks)) peaks

  if (any(vapply(rows, isS4, logical(1)))) {
    batch <- as_batch(peaks, "MassPeaks")
    job <- new_job("Building the matrix")
    table <- rust_peak_table(batch, normalise, sparse, job)
    masses <- table$mass
    x <- if (sparse) {
      as_sparse_table(table)
    } else {
      structure(table$dense, mass = masses)
    }
    colnames(x) <- number_names(masses)
  } else {
    masses <- attr(peaks, "mass", exact = TRUE)
    x <- if (length(rows)) stack_vectors(rows) else check_matrix(peaks)
    x <- plain_table(x, normalise, sparse)
  }
  if (check_flag(name_cols)) {
    colnames(x) <- mass_names(masses, digits, x)
  } else {
    note_idle(given_among("name_digits"), "`name_cols` is FALSE")
  }
  if (length(labels) != nrow(x)) {
    abort(
      "`labels` has ", count_of(length(labels), "label"), " for ",
      count_of(nrow(x), "sample"), "."
    )
  }
  list(X = x, Y = labels)
}

mass_names <- function(masses, digits, x) {
  if (is.numeric(masses) && length(masses) == ncol(x)) {
    return(sprintf("mz_%.*f", digits, masses))
  }
  warn_unused("name_cols", "`peaks` has no masses to name the columns by")
  colnames(x)
}

as_sparse_table <- function(table) {
  dims <- c(table$rows, length(table$mass))
  Matrix::sparseMatrix(
    i = table$row,
    p = table$starts,
    x = table$intensity,
    dims = dims,
    index1 = FALSE
  )
}

plain_table <- function(x, normalise, sparse) {
  if (normalise) {
    scaled <- rust_scale_rows(x)
    attributes(scaled) <- attributes(x)
    x <- scaled
  }
  if (!sparse) return(x)
  stored <- which(is.na(x) | x != 0, arr.ind = TRUE)
  Matrix::sparseMatrix(
    stored[, 1],
    stored[, 2],
    x = x[stored],
    dims = dim(x),
    dimnames = dimnames(x)
  )
}

# A row for each element of the list.
stack_vectors <- function(peaks) {
  rows <- Map(as_peak_vector, peaks, sprintf("peaks[[%d]]", seq_along(peaks)))
  keys <- lapply(rows, names)
  if (all(lengths(keys) == lengths(rows))) {
    if (any(vapply(keys, anyDuplicated, integer(1)) > 0)) {
      abort("The vectors in `peaks` must not repeat a name.")
    }
    columns <- sort(unique(as.character(unlist(keys))), na.last = TRUE)
    cells <- as.double(length(rows)) * length(columns)
    check_size(cells, "the matrix of `peaks`")
    x <- matrix(0, length(rows), length(columns))
    dimnames(x) <- list(names(peaks), columns)
    row <- rep(seq_along(rows), lengths(rows))
    column <- match(unlist(keys), columns)
    x[cbind(row, column)] <- as.double(unlist(rows))
    return(x)
  }
  if (length(unique(lengths(rows))) > 1) {
    abort("The vectors in `peaks` must all have names, or all be equally long.")
  }
  matrix(
    as.double(unlist(rows)),
    length(rows),
    byrow = TRUE,
    dimnames = if (!is.null(names(peaks))) list(names(peaks), NULL)
  )
}

as_peak_vector <- function(x, name) {
  if (length(dim(x)) == 2) {
    x <- check_matrix(x, name)
    names_intensity <- identical(colnames(x)[2], "intensity")
    is_pairs <- ncol(x) == 2 && (nrow(x) > 1 || names_intensity)
    x <- if (is_pairs) stats::setNames(x[, 2], number_names(x[, 1])) else drop(x)
  }
  if (!is.numeric(x) || is.matrix(x)) {
    needed <- "a numeric vector, or a table of masses and intensities"
    abort_argument(name, needed, x)
  }
  x
}

#' The intensities of peak lists at given masses
#'
#' Reads a feature matrix off peak lists that need not be binned, as prediction does for new spectra. Each mass takes
#' the intensity of the nearest peak in reach, the lighter in a tie.
#'
#' @param peaks A list of [MALDIquant::MassPeaks-class] objects.
#' @param moz The masses. They are sorted, and repeats are dropped.
#' @param tolerance How far a peak may lie from a mass, in daltons.
#' @param normalize Whether to divide each row by its largest *matched* intensity.
#' @param noMatch The value for a mass without a peak, which may be `NA`. It is not scaled.
#' @param bump_if_empty,toleranceStep,max_bumps Whether a list that matches nothing is tried again with a wider
#'   tolerance, by how many daltons each time, and how often.
#'
#' @return A matrix with a row for each peak list, and a column for each mass that is named after it.
#' @family MALDI-TOF functions
#' @examples
#' peaks <- list(
#'   MALDIquant::createMassPeaks(c(3001, 4499), c(20, 80)),
#'   MALDIquant::createMassPeaks(c(2998, 6000), c(50, 10))
#' )
#' build_X_from_peaks_fast(peaks, c(3000, 4500), tolerance = 3)
#' @export
build_X_from_peaks_fast <- function(peaks, moz, tolerance = 6, normalize = TRUE,
                                    noMatch = 0, bump_if_empty = TRUE,
                                    toleranceStep = 2, max_bumps = 5L) {
  check_supplied()
  retries <- check_count(max_bumps, min = 0) * check_flag(bump_if_empty)
  options <- matching_options(
    tolerance,
    check_flag(normalize),
    noMatch,
    toleranceStep,
    retries
  )
  if (!retries) {
    idle <- c("toleranceStep", if (!bump_if_empty) "max_bumps")
    note_idle(given_among(idle), "the tolerance is never widened")
  }

  batch <- as_batch(peaks, "MassPeaks")
  masses <- sort(unique(check_masses(moz)))
  match_peaks(batch, masses, options, new_job("Matching peaks"))
}

matching_options <- function(tolerance, normalise, noMatch, toleranceStep,
                             retries = 5L) {
  list(
    tolerance = check_number(tolerance, min = 0, finite = FALSE),
    step = check_number(toleranceStep, min = 0),
    retries = retries,
    normalise = normalise,
    fill = if (is_single_na(noMatch)) NA_real_ else check_number(noMatch)
  )
}

match_peaks <- function(batch, masses, options, job) {
  x <- rust_match_peaks(batch, masses, options, job)
  colnames(x) <- number_names(masses)
  x
}

# Matches `chunk_size` peak lists at a time, and returns the results of `f` on each matrix.
map_matched_chunks <- function(batch, masses, options, chunk_size, threads,
                               label, f) {
  positions <- seq_along(batch$mass)
  chunk_of <- (positions - 1L) %/% check_count(chunk_size)
  lapply(unname(split(positions, chunk_of)), function(chunk) {
    part <- lapply(batch, `[`, chunk)
    of_part <- c(options, first = chunk[[1]] - 1L)
    f(match_peaks(part, masses, of_part, new_job(label, threads)))
  })
}
