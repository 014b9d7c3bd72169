#' Plot a validated classifier
#'
#' @param x The result of [train_classifier()].
#' @param type One of:
#' * `"confusion"`: the held-out predictions against the truth.
#' * `"markers"`: the 20 most important features and their stability.
#' * `"roc"`: each class's held-out ROC curve against the rest. Two classes have
#'   one curve, and of many the weakest are named.
#' * `"map"`: the first two principal components of the training spectra, before
#'   any selection.
#' * `"spectra"`: each class's mean spectrum or peaks, with the leading markers.
#'   Many classes are drawn as lanes.
#' * `"calibration"`: how often the held-out calls were right, against the
#'   probability that they were given.
#' * `"batches"`: the accuracy on each batch when it was left out.
#' * `"thresholds"`: what each cut of [set_thresholds()] would give, with those
#'   of the model's rule. Without a rule that is the sensitivity and specificity
#'   for the rarer of two classes, and for more the share of calls and their
#'   accuracy.
#' @param ... Not used.
#'
#' @return A ggplot.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' model <- train_classifier(simulated$spectra, simulated$labels, seed = 1)
#' plot(model, "confusion")
#' plot(model, "spectra")
#' @export
plot.ferrospec_classifier <- function(
  x,
  type = c(
    "confusion", "markers", "roc", "map", "spectra", "calibration", "batches",
    "thresholds"
  ),
  ...
) {
  warn_dots_unused(...)
  model <- open_model(x, "x", class_outcome())
  # Scripts may pass on the choices that there were at first, or abbreviate
  # among them.
  first_types <- c("confusion", "markers", "roc", "map")
  later_types <- c(first_types, "spectra", "calibration", "batches")
  if (list(type) %in% list(first_types, later_types, "c")) type <- "confusion"

  predictions <- model$validation$predictions
  switch(check_choice(type, c(later_types, "thresholds")),
    confusion = plot_confusion(
      ruled_predictions(model$validation, model$rule),
      "Predicted when held out"
    ),
    markers = plot_markers(model),
    roc = plot_roc(predictions$truth, model$validation$probabilities),
    map = plot_map(model, model$fitted$target, "Class"),
    spectra = plot_class_spectra(model),
    calibration = plot_calibration(predictions),
    batches = plot_batches(model$validation),
    thresholds = plot_thresholds(model$validation, model$rule)
  )
}
