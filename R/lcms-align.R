#' Make a matrix of areas from the features of several runs
#'
#' Corrects each run's drift in retention time, and matches the features across the runs.
#'
#' The run with the most features sets the time scale. The drift of another is a robust, smooth curve through the pairs
#' of features that have no other candidate within `mz_tol` and `max_drift`. Then the largest feature that is still
#' unmatched gathers the nearest one from every run, until none is left.
#'
#' For a study in a folder prefer [cdf.to.ftr()], which estimates its tolerances from the data, and goes back to the
#' files for the peaks that a run seems to lack. Use this function if you have only the tables, or if isomers lie so
#' close that each run must give just one feature to a column. A compound whose times scatter by more than
#' `time_tol` gets several.
#'
#' @param features A list with the result of [prof.to.features()] for each run. Its names become the row names.
#' @param mz_tol How far an m/z may be from that of its column, relative to the m/z.
#' @param time_tol The same for the time, in seconds, once the drift is corrected.
#' @param max_drift The greatest drift in seconds. By default a fifth of the time over which there are features.
#' @param min_runs The fewest runs in which a feature must be found.
#'
#' @return A matrix with a row for each run and a column for each feature, and 0 where a run lacks a feature. The column
#'   names are the m/z, so that it goes straight into [SelectionVarStat()] and [LogReg()]; those of isomers are told
#'   apart in the ninth decimal. The attribute `features` is a data frame of each column's `name`, `mz`, `time` and
#'   number of `runs`.
#' @family LC-MS functions
#' @examples
#' runs <- simulate_lcms_runs(n_per_class = 3, compounds = 30, seed = 1)$runs
#' features <- lapply(runs, function(scans) {
#'   prof.to.features(proc.cdf(write_spectra(scans, tempfile(fileext = ".mzML"))))
#' })
#' areas <- align_features(features)
#' areas[, 1:4]
#' head(attr(areas, "features"))
#' @export
align_features <- function(features, mz_tol = 1e-5, time_tol = 10,
                           max_drift = NULL, min_runs = 1) {
  check_supplied()
  tables <- check_run_tables(features)
  options <- list(
    mz_tolerance = check_tolerance(mz_tol),
    time_tolerance = check_number(time_tol, above = 0),
    max_drift = if (!is.null(max_drift)) {
      check_number(max_drift, min = 0, finite = FALSE)
    },
    min_runs = check_count(min_runs, max = length(features))
  )
  job <- new_job("Aligning runs")
  found <- rust_align_features(lapply(tables, places_and_areas), options, job)
  runs <- names_or_numbers(names(features), "run_", length(features))
  as_area_matrix(found$areas, runs, found$mz, found$time, as.integer(found$runs))
}

# A list with a table for each run, whose first five columns are those of prof.to.features(). A recovered feature has no
# widths.
check_run_tables <- function(features, fewest = 1,
                             name = deparse(substitute(features))) {
  is_list <- is.list(features) && !is.data.frame(features)
  if (!is_list || length(features) < fewest) {
    runs <- if (fewest > 1) paste("of", fewest, "or more runs") else "run"
    needed <- paste("a list with a table of features for each", runs)
    abort_argument(name, needed, features)
  }
  Map(check_run_table, features, paste0(name, "[[", seq_along(features), "]]"))
}

check_run_table <- function(x, name) {
  if (length(dim(x)) != 2 || ncol(x) < 5) {
    abort_argument(name, "a matrix with the 5 columns of prof.to.features()", x)
  }
  table <- if (nrow(x)) check_matrix(x, name) else matrix(0, 0, ncol(x))
  colnames(table) <- c(lcms_columns, character(ncol(x) - 5))
  rownames(table) <- NULL
  check_finite_columns(table, c(1, 2, 5), name)
}

places_and_areas <- function(table) {
  table[, c(1, 2, 5), drop = FALSE]
}

# `areas` has a row for each of the `runs`. Its columns get names that are their m/z, and differ even for isomers.
as_area_matrix <- function(areas, runs, mz, time, count) {
  rounded <- round(mz, 6)
  earlier_isomers <- seq_along(rounded) - match(rounded, rounded)
  name <- number_names(rounded + 1e-9 * earlier_isomers)
  structure(
    areas,
    dimnames = list(runs, name),
    features = data.frame(name, mz, time, runs = count)
  )
}
