#' From a folder of LC-MS runs to one table
#'
#' Finds the features of each run, corrects the drift between the runs, aligns them, and goes back to the files for the
#' peaks that a run seems to lack (Yu et al. 2009). Nothing in the folder is written, moved or deleted.
#'
#' The steps are [proc.cdf()] and [prof.to.features()] for each run, [adjust.time()], [feature.align()], and
#' [recover.weaker()] for each run. A thread holds one run at a time. If a [future::plan()] is set, the runs go to its
#' workers, with the same result.
#'
#' @inheritParams proc.cdf
#' @inheritParams prof.to.features
#' @inheritParams feature.align
#' @inheritParams recover.weaker
#' @param folder The folder of the runs.
#' @param file.pattern A regular expression that their names match, in any letter case.
#' @param n.nodes The most threads to use.
#' @param mz.tol The `tol` of [proc.cdf()]. The tolerance of the alignment is estimated from gaps of up to ten times
#'   this.
#' @param peak.estim.method,moment.power The `estim.method` and the `power` of [prof.to.features()].
#' @param min.bw,max.bw The limits of the smoother's bandwidth in seconds; by default 1/60 and 1/15 of the duration of a
#'   run.
#' @param subs Which of the files to use, by their positions in the bytewise order of their names.
#' @param align.mz.tol,align.chr.tol The `mz.tol` and `chr.tol` of [adjust.time()] and [feature.align()].
#' @param pre.process Whether to stop once each run has its features.
#' @param recover.mz.range,recover.chr.range The `mz.range` and `chr.range` of [recover.weaker()].
#'
#' @return A list:
#' * `features` and `features2`, each run's table on its own clock and on the corrected one, with what was recovered;
#' * `aligned.ftrs` and `pk.times`, the areas and the times before the gaps were filled, and `final.ftrs` and
#'   `final.times`, those after. Their columns are `mz`, `time`, `mz.min`, `mz.max`, and one for each file;
#' * `align.mz.tol`, `align.chr.tol` and `mz.tol`, the tolerances that were used.
#'
#' With `pre.process` it has `features` alone.
#' @seealso [study_areas()] for the table as the selectors and learners take it, [plot_drift()] and [plot_peak()].
#' @inherit proc.cdf references
#' @family LC-MS functions
#' @examples
#' simulated <- simulate_lcms_runs(n_per_class = 3, compounds = 40, seed = 1)
#' folder <- tempfile()
#' dir.create(folder)
#' files <- Map(write_spectra, simulated$runs, file.path(folder, paste0("run", 1:3, ".mzML")))
#'
#' study <- cdf.to.ftr(folder, "mzML$", align.mz.tol = 1e-5, align.chr.tol = 20)
#' head(study$final.ftrs)
#' study_areas(study)[, 1:4]
#' plot_drift(study)
#' plot_peak(study, row = 1)
#' @export
cdf.to.ftr <- function(folder, file.pattern = ".cdf", n.nodes = 4, min.exp = 2,
                       min.pres = 0.5, min.run = 12, mz.tol = 1e-5,
                       baseline.correct.noise.percentile = 0.05,
                       shape.model = "bi-Gaussian", BIC.factor = 2,
                       baseline.correct = 0, peak.estim.method = "moment",
                       min.bw = NA, max.bw = NA, sd.cut = c(0.01, 500),
                       sigma.ratio.lim = c(0.01, 100),
                       component.eliminate = 0.01, moment.power = 1,
                       subs = NULL, align.mz.tol = NA, align.chr.tol = NA,
                       max.align.mz.diff = 0.01, pre.process = FALSE,
                       recover.mz.range = NA, recover.chr.range = NA,
                       use.observed.range = TRUE, recover.min.count = 3,
                       intensity.weighted = FALSE, polarity = NULL) {
  check_supplied()
  settings <- environment()
  is_given <- c(
    peak.estim.method = !missing(peak.estim.method),
    sigma.ratio.lim = !missing(sigma.ratio.lim)
  )
  smoothing <- smoothing_limits(0.5, min.bw, max.bw, least_share = 1 / 60)
  steps <- list(
    extraction = extraction_options(
      settings,
      mz.tol,
      "mz.tol",
      usual_percentile = 0.05
    ),
    finding = finding_options(
      settings,
      c("peak.estim.method", "moment.power"),
      names(which(is_given))
    ),
    grouping = grouping_options(
      align.mz.tol,
      align.chr.tol,
      10 * mz.tol,
      max.align.mz.diff,
      c("align.mz.tol", "align.chr.tol")
    ),
    recovery = recovery_options(
      settings,
      c("recover.mz.range", "recover.chr.range", "mz.tol"),
      !missing(use.observed.range)
    ),
    min_runs = check_count(min.exp),
    threads = check_threads(n.nodes)
  )
  steps$finding$smoothing <- smoothing
  steps$recovery$smoothing <- smoothing
  needs_two <- !check_flag(pre.process)
  if (pre.process) {
    note_idle(given_among(study_arguments), "`pre.process` is TRUE")
  }

  paths <- list_runs(folder, file.pattern, subs, needs_two)
  runs <- as_runs(paths, polarity)
  # Each run is read twice, and would say the same of itself both times.
  with_distinct_warnings({
    features <- find_run_features(runs, steps, sd.cut)
    if (pre.process) {
      list(features = features)
    } else {
      complete_study(features, runs, steps)
    }
  })
}

# The arguments of the steps that follow once each run has its features.
study_arguments <- c(
  "min.exp", "align.mz.tol", "align.chr.tol", "max.align.mz.diff",
  "recover.mz.range", "recover.chr.range", "recover.min.count"
)

# The paths of the runs, named after their files.
list_runs <- function(folder, file.pattern, subs, needs_two) {
  check_string(folder)
  if (!dir.exists(folder)) {
    abort("`folder` is not a folder: ", enumerate(folder), ".")
  }
  files <- list.files(folder)
  files <- files[!dir.exists(file.path(folder, files))]
  check_string(file.pattern)
  is_run <- tryCatch(
    suppressWarnings(grepl(file.pattern, files, ignore.case = TRUE)),
    simpleError = function(error) {
      abort_argument("file.pattern", "a regular expression", file.pattern)
    }
  )
  if (!any(is_run)) {
    others <- if (length(files)) {
      paste("It has", enumerate(files, 3))
    } else {
      "It has no files"
    }
    abort(
      "No file in ", enumerate(folder), " matches `file.pattern`, ",
      enumerate(file.pattern), ". ", others, "."
    )
  }
  files <- files[is_run][order(as_utf8(files[is_run]), method = "radix")]
  if (!is.null(subs)) files <- files[check_counts(subs, max = length(files))]
  if (anyDuplicated(files)) {
    abort(
      "`subs` has a run twice: ",
      enumerate(unique(files[duplicated(files)])), "."
    )
  }
  if (needs_two && length(files) < 2) {
    abort(
      "There is only one run, ", enumerate(files),
      ", and aligning `features` takes two or more. ",
      "`pre.process = TRUE` gives the features of one."
    )
  }
  paths <- file.path(normalizePath(folder, "/"), files)
  stats::setNames(check_paths(paths), files)
}

# Calls `work(chunk, steps, report)` on the runs a chunk at a time. A chunk has its `runs`, and their `items`.
map_runs <- function(runs, items, work, steps, label) {
  count <- length(runs$paths)
  size <- count
  if (has_workers()) size <- min(32, ceiling(count / future::nbrOfWorkers()))
  as_chunk <- function(part) {
    runs$paths <- unname(runs$paths[part])
    list(runs = runs, items = items[part])
  }
  chunks <- lapply(in_chunks(seq_len(count), max(size, 1), "runs"), as_chunk)
  results <- unlist(map_chunks(chunks, work, steps, label), recursive = FALSE)
  stats::setNames(results, names(runs$paths))
}

job_of_runs <- function(steps, report) {
  new_job(report, min(steps$threads, thread_count()))
}

features_of_chunk <- function(chunk, steps, report) {
  job <- job_of_runs(steps, report)
  rust_features_of_runs(chunk$runs, steps$extraction, steps$finding, job)
}

recover_in_chunk <- function(chunk, steps, report) {
  job <- job_of_runs(steps, report)
  rust_recover(chunk$runs, chunk$items, steps$recovery, job)
}

find_run_features <- function(runs, steps, sd.cut) {
  found <- map_runs(runs, NULL, features_of_chunk, steps, "Finding features")
  features <- feature_tables(found, sd.cut)
  is_empty <- vapply(features, nrow, integer(1)) == 0
  if (any(is_empty)) {
    warn(
      "These runs have no features: ", enumerate(names(features)[is_empty]), "."
    )
  }
  features
}

complete_study <- function(features, runs, steps) {
  corrected <- adjust_times(features, steps$grouping, steps$threads)
  columns <- c("mz", "time", "mz.min", "mz.max", names(features))
  aligned <- tabulate_study(
    corrected,
    steps$grouping,
    steps$min_runs,
    columns,
    steps$threads
  )
  areas <- aligned$aligned.ftrs
  times <- aligned$pk.times

  steps$recovery <- with_ranges(steps$recovery, aligned$mz.tol, aligned$chr.tol)
  numbers <- seq_along(features)
  gaps <- Map(gaps_of, list(areas), numbers, features, corrected)
  found <- map_runs(runs, gaps, recover_in_chunk, steps, "Recovering peaks")
  filled <- Map(fill_gaps, found, list(areas), list(times), numbers, features, corrected)
  with_filled <- function(table, part) {
    columns <- lapply(filled, `[[`, part)
    table[, -descriptors] <- unlist(columns, use.names = FALSE)
    table
  }
  study <- list(
    features = lapply(filled, `[[`, "this.f1"),
    features2 = lapply(filled, `[[`, "this.f2"),
    aligned.ftrs = areas,
    pk.times = times,
    final.ftrs = with_filled(areas, "this.ftrs"),
    final.times = with_filled(times, "this.times"),
    align.mz.tol = aligned$mz.tol,
    align.chr.tol = aligned$chr.tol,
    mz.tol = steps$extraction$tolerance
  )
  structure(study, polarity = runs$polarity, folder = dirname(runs$paths[[1]]))
}
