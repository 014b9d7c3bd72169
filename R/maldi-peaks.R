#' Find and bin the peaks of spectra
#'
#' Averages spectra if asked, finds their peaks, and gives the same peak the same mass in every spectrum.
#'
#' @details
#' A peak is a point that is the highest within the half window to each side, and more than `SNRdetection` times as
#' high as the noise. Its mass and intensity are that point's.
#'
#' Binning pools all peaks and cuts the pool at its widest gaps until every bin is narrow enough. It moves peaks, and
#' never drops or merges them.
#'
#' @param x A list of [MALDIquant::MassSpectrum-class] objects, usually from [SignalProcessing()].
#' @param averageMassSpec Whether to average the spectra first: by label, or else all into one.
#' @param labels A label for each spectrum. It is put before the `fullName` of each result, or else before its `file`.
#'   Groups come in the order of a factor's levels, and otherwise in order of first appearance.
#' @param averageMassSpectraMethod `"median"`, `"mean"` or `"sum"`. A group is averaged on the masses of its first
#'   member, and members that are zero throughout are left out.
#' @param SNRdetection The signal-to-noise ratio that a peak must exceed.
#' @param binPeaks Whether to bin the peaks.
#' @param PeakDetectionMethod The noise: one level for the spectrum (`"MAD"`), or a smooth of it (`"SuperSmoother"`).
#' @param halfWindowSizeDetection The half window, in points.
#' @param AlignMethod `"strict"` cuts a bin that has two peaks of one spectrum. `"relaxed"` bins the taller of them and
#'   leaves the other where it is.
#' @param Tolerance How far a peak may lie from the mean of its bin, **relative** to that mean: 0.002 is 2000 ppm.
#' @param min_parallel_n If given, fewer spectra than this are handled on one thread. Otherwise every batch uses the
#'   threads, which cost nothing to start.
#' @param chunk_size The most spectra that a thread takes at a time.
#' @param ... Reserved. Anything given here draws a warning.
#' @inheritParams SignalProcessingUltra
#'
#' @return A list of [MALDIquant::MassPeaks-class] objects, one for each spectrum or group.
#' @family MALDI-TOF functions
#' @examples
#' data("fiedler2009subset", package = "MALDIquant")
#' spectra <- SignalProcessing(fiedler2009subset)
#' lengths(PeakDetection(spectra, averageMassSpec = FALSE))
#'
#' # Each patient was measured twice.
#' lengths(PeakDetection(spectra, labels = rep(1:8, each = 2)))
#' @export
PeakDetection <- function(x, averageMassSpec = TRUE, labels = NULL,
                          averageMassSpectraMethod = "median", SNRdetection = 3,
                          binPeaks = TRUE, PeakDetectionMethod = "MAD",
                          halfWindowSizeDetection = 11, AlignMethod = "strict",
                          Tolerance = 0.002, n_workers = NULL, verbose = TRUE,
                          min_parallel_n = 2000L, chunk_size = 1000L, ...) {
  check_supplied()
  batch <- as_batch(x, "MassSpectrum")
  warn_dots_unused(...)
  labels <- grouping_labels(labels, length(x))
  groups <- if (is.null(labels)) list(seq_along(x)) else split(seq_along(x), labels)
  averaging <- list(
    groups = lapply(groups, `-`, 1L),
    method = check_choice(averageMassSpectraMethod, c("median", "mean", "sum"))
  )
  steps <- peak_options(environment())
  options <- list(
    averaging = if (check_flag(averageMassSpec)) averaging,
    detection = steps$detection,
    binning = if (check_flag(binPeaks)) steps$binning,
    chunk_size = check_count(chunk_size)
  )
  check_flag(verbose)
  threads <- check_threads(n_workers)
  if (!missing(min_parallel_n) && length(x) < check_number(min_parallel_n, min = 0, finite = FALSE)) {
    threads <- 1L
  }

  if (!averageMassSpec) {
    note_idle(given_among("averageMassSpectraMethod"), "nothing is averaged")
  }
  if (!binPeaks) {
    note_idle(given_among(c("AlignMethod", "Tolerance")), "nothing is binned")
  }

  found <- rust_find_peaks(batch, options, new_job(if (verbose) "Finding peaks", threads))
  meta <- meta_data(x)
  if (averageMassSpec) {
    meta <- lapply(groups, function(members) merge_meta_data(meta[members]))
  }
  if (!is.null(labels)) {
    meta <- Map(
      label_meta_data,
      meta,
      if (averageMassSpec) levels(labels) else as.character(labels)
    )
  }
  if (verbose) {
    message(
      "Found the peaks of ", count_of(length(found), "spectrum", "spectra"), "."
    )
  }
  new_peak_lists(found, meta)
}

# `settings` holds the arguments of PeakDetection().
peak_options <- function(settings) {
  setting <- setting_checker(settings)
  list(
    detection = list(
      half_window = setting(check_count, "halfWindowSizeDetection"),
      noise = setting(check_choice, "PeakDetectionMethod", noise_methods),
      snr = setting(check_number, "SNRdetection", min = 0)
    ),
    binning = list(
      method = setting(check_choice, "AlignMethod", bin_methods),
      tolerance = setting(check_number, "Tolerance", min = 0)
    )
  )
}

# A factor whose levels are in the order of the groups, or NULL.
grouping_labels <- function(labels, count) {
  if (is.null(labels)) return(NULL)
  if (length(labels) != count) {
    spectra <- count_of(count, "spectrum", "spectra")
    warn_unused(
      "labels",
      paste("it has", count_of(length(labels), "label"), "for", spectra)
    )
    return(NULL)
  }
  checked <- check_labels(labels, count, min_classes = 1)
  if (is.factor(labels)) {
    checked
  } else {
    factor(checked, unique(as.character(checked)))
  }
}

# The first member's fields: one value where all agree, and otherwise everyone's.
merge_meta_data <- function(members) {
  merge_field <- function(field) {
    values <- lapply(members, `[[`, field)
    if (length(unique(values)) == 1) values[[1]] else do.call(c, values)
  }
  fields <- setdiff(names(members[[1]]), "")
  if (length(fields)) sapply(fields, merge_field, simplify = FALSE) else list()
}

label_meta_data <- function(meta, label) {
  field <- if (length(meta[["fullName"]])) "fullName" else "file"
  meta[[field]] <- paste0(label, ".", meta[[field]])
  meta
}
