# Trained models: plain lists that carry the version of their format.

# Raise this, and migrate older models in check_model(), whenever a stored field changes. Format 2 names the coupling
# of a support vector machine, and Rust takes that of format 1 where there is none.
model_format <- 2L

# The name that scripts know each kind by.
model_methods <- c(
  linear = "multinom",
  nnet = "nnet",
  rf = "ranger",
  svm = "svmLinear2",
  xgb = "xgbTree"
)

# `fields` are those of the manual, and `further` those that comparing models needs.
new_model <- function(trained, features, levels, fields, further) {
  fitted <- list(
    model = trained$model,
    method = model_methods[[names(trained$model)]]
  )
  identity <- list(
    features = features,
    levels = levels,
    format_version = model_format
  )
  own_rows <- list(fitted = from_rust_classes(trained$fitted, levels))
  model <- c(fitted, fields, identity, further, own_rows)
  structure(model, class = "ferrospec_model")
}

# A field that results stored by ferrospec 0.1.0 may lack.
newer_field <- function(object, name, what) {
  value <- .subset2(object, name)
  if (is.null(value)) {
    abort(
      "This result does not hold ", what,
      ": ferrospec 0.1.0 did not store them. Compute it again.",
      kind = "model"
    )
  }
  value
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

# The `scores` of each row, and the `best` of their `count` columns, from 0.
learner_scores <- function(model, x, count, job) {
  verdict <- rust_predict(model, x, count, job)
  list(scores = verdict$scores, best = verdict$class)
}

# What predict() returns.
classes_or_probabilities <- function(verdict, type) {
  if (type == "prob") return(as.data.frame(verdict$scores))
  from_rust_classes(verdict$class, colnames(verdict$scores))
}

#' Predict from a trained model, and look at it
#'
#' The `train_mod` of [LogReg()] and [LogReg_rf_fast()] is plain R data with a format version. It can be saved with
#' [saveRDS()], and later versions of ferrospec will open it.
#'
#' @param object,x A `train_mod`.
#' @param newdata A matrix or data frame with a column for each of `object$features`, found by name. Values that are not
#'   finite count as 0. For peak lists, use [PredictLogReg()].
#' @param type `"raw"` for classes, or `"prob"` for their probabilities.
#' @param ... Not used.
#'
#' @return `predict()`: a factor, or a data frame with a column for each class. `fitted()`: the classes that the model
#'   gives its own training rows. `summary()`: the mean scores of every setting that was tried. `plot()`: a ggplot of
#'   them.
#' @seealso [ferrospec_caret] for comparing models.
#' @family classifiers
#' @examples
#' X <- as.matrix(iris[1:4])
#' colnames(X) <- c(3000, 4000, 5000, 6000)
#' model <- LogReg(X, colnames(X), iris$Species, ncores = 1)$train_mod
#' predict(model, X[c(1, 51, 101), ], type = "prob")
#' plot(model)
#' @export
predict.ferrospec_model <- function(object, newdata, type = c("raw", "prob"),
                                    ...) {
  check_supplied()
  warn_dots_unused(...)
  type <- check_choice(type, c("raw", "prob"))
  verdict <- model_verdict(object, newdata, new_job("Predicting"))
  classes_or_probabilities(verdict, type)
}

model_verdict <- function(object, newdata, job, name = "newdata") {
  check_model(object)
  if (length(dim(newdata)) != 2) {
    abort_argument(name, "a matrix or data frame", newdata)
  }
  columns <- match(object$features, colnames(newdata))
  is_unmatched <- is.na(columns)
  masses <- parse_masses(object$features[is_unmatched])
  columns[is_unmatched] <- match_masses(masses, colnames(newdata))
  check_features_found(columns, object$features, "features of the model", name)
  x <- if (nrow(newdata)) {
    check_matrix(newdata[, columns, drop = FALSE], name)
  } else {
    matrix(0, 0, length(columns))
  }
  learner_verdict(object[["model"]], x, object$levels, job)
}

#' @export
print.ferrospec_model <- function(x, ...) {
  warn_dots_unprinted(...)
  check_model(x)
  setting <- if (is.null(x$best_params)) x$bestTune else x$best_params
  features <- count_of(length(x$features), "feature")
  choices <- paste(names(setting), "=", format(setting))
  cat_line("A \"", names(x$model), "\" classifier on ", features)
  cat_line("Classes: ", enumerate(x$levels))
  cat_line("Chosen by ", x$metric, ": ", toString(choices))
  if (is.null(x$best_params)) print(x$results, row.names = FALSE, ...)
  invisible(x)
}

#' @rdname predict.ferrospec_model
#' @export
summary.ferrospec_model <- function(object, ...) {
  warn_dots_unused(...)
  check_model(object)
  newer_field(object, "results", "the scores of its settings")
}

#' @rdname predict.ferrospec_model
#' @param metric The score to draw: one of those in `x$results`.
#' @export
plot.ferrospec_model <- function(x, metric = x$metric, ...) {
  warn_dots_unused(...)
  results <- summary(x)
  metric <- check_choice(metric, intersect(names(results), score_names))
  plot_tuning(results, x$bestTune, metric)
}

#' @rdname predict.ferrospec_model
#' @export
fitted.ferrospec_model <- function(object, ...) {
  warn_dots_unused(...)
  newer_field(object, "fitted", "the predictions of its training rows")
}

#' @export
levels.ferrospec_model <- function(x) {
  x$levels
}

#' @export
residuals.ferrospec_model <- function(object, ...) {
  abort("A classifier has no residuals. Compare fitted() with the true classes.")
}

#' @export
coef.ferrospec_model <- function(object, ...) {
  abort(
    "The model has no coefficients on the scale of its features. ",
    "caret::varImp() says how much each counts."
  )
}
