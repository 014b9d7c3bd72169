# The settings of a fit.

# All that a fit needs to know beside its rows: the `kind`, the `selector`, the
# `sampling` and the `steps`.
check_fit_method <- function(kind, select = "none", sampling = "no",
                             preprocessing = list(), peaks = list()) {
  sampling <- check_choice(sampling, sampling_methods)
  steps <- peak_steps(preprocessing, peaks)

  if (kind == "auto") {
    given <- c(names(preprocessing), names(peaks))
    warn_unused(given, "\"auto\" chooses its own processing")
    if (sampling != "no") {
      warn_unused("sampling", "balancing would spoil the probabilities of \"auto\"")
    }
    sampling <- "no"
    steps <- peak_steps(list(), list())
  }

  list(
    kind = kind,
    selector = check_selector(select),
    sampling = sampling,
    steps = steps
  )
}

# A list of the `method` and its `arguments`.
check_selector <- function(select) {
  if (!length(select)) {
    needed <- "the name of a selector, or a list of that and its arguments"
    abort_argument("select", needed, select)
  }
  tests <- c("Limma", "anova", "kruskal")
  named <- if (is.list(select)) select[[1]] else select
  methods <- c("none", names(selector_arguments), tests)
  method <- check_choice(named, methods, "select")
  arguments <- if (is.list(select)) select[-1] else list()
  allowed <- c(
    selector_arguments[[method]],
    if (method %in% tests) c("pi0.method", "fdr"),
    if (method != "none") "Sampling"
  )
  given <- names_or_numbers(names(arguments), "argument ", length(arguments))
  unknown <- setdiff(given, allowed)
  if (length(arguments) && length(unknown)) {
    abort("`select`: \"", method, "\" does not take ", enumerate(unknown), ".")
  }
  if (method %in% tests && !is.null(arguments$Sampling)) {
    warn_unused("Sampling", "a test must see the real rows")
    arguments$Sampling <- NULL
  }
  list(method = method, arguments = arguments, is_test = method %in% tests)
}
