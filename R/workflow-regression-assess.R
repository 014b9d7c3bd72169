#' Judge a finished regression on another study
#'
#' Predicts spectra whose values are known and that took no part in training,
#' such as those of another instrument or of the following season. Spectra that
#' cannot be predicted, or that lack a value, are set aside with a warning.
#'
#' @param model The result of [train_regression()].
#' @param x The spectra, in the form that the model was trained on. For the
#'   methods, the result of `assess_regression()`.
#' @param values,groups,value_column Their measured values, and what they are
#'   replicates of, given as in [train_regression()].
#'
#' @return A list of class `ferrospec_regression_assessment`, with
#' `predictions`, `rmse`, `interval` and `metrics` as the `validation` of a
#' regression has them, `excluded`, and the model's `quantity` and `unit`. The
#' predictions also have the columns of [predict.ferrospec_regression()].
#' @family one-call functions
#' @examplesIf requireNamespace("pls", quietly = TRUE)
#' data(gasoline, package = "pls")
#' model <- train_regression(gasoline[1:50, ], "octane", technique = "nir", seed = 1)
#' later <- assess_regression(model, gasoline[51:60, ], "octane")
#' later
#' plot(later)
#' @export
assess_regression <- function(model, x, values, groups = NULL,
                              value_column = NULL) {
  check_supplied()
  model <- open_model(model, "model", value_outcome())
  annotations <- open_annotations(
    values = values,
    groups = groups,
    column = value_column
  )
  found <- predict_samples(model, x, annotations)
  warn_of_overlap(found, model)
  warn_of_other_unit(found$about_target$unit, model$settings$unit)

  predictions <- data.frame(
    found$table["name"],
    group = found$groups,
    truth = found$truth,
    found$table[setdiff(names(found$table), c("name", "problem"))],
    row.names = NULL
  )
  assessment <- c(
    judge_values(predictions),
    found["excluded"],
    model$settings[c("quantity", "unit")]
  )
  structure(assessment, class = "ferrospec_regression_assessment")
}

warn_of_other_unit <- function(unit, trained_in) {
  if (isTRUE(nzchar(unit) && nzchar(trained_in) && unit != trained_in)) {
    warn(
      "`values` are in ", enumerate(unit), ", and those of training were in ",
      enumerate(trained_in), ". They are compared as they are."
    )
  }
}

#' @rdname assess_regression
#' @param ... Not used.
#' @export
print.ferrospec_regression_assessment <- function(x, ...) {
  warn_dots_unused(...)
  writeLines(describe_value_assessment(x))
  invisible(x)
}

#' @rdname assess_regression
#' @param type `"fit"` or `"residuals"`, as in [plot.ferrospec_regression()].
#' @export
plot.ferrospec_regression_assessment <- function(x,
                                                 type = c("fit", "residuals"),
                                                 ...) {
  warn_dots_unused(...)
  switch(check_choice(type, c("fit", "residuals")),
    fit = plot_fit(x$predictions, x, "Predicted"),
    residuals = plot_residuals(x, x)
  )
}
