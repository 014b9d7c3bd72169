#' Make a matrix of areas from the features of several runs
#'
#' Corrects each run's drift in retention time, and matches the features across the runs.
#'
#' The run with the most features sets the time scale. The drift of another is a robust, smooth curve through the pairs
#' of features that have no other candidate within `mz_tol` and `max_drift`. Then the largest feature that is still
#' unmatched gathers the nearest one from every run, until none is left.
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
align_features <- function(features, mz_tol = 1e-5, time_tol = 10, max_drift = NULL, min_runs = 1) {
  check_supplied()
  if (!is.list(features) || is.data.frame(features) || !length(features)) {
    abort_argument("features", "a list with a table of features for each run", features)
  }
  options <- list(
    mz_tolerance = check_number(mz_tol, min = 1e-12, max = 1),
    time_tolerance = check_number(time_tol, above = 0),
    max_drift = if (!is.null(max_drift)) check_number(max_drift, min = 0, finite = FALSE),
    min_runs = check_count(min_runs, max = length(features))
  )
  table <- function(run) check_features(features[[run]], paste0("features[[", run, "]]"))[, c(1, 2, 5), drop = FALSE]
  found <- rust_align_features(lapply(seq_along(features), table), options, new_job("Aligning runs"))
  mz <- round(found$mz, 6)
  name <- as.character(mz + 1e-9 * (seq_along(mz) - match(mz, mz)))
  structure(
    found$areas,
    dimnames = list(names_or_numbers(names(features), "run_", length(features)), name),
    features = data.frame(name, mz = found$mz, time = found$time, runs = as.integer(found$runs))
  )
}
