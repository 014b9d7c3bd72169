#' Classify peak lists by regression on a library
#'
#' Needs no training. Each new spectrum is regressed on the library spectra of each class in turn, and the class with
#' the lowest AIC wins.
#'
#' A class with nearly as many spectra as there are masses could fit anything. It is represented by two fewer spectra
#' than there are masses, chosen at random but alike on every run.
#'
#' @inheritParams build_X_from_peaks_fast
#' @param mod_peaks The library: a matrix with a row for each spectrum, and m/z values as column names. Values that are
#'   not finite count as 0.
#' @param Y_mod_peaks The class of each row of `mod_peaks`.
#' @param moz `"ALL"`, or the masses of the columns to use.
#' @param normalizeFun Whether to divide each new spectrum by its largest matched intensity.
#' @param noMatch The value for a mass without a peak. With `NA`, such masses are left out of that spectrum's fit.
#' @param chunk_size The number of spectra that are handled at a time.
#' @param ncores The number of threads. If it is not given, `options(ferrospec.threads)` goes before the default.
#' @param verbose Whether to show progress and a closing message.
#' @param toleranceStep A spectrum that matches nothing is tried up to five more times, each with this many daltons more
#'   tolerance.
#'
#' @return A data frame with a row for each peak list: its `name`; `p_not_in_DB`, the least of the classes' F-test
#'   p-values, which is large when no class explains the spectrum; and the class `pred_cat`, which is `NA` when nothing
#'   matched.
#' @family MALDI-TOF functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 4, seed = 1)
#' peaks <- PeakDetection(SignalProcessing(simulated$spectra), averageMassSpec = FALSE)
#' new <- c(1, 5, 9)
#' known <- build_XY_from_peaks(peaks[-new], simulated$labels[-new])
#' PredictFastClass(peaks[new], known$X, known$Y)
#' @export
PredictFastClass <- function(peaks, mod_peaks, Y_mod_peaks, moz = "ALL",
                             tolerance = 6, normalizeFun = TRUE, noMatch = 0,
                             chunk_size = 2000L, ncores = 1L, verbose = FALSE,
                             toleranceStep = 2) {
  check_supplied()
  batch <- as_batch(peaks, "MassPeaks")
  known <- check_matrix(mod_peaks)
  labels <- check_labels(Y_mod_peaks, nrow(known), min_classes = 1)
  masses <- if (identical(moz, "ALL")) {
    check_masses(colnames(known), "colnames(mod_peaks)")
  } else {
    check_masses(moz)
  }
  masses <- sort(unique(masses))
  columns <- match_masses(masses, colnames(known))
  if (anyNA(columns)) {
    abort(
      "`mod_peaks` has no column for these values of `moz`: ",
      enumerate(masses[is.na(columns)]), "."
    )
  }
  known <- known[, columns, drop = FALSE]
  normalise <- check_flag(normalizeFun)
  options <- matching_options(tolerance, normalise, noMatch, toleranceStep)
  threads <- check_threads(ncores)
  label <- if (check_flag(verbose)) "Classifying spectra"

  classify <- function(x) {
    job <- new_job(label, threads)
    rust_classify_by_regression(known, as_rust_labels(labels), x, job)
  }
  found <- map_matched_chunks(
    batch,
    masses,
    options,
    chunk_size,
    threads,
    label,
    classify
  )
  if (verbose) message("Classified ", count_spectra(length(peaks)), ".")
  stack <- function(field) unlist(lapply(found, `[[`, field))
  list_names <- names_or_numbers(names(peaks), "spec_", length(peaks))
  data.frame(
    name = spectrum_names(peaks, list_names),
    p_not_in_DB = stack("p_value"),
    pred_cat = levels(labels)[stack("class") + 1L]
  )
}
