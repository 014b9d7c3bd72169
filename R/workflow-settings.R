# The settings of train_classifier(), as its steps take them.

# The `given` arguments over the defaults of `functions`, of which the first that has an argument sets it.
with_defaults <- function(given, functions, name) {
  if (!is.list(given) || (length(given) && !has_distinct_names(given))) {
    abort_argument(name, "a list of arguments by name", given)
  }
  defaults <- do.call(c, lapply(functions, formals))
  defaults <- defaults[!duplicated(names(defaults)) & !names(defaults) %in% c("x", "...")]
  c(given, lapply(defaults[setdiff(names(defaults), names(given))], eval))
}

peak_steps <- function(preprocessing, peaks) {
  processing <- with_defaults(preprocessing, list(SignalProcessing, SignalProcessingUltra), "preprocessing")
  finding <- with_defaults(peaks, list(PeakDetection), "peaks")
  unknown <- setdiff(names(finding), names(formals(PeakDetection)))
  if (length(unknown)) abort("`peaks` has arguments that PeakDetection() lacks: ", enumerate(unknown), ".")
  if (isTRUE(peaks$averageMassSpec) || isFALSE(peaks$binPeaks)) {
    abort("`peaks` cannot ask for averages or for no bins: each spectrum is a sample, and the bins are its features.")
  }
  idle <- c(
    "keepReferenceSpectra", "labels", "averageMassSpectraMethod", "n_workers", "verbose", "min_parallel_n", "chunk_size"
  )
  warn_unused(intersect(c(names(preprocessing), names(peaks)), idle), "train_classifier() runs these steps itself")

  smoothing <- processing[setdiff(names(processing), names(formals(SignalProcessingUltra)))]
  options <- processing_options(processing, smoothing, count = 1)
  found <- peak_options(finding)
  list(
    reduction = list(
      conditioning = options$conditioning, detection = found$detection,
      landmarks = if (!identical(options$detection, found$detection)) options$detection,
      window = c(-Inf, Inf), typical = list()
    ),
    learning = list(alignment = options$alignment, binning = found$binning),
    reference = processing[c("referenceSpectra", "ref_sample_n", "minFrequency", "binPeaks_method")]
  )
}

# Only the alignment and the bins apply to peak lists, and nothing of either to a matrix.
warn_idle_steps <- function(input, preprocessing, peaks) {
  given <- c(names(preprocessing), names(peaks))
  for_peaks <- c(
    "alignSpectra_method", "tolerance_align", "ppm_align", "referenceSpectra", "minFrequency", "binPeaks_method",
    "ref_sample_n", "AlignMethod", "Tolerance"
  )
  if (input == "matrix") warn_unused(given, "`x` is a matrix")
  if (input == "peak lists") warn_unused(setdiff(given, for_peaks), "`x` holds peak lists")
}

# A list of the `method` and its `arguments`.
check_selector <- function(select) {
  if (!length(select)) abort_argument("select", "the name of a selector, or a list of that and its arguments", select)
  tests <- eval(formals(SelectionVarStat)$stat.test)
  method <- check_choice(
    if (is.list(select)) select[[1]] else select, c("none", names(selector_arguments), tests), "select"
  )
  arguments <- if (is.list(select)) select[-1] else list()
  allowed <- c(
    selector_arguments[[method]], if (method %in% tests) c("pi0.method", "fdr"), if (method != "none") "Sampling"
  )
  unknown <- setdiff(names_or_numbers(names(arguments), "argument ", length(arguments)), allowed)
  if (length(arguments) && length(unknown)) abort("`select`: \"", method, "\" does not take ", enumerate(unknown), ".")
  list(method = method, arguments = arguments, is_test = method %in% tests)
}

# A forest gains too little from tuning to be worth ten more forests. The others are tuned as LogReg() does by default.
learner_options <- function(kind, columns) {
  forest <- list(
    trees = 500L, mtry = floor(
      sqrt(columns)
    ), node_sizes = 1L, max_node_share = 1, sample_fraction = 1, rule = "gini", tune_length = 1L
  )
  stats::setNames(list(if (kind == "rf") forest else list(tune_length = 5L)), kind)
}
