# The settings of the steps from spectra to features.

techniques <- c("mass", "infrared", "raman", "other", "nir")

# The arguments of SignalProcessing() that apply, with its defaults. Any others
# are its smoother's.
processing_defaults <- list(
  transformIntensity_method = "sqrt",
  smoothing_method = "Wavelet",
  removeBaseline_method = "SNIP",
  removeBaseline_iterations = 25,
  calibrateIntensity_method = "TIC",
  alignSpectra_NoiseMethod = "MAD",
  alignSpectra_method = "lowess",
  alignSpectra_halfWs = 11,
  alignSpectra_SN = 3,
  tolerance_align = 0.002,
  referenceSpectra = NULL,
  minFrequency = 0.5,
  binPeaks_method = "strict",
  ppm_align = FALSE,
  ref_sample_n = NULL
)
idle_processing <- c("keepReferenceSpectra", "n_workers", "verbose")

# The same of PeakDetection().
detection_defaults <- list(
  averageMassSpec = FALSE,
  SNRdetection = 3,
  binPeaks = TRUE,
  PeakDetectionMethod = "MAD",
  halfWindowSizeDetection = 11,
  AlignMethod = "strict",
  Tolerance = 0.002
)
idle_detection <- c(
  "labels", "averageMassSpectraMethod", "n_workers", "verbose",
  "min_parallel_n", "chunk_size"
)

# Those of either that apply to peak lists too.
alignment_and_bins <- c(
  "alignSpectra_method", "tolerance_align", "ppm_align", "referenceSpectra",
  "minFrequency", "binPeaks_method", "ref_sample_n", "AlignMethod", "Tolerance"
)

with_defaults <- function(given, defaults, name) {
  if (!is.list(given) || (length(given) && !has_distinct_names(given))) {
    abort_argument(name, "a list of arguments by name", given)
  }
  c(given, defaults[setdiff(names(defaults), names(given))])
}

check_known <- function(names, known, name, owner) {
  unknown <- setdiff(names, known)
  if (length(unknown)) {
    abort(
      "`", name, "` has arguments that ", owner, " lacks: ",
      enumerate(unknown), ".", suggest_names(unknown, known)
    )
  }
}

peak_steps <- function(preprocessing, peaks) {
  processing <- with_defaults(preprocessing, processing_defaults, "preprocessing")
  finding <- with_defaults(peaks, detection_defaults, "peaks")
  known <- c(names(detection_defaults), idle_detection)
  check_known(names(peaks), known, "peaks", "PeakDetection()")
  known <- c(names(processing_defaults), idle_processing, smoothing_arguments)
  check_known(names(preprocessing), known, "preprocessing", "SignalProcessing()")
  if (isTRUE(finding$averageMassSpec) || isFALSE(finding$binPeaks)) {
    abort(
      "`peaks` cannot ask for averages or for no bins: ",
      "each spectrum is a sample, and the bins are its features."
    )
  }
  idle <- union(
    intersect(names(preprocessing), idle_processing),
    intersect(names(peaks), idle_detection)
  )
  warn_unused(idle, "train_classifier() runs these steps itself")

  smoothing <- processing[intersect(names(processing), smoothing_arguments)]
  options <- processing_options(processing, smoothing, count = 1)
  used <- processing[setdiff(names(processing), idle_processing)]
  note_idle_processing(setdiff(names(preprocessing), idle), used)

  found <- peak_options(finding)
  has_own_landmarks <- !identical(options$detection, found$detection)
  reduction <- list(
    conditioning = options$conditioning,
    detection = found$detection,
    landmarks = if (has_own_landmarks) options$detection,
    window = c(-Inf, Inf),
    typical = list()
  )
  of_reference <- c(
    "referenceSpectra", "ref_sample_n", "minFrequency", "binPeaks_method"
  )
  list(
    reduction = reduction,
    learning = list(alignment = options$alignment, binning = found$binning),
    reference = processing[of_reference]
  )
}

# `given` names the arguments in `preprocessing` and `peaks`.
warn_idle_steps <- function(input, given) {
  switch(input,
    "matrix" = warn_unused(given, "`x` is a matrix"),
    "peak lists" = warn_unused(
      setdiff(given, alignment_and_bins),
      "`x` holds peak lists"
    ),
    "continuous spectra" = warn_unused(given, "`x` holds no mass spectra")
  )
}

# The technique that was given, or else the one that the units suggest. A matrix
# has none.
settle_technique <- function(technique, study) {
  if (study$input == "matrix") {
    if (!is.null(technique)) {
      warn_unused("technique", "`x` is a matrix without the axis of a curve")
    }
    return("other")
  }
  if (!is.null(technique)) return(technique)
  if (study$input != "continuous spectra") return("mass")
  curves <- study$curves
  evidence <- paste("The axis is in", curves$unit)
  if (is.null(curves$unit)) evidence <- paste("The values are", curves$quantity)
  message(evidence, ", so the spectra are used whole, and no peaks are picked.")
  if (identical(curves$unit, "nm")) {
    return(if (study$reduction$axis == "either") "nir" else "other")
  }
  if (identical(curves$quantity, "Raman intensity")) "raman" else "infrared"
}

# The `steps` with what the learner and the `reading` add to the reduction. That
# has the `technique` and `centroided` that were given, and whether spectra on
# nm are taken for near-infrared ones: `nm_is_nir`.
with_reading <- function(steps, reading, picks_peaks) {
  technique <- reading$technique
  keeps_nm <- identical(technique, "nir") ||
    (is.null(technique) && isTRUE(reading$nm_is_nir))

  steps$reduction$curves <- if (!is.null(technique)) technique != "mass"
  steps$reduction$binned <- !picks_peaks
  steps$reduction$reading <- list(
    centroided = check_optional_flag(reading$centroided, "centroided")
  )
  steps$reduction$raw_width <- TRUE
  steps$reduction$axis <- if (keeps_nm) "either" else "wavenumbers"
  steps
}
