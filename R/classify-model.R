# Trained models: plain lists that carry the version of their format.

# Raise this, and migrate older models in check_model(), whenever a stored field changes.
model_format <- 1L

# The name that scripts know each kind by.
model_methods <- c(linear = "multinom", nnet = "nnet", rf = "ranger", svm = "svmLinear2", xgb = "xgbTree")

new_model <- function(model, features, levels, ...) {
  method <- model_methods[[names(model)]]
  structure(
    list(model = model, method = method, ..., features = features, levels = levels, format_version = model_format),
    class = "ferrospec_model"
  )
}

check_format_version <- function(object, supported) {
  version <- if (is.list(object)) object[["format_version"]]
  if (!is_number(version) || version < 1) abort("The model is damaged: it has no format version.", kind = "model")
  if (version > supported) {
    abort("The model has format version ", version, ", and this ferrospec reads up to ", supported,
          ". Update ferrospec to use it.", kind = "model")
  }
}

# Rust checks the fitted parameters.
check_model <- function(object) {
  check_format_version(object, model_format)
  for (field in c("features", "levels")) {
    if (!are_distinct_names(object[[field]])) {
      abort("The model is damaged: its `", field, "` are not distinct names.", kind = "model")
    }
  }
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
  verdict <- model_verdict(object, newdata, new_job("Predicting"))
  if (type == "raw") from_rust_classes(verdict$class, object$levels) else as.data.frame(verdict$scores)
}

model_verdict <- function(object, newdata, job, name = "newdata") {
  check_model(object)
  if (length(dim(newdata)) != 2) abort_argument(name, "a matrix or data frame", newdata)
  columns <- match(object$features, colnames(newdata))
  columns[is.na(columns)] <- match_masses(parse_masses(object$features[is.na(columns)]), colnames(newdata))
  if (anyNA(columns)) {
    abort("`", name, "` lacks these features of the model: ", enumerate(object$features[is.na(columns)]), ".")
  }
  x <- if (nrow(newdata)) check_matrix(newdata[, columns, drop = FALSE], name) else matrix(0, 0, length(columns))
  verdict <- rust_predict(object[["model"]], x, length(object$levels), job)
  colnames(verdict$scores) <- object$levels
  verdict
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
