#' Train and validate a regression in one call
#'
#' Takes spectra from their files to a model of a quantity, such as the fat in
#' meat or the octane number of a fuel, and measures its error on samples that
#' it has not seen. Spectra, sheets, groups and batches are given as to
#' [train_classifier()], and all that is learnt from more than one spectrum is
#' learnt anew inside each fold. See `vignette("regression")`.
#'
#' `kind = "auto"` has nothing to tune. It is a vote of kernel ridge regressions
#' on several preprocessings, on windows of the axis, and on bands whose weights
#' it learns. `kind = "pls"` is partial least squares, with one of up to six
#' preprocessings and up to 25 components chosen by ten folds within each fold.
#' Neither picks peaks.
#'
#' @inheritSection train_classifier Tables
#' @inheritSection train_classifier What is done against leaks
#' @inheritParams train_classifier
#' @param values The measured value of each spectrum, given as the `labels` of
#'   [train_classifier()] are: a vector, a function of the metadata, a sheet, or
#'   the name of a column. Text may have decimal commas and a unit, and so may
#'   the heading, as in `"Fat (%)"`. A spectrum whose value is missing, infinite
#'   or no number, such as `"<0.5"`, is set aside and counted.
#' @param groups What the spectra are replicates of, given in the same ways. A
#'   group stays in one fold, and counts once in every interval and test. There
#'   must be at least four. **Without groups, replicates make the error look too
#'   small.**
#' @param kind `"auto"` or `"pls"`.
#' @param technique As in [train_classifier()], except that `NULL` takes spectra
#'   on nm for `"nir"`.
#' @param value_column The heading of the column of values in a sheet. Without
#'   it, that is a column such as `value` or `concentration`, or else the first
#'   of numbers. A message says which. Several headings give a
#'   [panel][ferrospec_panel] of models.
#'
#' @return A list of class `ferrospec_regression`. It is plain data, to be kept
#' with [saveRDS()], and holds the training spectra and their names: see
#' [anonymise()].
#' * `validation`: the held-out `predictions`, with the `truth` and the `value`
#'   of each spectrum; their root mean squared error `rmse`, and its 95%
#'   `interval`; and `metrics`, a row with `rmse`, `r2`, `bias` (predicted less
#'   measured), `slope` (predicted on measured) and `rpd` (the standard
#'   deviation of the values over the error). With batches there are also
#'   `batch_rmse`; `batches`, with the `spectra`, `rmse` and `bias` of each
#'   `batch`; and `confounded`, which says whether the batches all but determine
#'   the value.
#' * `markers`: the bands or peaks that follow the quantity, the closest first.
#'   Each `feature` has its `correlation` with the value over the means of the
#'   groups, and the square of that as its `importance`. A curve first loses its
#'   running mean, and each band is listed once. `stability` and `q_value` are
#'   as for a classifier.
#' * `excluded`: the `name` and `problem` of each spectrum that was set aside.
#' * `recipe`: the `view` of the data, the `learner` and the `weight` of each
#'   part of the final model.
#' * `settings`, with the `quantity` and `unit` that were read from a heading,
#'   and `format_version`.
#' @seealso [predict.ferrospec_regression()], [assess_regression()],
#'   [plot.ferrospec_regression()] and [write_report()].
#' @family one-call functions
#' @examplesIf requireNamespace("pls", quietly = TRUE)
#' data(gasoline, package = "pls")
#' model <- train_regression(gasoline[1:50, ], "octane", technique = "nir", seed = 1)
#' model
#' predict(model, gasoline[51:53, ])
#' @export
train_regression <- function(x, values, groups = NULL, kind = "auto", folds = 5,
                             repeats = 1, seed = NULL, technique = NULL,
                             batches = NULL, value_column = NULL,
                             centroided = NA) {
  check_supplied()
  outcome <- value_outcome()
  if (!is.null(technique)) technique <- check_choice(technique, techniques)
  method <- check_fit_method(check_choice(kind, outcome$kinds))
  resampling <- check_resampling(folds, repeats, seed)

  annotations <- open_annotations(
    values = values,
    groups = groups,
    batches = batches,
    column = value_column,
    table = x
  )
  reading <- list(technique = technique, centroided = centroided, nm_is_nir = TRUE)
  train_model(x, annotations, method, reading, resampling, outcome)
}

#' @export
print.ferrospec_regression <- function(x, ...) {
  warn_dots_unused(...)
  model <- open_model(x, "x", value_outcome())
  validation <- model$validation

  writeLines(c(
    describe_error("Validated error", validation, model$settings),
    describe_metrics(validation$metrics, model$settings),
    describe_value_addition(model),
    describe_batch_errors(model),
    describe_study(model, describe_values(model)),
    describe_learner(model),
    describe_origin(model)
  ))
  invisible(x)
}

#' Predict with a validated regression
#'
#' Processes new spectra exactly as the training spectra were, and gives each a
#' value with its 95% interval. A spectrum's prediction is the same alone as in
#' any batch.
#'
#' The interval holds the value that the reference method would measure, for
#' about 95% of samples like those of training. It is conformal: its width comes
#' from the held-out errors, with each group counted once, and grows where the
#' members of the vote disagree. It promises nothing for another instrument or
#' material, so look at `in_library` and `in_range` first. On ten real studies
#' it covered 96.5% on average. A spectrum far from all training spectra is
#' always flagged, and its interval then holds every value of training.
#'
#' @inheritParams predict.ferrospec_classifier
#' @param object The result of [train_regression()].
#' @param groups What the spectra are replicates of, given as in
#'   [train_classifier()]. Each group then gets one value.
#'
#' @return `predict()` gives a data frame with a row for each spectrum:
#' * `name`, the predicted `value`, and the `lower` and `upper` ends of its
#'   interval;
#' * `in_library`, which is `typicality >= 0.05`, and `typicality`, the share of
#'   the held-out training spectra that were no more like the others than this
#'   one is;
#' * `in_range`, whether the value lies within those of training;
#' * `problem`, the reason why a spectrum could not be predicted, and otherwise
#'   `NA`;
#' * `sample`, `spot` and `file`, by which the row is traced to the bench.
#'
#' With `groups` there is a row for each group, with the means over its usable
#' `spectra`.
#'
#' `coef()` takes a model of `kind = "pls"`, and gives its coefficients, named
#' by their places on the axis. They apply to a spectrum in the `view` of the
#' model's `recipe`, and the attribute `intercept` is added to the sum.
#' @family one-call functions
#' @examplesIf requireNamespace("pls", quietly = TRUE)
#' data(gasoline, package = "pls")
#' model <- train_regression(gasoline$NIR[1:50, ], gasoline$octane[1:50], kind = "pls", seed = 1)
#' predict(model, gasoline$NIR[51:53, ])
#' plot(coef(model), type = "l")
#' @export
predict.ferrospec_regression <- function(object, newdata, ..., groups = NULL) {
  check_supplied()
  warn_dots_unused(...)
  model <- open_model(object, "object", value_outcome())
  predict_models(list(model), newdata, groups)[[1]]
}

#' @rdname predict.ferrospec_regression
#' @export
coef.ferrospec_regression <- function(object, ...) {
  warn_dots_unused(...)
  fitted <- open_model(object, "object", value_outcome())$fitted
  model <- fitted$model$pls
  if (is.null(model)) {
    abort(
      "A vote of kernels has no coefficients. Its `markers` name the bands that ",
      "follow the value, and `kind = \"pls\"` gives coefficients."
    )
  }

  form <- representation(fitted$representation)
  places <- form$features(fitted$blueprint, fitted$known)
  if (length(places) != length(model$coefficients)) {
    abort_damaged("its coefficients do not match its features")
  }
  places <- number_names(places)
  structure(model$coefficients, names = places, intercept = model$intercept)
}

#' Plot a validated regression
#'
#' @param x The result of [train_regression()].
#' @param type One of:
#' * `"fit"`: the held-out predictions against the measured values.
#' * `"residuals"`: their errors against the predictions.
#' * `"spectra"`: the mean spectra of the lowest, middle and highest third of
#'   the values, with the leading markers.
#' * `"map"`: the first two principal components of the training spectra.
#' * `"batches"`: the error on each batch when it was left out.
#' * `"markers"`: the 20 leading markers and their stability.
#' @param ... Not used.
#'
#' @return A ggplot.
#' @family one-call functions
#' @examplesIf requireNamespace("pls", quietly = TRUE)
#' data(gasoline, package = "pls")
#' model <- train_regression(gasoline, "octane", technique = "nir", seed = 1)
#' plot(model)
#' plot(model, "spectra")
#' @export
plot.ferrospec_regression <- function(
  x,
  type = c("fit", "residuals", "spectra", "map", "batches", "markers"),
  ...
) {
  warn_dots_unused(...)
  model <- open_model(x, "x", value_outcome())
  validation <- model$validation
  about <- model$settings

  types <- c("fit", "residuals", "spectra", "map", "batches", "markers")
  switch(check_choice(type, types),
    fit = plot_fit(validation$predictions, about, "Predicted when held out"),
    residuals = plot_residuals(validation, about),
    spectra = plot_value_spectra(model),
    map = plot_value_map(model),
    batches = plot_value_batches(validation),
    markers = plot_markers(model)
  )
}
