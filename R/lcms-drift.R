#' Correct the drift in retention time between runs
#'
#' Moves each run's times onto those of the template, the first of the runs with the most features (Yu et al. 2009).
#'
#' A feature and one of the template's are a pair if they are neighbours in m/z, less than twice `mz.tol` apart, and
#' less than `chr.tol` apart in time. The shifts of the pairs are smoothed over a fifth of the time that they span. A
#' run with under 20 pairs keeps its times, with a warning.
#'
#' A tolerance that is `NA` is estimated, as the distance up to which close features are clearly more common than
#' chance would make them. If the features tell none, `1e-5` or 10 s is used, with a warning.
#'
#' @param features A list with the result of [prof.to.features()] for each run.
#' @param mz.tol,chr.tol The tolerances in m/z, relative to it, and in seconds.
#' @param colors Colours for the runs. If they are given, the drift is drawn as by [plot_drift()].
#' @param find.tol.max.d The greatest relative gap in m/z from which `mz.tol` is estimated.
#' @param max.align.mz.diff The greatest gap within a group of features, in daltons. Data of unit resolution need about
#'   0.3.
#'
#' @return The tables, sorted by m/z and time, with `pos` corrected. Two nameless columns follow: the number of the run,
#'   and that of the feature's group over all runs.
#' @inherit proc.cdf references
#' @family LC-MS functions
#' @examples
#' peaks <- simulate_lcms_runs(n_per_class = 3, seed = 1)$peaks
#' features <- split(peaks[c("mz", "pos", "sd1", "sd2", "area")], peaks$run)
#' adjusted <- adjust.time(features, mz.tol = 1e-5, chr.tol = 30)
#' head(adjusted[[2]])
#' @export
adjust.time <- function(features, mz.tol = NA, chr.tol = NA, colors = NA,
                        find.tol.max.d = 1e-4, max.align.mz.diff = 0.01) {
  check_supplied()
  tables <- check_run_tables(features)
  grouping <- grouping_options(mz.tol, chr.tol, find.tol.max.d, max.align.mz.diff)
  note_idle_gap(given_among("find.tol.max.d"), grouping)

  colours <- if (!is_single_na(colors)) check_colours(colors)
  adjusted <- adjust_times(tables, grouping)
  if (!is.null(colours)) {
    print(draw_drift(lapply(tables, in_order_of_mz), adjusted, colours))
  }
  adjusted
}

# `names` are the caller's names for the two tolerances.
grouping_options <- function(mz.tol, chr.tol, find.tol.max.d, max.align.mz.diff,
                             names = c("mz.tol", "chr.tol")) {
  list(
    mz_tolerance = if (!is_single_na(mz.tol)) check_tolerance(mz.tol, names[[1]]),
    time_tolerance = check_optional_number(chr.tol, above = 0, name = names[[2]]),
    greatest_gap = check_number(find.tol.max.d, min = 1e-12, max = 10),
    greatest_difference = check_number(max.align.mz.diff, min = 0, finite = FALSE)
  )
}

note_idle_gap <- function(given, grouping) {
  if (!is.null(grouping$mz_tolerance)) note_idle(given, "`mz.tol` is given")
}

check_colours <- function(colors) {
  is_valid <- is.atomic(colors) && length(colors) && !anyNA(colors)
  channels <- if (is_valid) {
    tryCatch(
      suppressWarnings(grDevices::col2rgb(colors, TRUE)),
      error = function(error) NULL
    )
  }
  if (is.null(channels)) abort_argument("colors", "colours or NA", colors)
  grDevices::rgb(t(channels), alpha = channels["alpha", ], maxColorValue = 255)
}

in_order_of_mz <- function(table) {
  table[order(table[, 1], table[, 2]), , drop = FALSE]
}

adjust_times <- function(tables, grouping, threads = NULL) {
  job <- new_job("Correcting the drift", threads)
  found <- rust_adjust_times(lapply(tables, places_and_areas), grouping, job)
  is_corrected <- vapply(found, `[[`, logical(1), "is_corrected")
  if (!all(is_corrected)) {
    runs <- names_or_numbers(names(tables), "run ", length(tables))
    warn(
      "These runs share fewer than 20 features with the one that has the most, ",
      "and keep their times: ", enumerate(runs[!is_corrected]), "."
    )
  }
  adjust <- function(table, run, number) {
    adjusted <- table[run$rows + 1, seq_along(lcms_columns), drop = FALSE]
    adjusted[, "pos"] <- run$times
    run_and_group <- matrix(c(rep(number, nrow(table)), run$groups), ncol = 2)
    adjusted <- cbind(adjusted, run_and_group)
    colnames(adjusted) <- c(lcms_columns, "", "")
    adjusted
  }
  Map(adjust, tables, found, seq_along(tables))
}
