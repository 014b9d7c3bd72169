#' Find the spectra that failed
#'
#' Judges each spectrum of a plate or a folder before there are any labels.
#'
#' Only what holds nothing **fails**: a file that cannot be read, a flat
#' spectrum, and an empty spot. `kind = "auto"`, [train_regression()],
#' [cluster_spectra()] and [build_library()] set those aside, and no prediction
#' passes one as known. All else that looks wrong is **doubtful**, and stays in
#' use, except a curve whose range or kind of values is not that of the others.
#'
#' * A profile mass spectrum is smoothed over 400 ppm to each side, and its
#'   peaks are measured above a running median, against the noise around them,
#'   on square roots. It is an empty spot if its tenth-best peak is under 4.25
#'   times the noise and none is tall, so a clean spectrum of a few compounds is
#'   not empty. It is weak with under five peaks of 10 times the noise.
#' * A peak list is doubtful with under a quarter of the usual number of peaks.
#' * An infrared, near-infrared or Raman spectrum is doubtful if it is mostly
#'   noise or far noisier than the rest, if its top is cut off, if it has
#'   cosmic-ray spikes, or if its range or its kind of values is not the usual.
#' * From eight such spectra or rows of a table, one is also doubtful if it lies
#'   far from the rest, within their robust principal components or off them.
#'   The spectra of a rare material do so too.
#' * Any spectrum is doubtful if it agrees with its replicates far less than the
#'   others do with theirs.
#'
#' @inheritParams train_classifier
#' @param x Spectra in any form that [train_classifier()] takes. For the
#'   methods, the result of `check_spectra()`.
#' @param groups What the spectra are replicates of, given as in
#'   [train_classifier()].
#'
#' @return A data frame of class `ferrospec_check`, with a row for each
#' spectrum:
#' * its `name`, its `verdict` (`"good"`, `"doubtful"` or `"failed"`), and the
#'   `reason`, which is blank for a good one;
#' * `signal`: the tenth-best peak of a mass profile over its noise, or the
#'   range of a curve over its noise;
#' * `peaks` and `spikes`: how many it has;
#' * `agreement`: its median correlation with its replicates, for curves that of
#'   their slopes;
#' * `sample`, `spot` and `file`.
#'
#' A measure that does not apply is `NA`. Printing lists what is not good, and
#' `as.data.frame()` shows all. `plot()` gives a ggplot of the plate where the
#' spots are known, and otherwise of each spectrum's signal.
#' @family one-call functions
#' @examples
#' spectra <- simulate_maldi_spectra(n_per_class = 4, seed = 1)$spectra
#' spectra[[5]]@intensity <- rnorm(length(spectra[[5]]), 100, 10)
#' checked <- check_spectra(spectra)
#' checked
#' plot(checked)
#' @export
check_spectra <- function(x, groups = NULL, technique = NULL) {
  check_supplied()
  given <- read_collection(x, open_annotations(groups = groups), technique)
  if (!length(given$input$records)) abort("`x` has no spectrum.")
  given$input$records <- without_empty_spots(given$input$records)
  records <- given$input$records

  if (!is.null(groups)) groups <- groups_of_new(given$annotations, records)
  problems <- record_problems(records)
  is_usable <- is.na(problems)

  found <- cbind(judge_profiles(records), agreement = NA_real_)
  found$reason <- problems
  if (any(is_usable)) found[is_usable, ] <- check_usable(given, groups[is_usable])

  verdict <- ifelse(nzchar(found$reason), "doubtful", "good")
  verdict[!is_usable & !are_odd_curves(records)] <- "failed"
  table <- data.frame(
    name = record_names(records),
    verdict = verdict,
    found[c("reason", "signal", "peaks", "spikes", "agreement")],
    origins_of(identify_records(records))
  )
  structure(table, class = c("ferrospec_check", "data.frame"))
}

check_usable <- function(given, groups) {
  study <- collection_study(given)
  is_mass <- study$input %in% c("profile spectra", "peak lists")
  has_replicates <- anyDuplicated(groups) > 0
  if (is.null(groups)) groups <- seq_along(study$records)

  table <- if (!is_mass || has_replicates) {
    collection_features(study, given$steps, groups)$table
  }
  found <- judge_spectra(study, table)
  replicates <- judge_replicates(study, table, groups)
  found$agreement <- replicates$agreement

  found$reason <- join_reasons(
    found$reason,
    if (is_mass) "" else doubt_outliers(table),
    replicates$reason
  )
  found
}

#' @rdname check_spectra
#' @param ... For a part of the result, arguments of [print.data.frame()].
#' @export
print.ferrospec_check <- function(x, ...) {
  if (!is_whole_check(x) || ...length()) return(NextMethod())

  check <- open_check(x, "x")
  doubts <- tabulate_doubts(check)
  more <- nrow(doubts) - 2 * most_listed
  writeLines(c(
    describe_check(check),
    if (nrow(doubts)) aligned_lines(utils::head(doubts, 2 * most_listed)),
    if (more > 0) paste("and", plain(more), "more."),
    "as.data.frame() shows every spectrum with its measures."
  ))
  invisible(x)
}

#' @rdname check_spectra
#' @export
plot.ferrospec_check <- function(x, ...) {
  warn_dots_unused(...)
  plot_check(open_check(x, "x"))
}

#' @export
`[.ferrospec_check` <- function(x, ...) {
  as.data.frame(x)[...]
}
