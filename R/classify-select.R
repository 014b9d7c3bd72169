#' Select the masses that tell classes apart
#'
#' Seven selectors behind one interface. Some seek a small set that predicts well, and others every column that carries
#' a signal; `vignette("selectors")` compares them.
#'
#' @section Methods:
#' * `"RFERF"` and `"RFEGlmnet"` rank the columns within each fold, by a forest of 500 trees or by a tuned elastic net,
#'   and score the best `Sizes` of them on the fold's held-out rows. The selection is the *union* of the folds' best
#'   columns at the best size, so it is usually longer than that size.
#' * `"VSURF"` drops the columns whose forest importance is no more than its noise, then keeps the fewest of the rest
#'   that reach the least error, and then only those that lower the error in turn.
#' * `"sPLSDA"` fits a sparse PLS discriminant analysis. Cross-validation chooses its number of components, and how many
#'   of `Sizes` columns each keeps.
#' * `"mda"` and `"cvp"` are [fast_mda()] and [fast_cvpvi()], with their default seed.
#' * `"boruta"` keeps the columns that beat shuffled copies more often than chance, over rounds of 500 trees.
#'
#' All but `"mda"` and `"cvp"` follow [set.seed()]. A message names any argument that the method does not use.
#'
#' @param X A numeric matrix or data frame with a row for each spectrum. Values that are not finite count as 0.
#' @param Y The class of each row.
#' @param MethodSelection The method; see below.
#' @param MethodValidation For the two RFE methods and `"sPLSDA"`: cross-validation (`"cv"`), the same repeated
#'   (`"repeatedcv"`), or leaving out one row at a time (`"LOOCV"`).
#' @param PreProcessing For the same three, any of these or `NULL`. `"nzv"` drops nearly constant columns, and `"corr"`
#'   drops one of each pair that correlates beyond 0.9; both come first, once. `"center"` and `"scale"` are learnt on
#'   training rows. Only `"sPLSDA"` changes with `"scale"`, because trees ignore scale and the elastic net always
#'   standardises. It always centres and has no `"corr"`, and warns when given either.
#' @param Metric For the RFE methods, the score that chooses the size.
#' @param Sampling How the classes are balanced; see [LogReg()]. Added rows come only from the training rows of a fold
#'   or from the bag of a tree, so they never inflate a score. The forest methods apply `"down"` once, at the start.
#' @param NumberCV The number of folds, 5 by default. `"cvp"` uses it too.
#' @param RepeatsCV The number of repeats for `"repeatedcv"`, 3 by default.
#' @param Sizes The numbers of columns to try, which the RFE methods and `"sPLSDA"` need. Those above the number of
#'   columns are dropped.
#' @param Ntree The number of trees in a forest of `"VSURF"`'s first step, `"mda"` or `"cvp"`.
#' @param ncores The number of threads; 0 for half the cores. If it is not given, `options(ferrospec.threads)` goes
#'   before the default.
#' @param threshold How much a further component of `"sPLSDA"` must lower the balanced error rate.
#' @param ncomp.max The most components of `"sPLSDA"`.
#' @param nbf For `"mda"` and `"cvp"`, the number of noise columns to add.
#'
#' @return A list with [print, summary and plot methods][ferrospec_selection], in which `sel_moz` has the names of the
#'   selected columns. It also has:
#'   * from the RFE methods, a `result`: each size's scores in `results`; each fold's ranking in `variables`; the best
#'     size, all columns included, in `optsize` and `bestSubset`; and that many names in `optVariables`.
#'     [caret's functions][ferrospec_caret] take it;
#'   * from `"VSURF"`, a `result`: the column numbers after each step in `varselect.thres`, `varselect.interp` and
#'     `varselect.pred`, with their counts `nums.varselect`; the importances `imp.mean.dec` and `imp.sd.dec` of the
#'     columns `imp.mean.dec.ind`; and `min.thres`, `err.interp`, `mean.jump` and `err.pred`;
#'   * from `"sPLSDA"`, `Raw_data`, a data frame for each component with its columns' class means and weights; and
#'     `selected_variables`, which lists each column once;
#'   * from `"boruta"`, the count `nb_to_sel`;
#'   * from `"mda"` and `"cvp"`, the fields of [fast_mda()] and [fast_cvpvi()].
#' @references
#' Genuer R, Poggi J-M, Tuleau-Malot C (2015). VSURF: an R package for variable selection using random forests. *The R
#' Journal* 7, 19.
#'
#' Kursa MB, Rudnicki WR (2010). Feature selection with the Boruta package. *Journal of Statistical Software* 36(11).
#' @family feature selectors
#' @examples
#' set.seed(1)
#' X <- cbind(iris[1:4], noise = matrix(rnorm(150 * 10), 150))
#' SelectionVar(X, iris$Species, "boruta")
#'
#' eliminated <- SelectionVar(X, iris$Species, "RFERF", PreProcessing = NULL, NumberCV = 3,
#'                            Sizes = 1:4)
#' eliminated$result
#' plot(eliminated$result)
#' @export
SelectionVar <- function(
  X,
  Y,
  MethodSelection = c("RFERF", "RFEGlmnet", "VSURF", "sPLSDA", "mda", "cvp", "boruta"),
  MethodValidation = c("cv", "repeatedcv", "LOOCV"),
  PreProcessing = c("center", "scale", "nzv", "corr"),
  Metric = c("Kappa", "Accuracy"),
  Sampling = c("no", "up", "down", "smote"),
  NumberCV = NULL,
  RepeatsCV = NULL,
  Sizes,
  Ntree = 1000,
  ncores = 2,
  threshold = 0.01,
  ncomp.max = 10,
  nbf = 0
) {
  check_supplied(optional = "Sizes")
  x <- check_matrix(X)
  labels <- check_labels(Y, nrow(x))
  method <- check_choice(MethodSelection, names(selector_arguments))
  scheme <- check_choice(MethodValidation, c("cv", "repeatedcv", "LOOCV"))
  used <- arguments_used(method, scheme)
  given <- intersect(names(match.call()), unlist(selector_arguments))
  note_unused(setdiff(given, used), method)
  if ("Sizes" %in% used && missing(Sizes)) {
    abort("\"", method, "\" needs `Sizes`, the numbers of columns to try.")
  }

  sampling <- check_sampling(Sampling)
  folds <- if (is.null(NumberCV)) 5L else check_count(NumberCV, min = 2)
  settings <- list(
    growth = growth_options(check_trees(Ntree), sampling = sampling),
    steps = if ("PreProcessing" %in% used) check_steps(PreProcessing, method),
    sizes = if ("Sizes" %in% used) check_counts(Sizes),
    resampling = resampling_scheme(scheme, folds, RepeatsCV, nrow(x)),
    pooled = scheme == "LOOCV",
    score = check_choice(Metric, c("Kappa", "Accuracy")),
    threshold = check_number(threshold),
    max_components = check_count(ncomp.max)
  )
  threads <- check_threads(ncores, min = 0)
  if (identical(threads, 0L)) {
    threads <- max(1L, parallel::detectCores() %/% 2L, na.rm = TRUE)
  }
  response <- as_rust_labels(labels)
  if (method %in% c("mda", "cvp")) {
    selection <- select_by_importance(
      x,
      response,
      settings$growth,
      nbf,
      seed = 123,
      threads = threads,
      folds = if (method == "cvp") folds
    )
    return(selection)
  }

  names <- column_names(x)
  classes <- levels(labels)
  run <- function(selector, ...) {
    options <- c(selector_options(settings, sampling), ...)
    selector(x, response, options, new_job("Selecting", threads))
  }
  eliminate <- function(ranker) {
    found <- run(rust_eliminate, ranker = ranker)
    shape_elimination(found, method, names, classes, settings)
  }
  switch(method,
    RFERF = eliminate("forest"),
    RFEGlmnet = eliminate("elastic_net"),
    VSURF = shape_vsurf(run(rust_vsurf), names),
    sPLSDA = shape_splsda(run(rust_splsda), names, classes),
    boruta = shape_boruta(run(rust_boruta), names)
  )
}

# The arguments that only some methods use.
selector_arguments <- local({
  validated <- c(
    "MethodValidation", "PreProcessing", "NumberCV", "RepeatsCV", "Sizes"
  )
  list(
    RFERF = c(validated, "Metric"),
    RFEGlmnet = c(validated, "Metric"),
    VSURF = "Ntree",
    sPLSDA = c(validated, "threshold", "ncomp.max"),
    mda = c("Ntree", "nbf"),
    cvp = c("Ntree", "nbf", "NumberCV"),
    boruta = character()
  )
})

arguments_used <- function(method, scheme) {
  idle <- switch(scheme,
    cv = "RepeatsCV",
    LOOCV = c("RepeatsCV", if (method != "cvp") "NumberCV")
  )
  setdiff(selector_arguments[[method]], idle)
}

check_steps <- function(PreProcessing, method) {
  if (!is.null(PreProcessing) && !is.character(PreProcessing)) {
    abort_argument("PreProcessing", "text or NULL", PreProcessing)
  }
  known <- c("center", "scale", "nzv", "corr")
  steps <- check_each_choice(PreProcessing, known, "PreProcessing")
  if (method != "sPLSDA") return(steps)
  if (any(c("center", "corr") %in% steps)) {
    warn(
      "\"sPLSDA\" always centres and has no \"corr\", ",
      "so neither has an effect in `PreProcessing`."
    )
  }
  setdiff(steps, "corr")
}

resampling_scheme <- function(scheme, folds, RepeatsCV, rows) {
  repeats <- if (is.null(RepeatsCV)) 3L else check_count(RepeatsCV, max = 1e4)
  list(
    folds = if (scheme == "LOOCV") rows else folds,
    repeats = if (scheme == "repeatedcv") repeats else 1L
  )
}

# Every selector's options in one list, from which Rust reads those that it needs.
selector_options <- function(settings, sampling) {
  seed <- check_seed(NULL)
  validation <- list(
    resampling = settings$resampling,
    sampling = sampling,
    parallel_folds = TRUE,
    seed = seed
  )
  filters <- list(
    near_zero_variance = "nzv" %in% settings$steps,
    correlated = "corr" %in% settings$steps
  )
  derived <- list(
    seed = seed,
    sampling = sampling,
    validation = validation,
    filters = filters,
    scale = "scale" %in% settings$steps
  )
  c(settings, derived)
}

shape_splsda <- function(components, names, classes) {
  as_table <- function(component) {
    means <- component$class_means$scores
    colnames(means) <- classes
    data.frame(
      means,
      GroupContrib = classes[component$class_means$class + 1L],
      importance = component$weights,
      row.names = make.unique(names[component$columns + 1L]),
      check.names = FALSE
    )
  }
  stack <- function(part) unlist(lapply(components, part))
  columns <- stack(function(component) component$columns) + 1L
  groups <- stack(function(component) component$class_means$class) + 1L
  weights <- stack(function(component) component$weights)
  is_first <- !duplicated(columns)
  selected <- data.frame(
    X_var = names[columns[is_first]],
    Group = classes[groups[is_first]],
    Importance = weights[is_first]
  )
  tables <- lapply(components, as_table)
  names(tables) <- paste0("comp_raw_", seq_along(components))
  fields <- list(
    Raw_data = tables,
    selected_variables = selected,
    sel_moz = sort(selected$X_var)
  )
  scores <- stats::setNames(abs(selected$Importance), selected$X_var)
  new_selection(fields, "sPLSDA", length(names), scores, "Absolute weight")
}

shape_boruta <- function(found, names) {
  selected <- names[found$confirmed + 1L]
  fields <- list(nb_to_sel = length(selected), sel_moz = selected)
  scores <- stats::setNames(found$hit_rate, names)
  new_selection(fields, "boruta", length(names), scores, "Share of rounds won")
}
