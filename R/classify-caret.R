# Methods for the generics of caret and ggplot2. R registers them when those packages are loaded.

#' Use caret's functions on models and eliminations
#'
#' The `train_mod` of [LogReg()] and [LogReg_rf_fast()], and the `result` of [SelectionVar()] by RFE, are no objects of
#' caret, and need no caret. Once it is loaded, these of its functions take them:
#'
#' | function | gives |
#' |---|---|
#' | `resamples()` | the scores of several models by fold, for `summary()`, `diff()`, `bwplot()` and `dotplot()` |
#' | `varImp()` | how much each feature counts, in the column `Overall` |
#' | `predictors()` | the names of the features; also of a whole selection |
#' | `confusionMatrix()` | the held-out predictions of the chosen setting |
#' | `getTrainPerf()` | a model's mean scores |
#' | `ggplot()` | the same as `plot()` |
#'
#' `resamples()` has accuracy and kappa for every model, and another `Metric` if all were tuned by it. It pairs the
#' folds by name, and cannot see whether they hold the same rows. They do if the models had the same `Y`, `number`,
#' `repeats` and `seed`; the training rows of each fold are in `control$index`.
#'
#' A result that was stored by ferrospec 0.1.0 lacks its folds. It has `varImp()` and `predictors()`, and the others say
#' that it must be computed again.
#'
#' @section Importance:
#' It is read off the fitted model, whose features are standardised unless it is made of trees.
#'
#' | `kind` | a feature's importance |
#' |---|---|
#' | `"linear"` | the distances of its classes' weights from their mean, summed |
#' | `"svm"` | its absolute weights, summed over the pairs of classes |
#' | `"nnet"` | its share of each unit's absolute weights, times that unit's absolute weights to the classes |
#' | `"rf"` | the fall in Gini impurity at its splits |
#' | `"xgb"` | the squared differences between the scores on the two sides of its splits, summed |
#'
#' An elimination gives the mean importance of a feature in the folds that kept it at the best size.
#'
#' @param object,data A `train_mod`, or the `result` of a selection by RFE.
#' @param useModel Must be `TRUE`, since a model does not keep its training data.
#' @param scale Whether to stretch the importances to run from 0 to 100.
#' @param drop Whether to list only the `optVariables`.
#' @param norm Percentages of all predictions (`"overall"`), the `"average"` counts of a fold, or their sums (`"none"`).
#' @param dnn The titles of the rows and of the columns.
#' @param ... Not used.
#'
#' @return What caret's functions return for its own objects; see the table.
#' @name ferrospec_caret
#' @family classifiers
#' @examplesIf requireNamespace("caret", quietly = TRUE)
#' X <- as.matrix(iris[1:4])
#' colnames(X) <- c(3000, 4000, 5000, 6000)
#' train <- function(kind) LogReg(X, colnames(X), iris$Species, kind = kind, ncores = 1)$train_mod
#' models <- list(linear = train("linear"), svm = train("svm"))
#' summary(caret::resamples(models))
#' caret::varImp(models$svm)
NULL

#' @rdname ferrospec_caret
#' @exportS3Method caret::varImp
varImp.ferrospec_model <- function(object, useModel = TRUE, scale = TRUE, ...) {
  warn_dots_unused(...)
  check_model(object)
  if (!check_flag(useModel)) {
    abort(
      "`useModel` must be TRUE, since a model does not keep its data. ",
      "Give those to caret::filterVarImp()."
    )
  }
  importance <- rust_model_importance(
    object[["model"]],
    length(object$features),
    length(object$levels)
  )
  if (check_flag(scale)) importance <- stretch_to_percent(importance)
  table <- data.frame(Overall = importance, row.names = object$features)
  fields <- list(
    importance = table,
    model = object$method,
    calledFrom = "varImp"
  )
  structure(fields, class = "varImp.train")
}

# Values that are all the same become 100, unless they are 0.
stretch_to_percent <- function(values) {
  above_least <- values - min(values)
  if (max(above_least) > 0) {
    100 * above_least / max(above_least)
  } else {
    100 * (values > 0)
  }
}

#' @rdname ferrospec_caret
#' @exportS3Method caret::varImp
varImp.ferrospec_rfe <- function(object, drop = FALSE, ...) {
  warn_dots_unused(...)
  kept <- object$variables[object$variables$Variables == object$optsize, ]
  if (check_flag(drop)) kept <- kept[kept$var %in% object$optVariables, ]
  means <- vapply(split(kept$Overall, kept$var), mean, numeric(1))
  data.frame(Overall = sort(means, decreasing = TRUE))
}

#' @exportS3Method caret::predictors
predictors.ferrospec_model <- function(x, ...) {
  warn_dots_unused(...)
  check_model(x)
  x$features
}

#' @exportS3Method caret::predictors
predictors.ferrospec_rfe <- function(x, ...) {
  warn_dots_unused(...)
  x$optVariables
}

#' @exportS3Method caret::predictors
predictors.ferrospec_selection <- function(x, ...) {
  warn_dots_unused(...)
  x$sel_moz
}

#' @exportS3Method caret::predictors
predictors.ferrospec_vsurf <- function(x, ...) {
  abort(
    "The `result` of VSURF holds column numbers only. ",
    "Give predictors() the whole selection."
  )
}

#' @rdname ferrospec_caret
#' @exportS3Method caret::confusionMatrix
confusionMatrix.ferrospec_model <- function(data,
                                            norm = c("overall", "average", "none"),
                                            dnn = c("Prediction", "Reference"),
                                            ...) {
  warn_dots_unused(...)
  if (!is.character(dnn) || length(dnn) != 2) {
    abort_argument("dnn", "two titles", dnn)
  }
  counts <- newer_field(data, "held_out", "its held-out predictions")$counts
  names(dimnames(counts)) <- dnn
  folds <- length(data$control$index)
  norm <- check_choice(norm, c("overall", "average", "none"))
  held_out_confusion(counts, folds, norm)
}

#' @exportS3Method caret::confusionMatrix
confusionMatrix.ferrospec_rfe <- confusionMatrix.ferrospec_model

# The generic by which caret::resamples() asks each model for its scores.
#' @exportS3Method caret::get_resample_perf
get_resample_perf.ferrospec_model <- function(x, ...) {
  newer_field(x, "held_out", "the scores of its folds")$scores
}

#' @exportS3Method caret::get_resample_perf
get_resample_perf.ferrospec_rfe <- get_resample_perf.ferrospec_model

# caret reads these two fields without asking a method. Where a stored result lacks the first it would fail obscurely,
# and without the second it would report no scores.
#' @export
`$.ferrospec_model` <- function(x, name) {
  switch(name,
    control = newer_field(x, name, "its folds"),
    perfNames = {
      results <- newer_field(x, "results", "the scores of its settings")
      intersect(names(results), score_names)
    },
    NextMethod()
  )
}

#' @export
`$.ferrospec_rfe` <- `$.ferrospec_model`

#' @exportS3Method ggplot2::ggplot
ggplot.ferrospec_model <- function(data, mapping = NULL, ...,
                                   environment = NULL) {
  given <- given_names(list(mapping = mapping, environment = environment))
  warn_unused(given, "the plot is ready-made")
  plot(data, ...)
}

#' @exportS3Method ggplot2::ggplot
ggplot.ferrospec_rfe <- ggplot.ferrospec_model
