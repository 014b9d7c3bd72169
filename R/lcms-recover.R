#' Fill the gaps of one run in a study's table
#'
#' Goes back to the run's raw points for each row that it lacks, and takes the nearest peak there, even if it is too
#' weak to pass the filters of [proc.cdf()] (Yu et al. 2009). Two rows that lie close together can recover the same
#' peak.
#'
#' A peak of under 10 points is summed up, and a longer one fitted as a Gaussian.
#'
#' @inheritParams proc.cdf
#' @param loc The number of the run in the table.
#' @param aligned.ftrs,pk.times The matrices of [feature.align()].
#' @param align.mz.tol,align.chr.tol Its tolerances.
#' @param this.f1,this.f2 The run's table before and after [adjust.time()], which give the shift between the two clocks.
#' @param mz.range,chr.range How far from a row a peak may lie, relative to the m/z and in seconds. By default 1.5 times
#'   `align.mz.tol`, and half of `align.chr.tol`.
#' @param use.observed.range Has no effect, as in apLCMS. A message says so if it is given.
#' @param orig.tol The `tol` of [proc.cdf()].
#' @param bandwidth,min.bw,max.bw The bandwidth with which a trace is smoothed, as a share of its duration, and its
#'   limits in seconds; by default 1/60 and 1/15 of the duration of the run.
#' @param recover.min.count A peak must have more points than this.
#'
#' @return A list with an element for each row in `this.mz`, which is `NA` unless the row was recovered, and in
#'   `this.ftrs` and `this.times`, the run's two columns with their gaps filled. `this.f1` and `this.f2` gain a row,
#'   without widths, for each peak.
#' @inherit proc.cdf references
#' @family LC-MS functions
#' @examples
#' runs <- simulate_lcms_runs(n_per_class = 3, compounds = 40, seed = 1)$runs
#' files <- lapply(runs, function(scans) write_spectra(scans, tempfile(fileext = ".mzML")))
#' features <- lapply(files, function(file) prof.to.features(proc.cdf(file)))
#' features[[3]] <- features[[3]][-1, ]
#' adjusted <- adjust.time(features, mz.tol = 1e-5, chr.tol = 30)
#' aligned <- feature.align(adjusted, mz.tol = 1e-5, chr.tol = 10)
#' aligned$aligned.ftrs[1, ]
#'
#' filled <- recover.weaker(files[[3]], 3, aligned$aligned.ftrs, aligned$pk.times, 1e-5, 10,
#'                          features[[3]], adjusted[[3]])
#' filled$this.ftrs[1]
#' @export
recover.weaker <- function(filename, loc, aligned.ftrs, pk.times, align.mz.tol,
                           align.chr.tol, this.f1, this.f2, mz.range = NA,
                           chr.range = NA, use.observed.range = TRUE,
                           orig.tol = 1e-5, min.bw = NA, max.bw = NA,
                           bandwidth = 0.5, recover.min.count = 3,
                           intensity.weighted = FALSE, polarity = NULL) {
  check_supplied()
  runs <- as_runs(check_path(filename), polarity)
  areas <- check_study_table(aligned.ftrs)
  times <- check_study_table(pk.times)
  if (!identical(dim(areas), dim(times))) {
    abort("`aligned.ftrs` and `pk.times` must have the same rows and columns.")
  }
  loc <- check_count(loc, max = ncol(areas) - length(descriptors))
  own <- in_order_of_mz(check_run_table(this.f1, "this.f1"))
  corrected <- in_order_of_mz(check_run_table(this.f2, "this.f2"))
  if (!identical(own[, "mz"], corrected[, "mz"])) {
    abort(
      "`this.f1` and `this.f2` must hold the same features, before and after adjust.time()."
    )
  }
  options <- recovery_options(
    environment(),
    c("mz.range", "chr.range", "orig.tol"),
    !missing(use.observed.range)
  )
  options$smoothing <- smoothing_limits(bandwidth, min.bw, max.bw, least_share = 1 / 60)
  options <- with_ranges(
    options,
    check_tolerance(align.mz.tol),
    check_number(align.chr.tol, above = 0)
  )

  gaps <- gaps_of(areas, loc, own, corrected)
  found <- rust_recover(runs, list(gaps), options, new_job("Recovering peaks"))
  fill_gaps(found[[1]], areas, times, loc, own, corrected)
}

check_study_table <- function(x, name = deparse(substitute(x))) {
  if (length(dim(x)) != 2 || ncol(x) <= length(descriptors)) {
    abort_argument(name, "a matrix of feature.align()", x)
  }
  if (!nrow(x)) return(matrix(0, 0, ncol(x)))
  check_finite_columns(check_matrix(x, name), 1:2, name)
}

# `settings` holds the arguments of recover.weaker(), and `spellings` are its names for the ranges and the tolerance.
recovery_options <- function(settings, spellings, is_range_chosen) {
  setting <- setting_checker(settings)
  setting(check_flag, "use.observed.range")
  if (is_range_chosen) {
    message("`use.observed.range` has no effect, as in apLCMS.")
  }
  list(
    mz_range = setting(check_optional_number, spellings[[1]], above = 0, max = 1),
    time_range = setting(check_optional_number, spellings[[2]], above = 0),
    tolerance = setting(check_tolerance, spellings[[3]]),
    min_count = setting(check_count, "recover.min.count", min = 0),
    weighted = setting(check_flag, "intensity.weighted")
  )
}

# A range that was not given follows from the tolerance of the alignment.
with_ranges <- function(options, mz_tolerance, time_tolerance) {
  options$mz_range <- c(options$mz_range, 1.5 * mz_tolerance)[[1]]
  options$time_range <- c(options$time_range, time_tolerance / 2)[[1]]
  options
}

rows_lacking <- function(areas, run) {
  which(areas[, length(descriptors) + run] == 0)
}

gaps_of <- function(areas, run, own, corrected) {
  rows <- rows_lacking(areas, run)
  list(
    mz = areas[rows, 1],
    time = areas[rows, 2],
    own_times = own[, "pos"],
    corrected_times = corrected[, "pos"]
  )
}

# The result of recover.weaker(), from what Rust `found` for the gaps of a run.
fill_gaps <- function(found, areas, times, run, own, corrected) {
  is_found <- !is.na(found$area)
  found <- lapply(found, `[`, is_found)
  rows <- rows_lacking(areas, run)[is_found]
  column <- length(descriptors) + run
  with_found <- function(table, time) {
    added <- matrix(NA_real_, length(rows), ncol(table))
    added[, c(1, 2, 5)] <- c(found$mz, time, found$area)
    if (ncol(table) > 5) added[, 6] <- run
    without_repeats(rbind(table, added))
  }
  list(
    this.mz = replace(rep(NA_real_, nrow(areas)), rows, found$mz),
    this.ftrs = replace(unname(areas[, column]), rows, found$area),
    this.times = replace(unname(times[, column]), rows, found$corrected_time),
    this.f1 = with_found(own, found$own_time),
    this.f2 = with_found(corrected, found$corrected_time)
  )
}

# Sorted by m/z, time and area, and with each such triple once.
without_repeats <- function(table) {
  table <- table[order(table[, 1], table[, 2], table[, 5]), , drop = FALSE]
  if (nrow(table) < 2) return(table)
  is_new <- rowSums(diff(places_and_areas(table)) != 0) > 0
  table[c(TRUE, is_new), , drop = FALSE]
}
