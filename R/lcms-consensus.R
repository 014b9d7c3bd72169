#' Make one table from the features of several runs
#'
#' Groups the features of all runs, and cuts each group at the valleys of its density in m/z and then in time (Yu et al.
#' 2009). Each piece that enough runs have is a row. No times are corrected, so call [adjust.time()] first.
#'
#' @inheritParams adjust.time
#' @param features A list with a table for each of two or more runs, as [adjust.time()] returns it.
#' @param min.exp The fewest runs that a row must be found in.
#' @param mz.tol,chr.tol The tolerances in m/z, relative to it, and in seconds. `NA` estimates one as [adjust.time()]
#'   does.
#'
#' @return A list of the matrices `aligned.ftrs` and `pk.times`, and the `mz.tol` and `chr.tol` that were used. Each row
#'   has its mean `mz`, its mean time `chr`, its `min.mz` and `max.mz`, and then a column for each run. That holds the
#'   sum of the run's areas, or 0, and in `pk.times` the median of its times, or `NA`.
#' @inherit proc.cdf references
#' @family LC-MS functions
#' @examples
#' peaks <- simulate_lcms_runs(n_per_class = 3, seed = 1)$peaks
#' features <- split(peaks[c("mz", "pos", "sd1", "sd2", "area")], peaks$run)
#' adjusted <- adjust.time(features, mz.tol = 1e-5, chr.tol = 30)
#' head(feature.align(adjusted, mz.tol = 1e-5, chr.tol = 5)$aligned.ftrs)
#' @export
feature.align <- function(features, min.exp = 2, mz.tol = NA, chr.tol = NA,
                          find.tol.max.d = 1e-4, max.align.mz.diff = 0.01) {
  check_supplied()
  tables <- check_run_tables(features, fewest = 2)
  grouping <- grouping_options(mz.tol, chr.tol, find.tol.max.d, max.align.mz.diff)
  note_idle_gap(given_among("find.tol.max.d"), grouping)

  columns <- c("mz", "chr", "min.mz", "max.mz", paste("exp", seq_along(tables)))
  tabulate_study(tables, grouping, check_count(min.exp), columns)
}

# The columns of a study's table that come before those of the runs.
descriptors <- 1:4

tabulate_study <- function(tables, grouping, min_runs, columns,
                           threads = NULL) {
  job <- new_job("Aligning runs", threads)
  places <- lapply(tables, places_and_areas)
  found <- rust_tabulate_study(places, grouping, min_runs, job)
  if (!nrow(found$areas)) {
    warn(
      "No feature is in ", min_runs, " or more of the ", length(tables),
      " runs, so the table has no rows."
    )
  }
  with_headings <- function(table) {
    colnames(table) <- columns
    table
  }
  list(
    aligned.ftrs = with_headings(found$areas),
    pk.times = with_headings(found$times),
    mz.tol = found$tolerances$mz,
    chr.tol = found$tolerances$time
  )
}
