# Trained models: plain lists that carry the version of their format.

# Raise this, and migrate older models in check_model(), whenever a stored field changes. Format 2 names the coupling
# of a support vector machine, and Rust takes that of format 1 where there is none.
model_format <- 2L

# The name that scripts know each kind by.
model_methods <- c(linear = "multinom", nnet = "nnet", rf = "ranger", svm = "svmLinear2", xgb = "xgbTree")

new_model <- function(model, features, levels, ...) {
  method <- model_methods[[names(model)]]
  structure(
    list(model = model, method = method, ..., features = features, levels = levels, format_version = model_format),
    class = "ferrospec_model"
  )
}

check_model <- function(object) {
  check_stored(
    object,
    model_format,
    "its `features` are not distinct names" = are_distinct_names(object[["features"]]),
    "its `levels` are not distinct names" = are_distinct_names(object[["levels"]])
  )
}

# The `class` of each row from 0, and the `scores` of all classes under their names.
learner_verdict <- function(model, x, levels, job) {
  verdict <- rust_predict(model, x, length(levels), job)
  colnames(verdict$scores) <- levels
  verdict
}

# What predict() returns.
classes_or_probabilities <- function(verdict, type) {
  if (type == "prob") as.data.frame(verdict$scores) else from_rust_classes(verdict$class, colnames(verdict$scores))
}

#' Predict from a trained model
#'
#' The `train_mod` of [LogReg()] and [LogReg_rf_fast()] is plain R data with a format version. It can be saved with
#' [saveRDS()], and later versions of ferrospec will open it.
#'
#' @param object A `train_mod`.
#' @param newdata A matrix or data frame with a column for each of `object$features`, found by name. Values that are not
#'   finite count as 0. For peak lists, use [PredictLogReg()].
#' @param type `"raw"` for classes, or `"prob"` for their probabilities.
#' @param ... Not used.
#'
#' @return A factor, or a data frame with a column for each class.
#' @family classifiers
#' @examples
#' X <- as.matrix(iris[1:4])
#' colnames(X) <- c(3000, 4000, 5000, 6000)
#' model <- LogReg(X, colnames(X), iris$Species, ncores = 1)$train_mod
#' predict(model, X[c(1, 51, 101), ], type = "prob")
#' @export
predict.ferrospec_model <- function(object, newdata, type = c("raw", "prob"), ...) {
  warn_dots_unused(...)
  type <- check_choice(type, c("raw", "prob"))
  classes_or_probabilities(model_verdict(object, newdata, new_job("Predicting")), type)
}

model_verdict <- function(object, newdata, job, name = "newdata") {
  check_model(object)
  if (length(dim(newdata)) != 2) abort_argument(name, "a matrix or data frame", newdata)
  columns <- match(object$features, colnames(newdata))
  columns[is.na(columns)] <- match_masses(parse_masses(object$features[is.na(columns)]), colnames(newdata))
  check_features_found(columns, object$features, "features of the model", name)
  x <- if (nrow(newdata)) check_matrix(newdata[, columns, drop = FALSE], name) else matrix(0, 0, length(columns))
  learner_verdict(object[["model"]], x, object$levels, job)
}

#' @export
print.ferrospec_model <- function(x, ...) {
  check_model(x)
  setting <- if (is.null(x$bestTune)) x$best_params else x$bestTune
  cat("A \"", names(x$model), "\" classifier on ", count_of(length(x$features), "feature"), "\n", sep = "")
  cat("Classes: ", enumerate(x$levels), "\n", sep = "")
  cat("Chosen by ", x$metric, ": ", toString(paste(names(setting), "=", format(setting))), "\n", sep = "")
  if (!is.null(x$results)) print(x$results, row.names = FALSE, ...)
  invisible(x)
}
