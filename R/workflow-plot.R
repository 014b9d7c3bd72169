#' Plot a validated classifier
#'
#' @param x The result of [train_classifier()].
#' @param type One of:
#' * `"confusion"`: the held-out predictions against the truth.
#' * `"markers"`: the 20 most important features and their stability.
#' * `"roc"`: each class's held-out ROC curve against the rest. Two classes have one curve, and of many the weakest are
#'   named.
#' * `"map"`: the first two principal components of the training spectra, before any selection.
#' * `"spectra"`: each class's mean spectrum or peaks, with the leading markers. Many classes are drawn as lanes.
#' * `"calibration"`: how often the held-out calls were right, against the probability that they were given.
#' * `"batches"`: the accuracy on each batch when it was left out.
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
  type = c("confusion", "markers", "roc", "map", "spectra", "calibration", "batches"),
  ...
) {
  warn_dots_unused(...)
  model <- open_classifier(x, "x")
  # Scripts may pass on the choices that there were at first, or abbreviate among them.
  first_types <- c("confusion", "markers", "roc", "map")
  if (identical(type, first_types) || identical(type, "c")) type <- "confusion"
  predictions <- model$validation$predictions
  switch(check_choice(type, c(first_types, "spectra", "calibration", "batches")),
    confusion = plot_confusion(predictions, "Predicted when held out"),
    markers = plot_markers(model),
    roc = plot_roc(predictions$truth, model$validation$probabilities),
    map = plot_map(model),
    spectra = plot_class_spectra(model),
    calibration = plot_calibration(predictions),
    batches = plot_batches(model$validation)
  )
}

plot_markers <- function(model) {
  markers <- utils::head(model$markers, leading_features)
  title <- if (is.numeric(markers$feature)) axis_title(model)
  labels <- feature_labels(markers$feature)
  markers$feature <- factor(labels, rev(labels))
  mapping <- ggplot2::aes(.data$importance, .data$feature, fill = .data$stability)
  ggplot2::ggplot(markers, mapping) +
    ggplot2::geom_col() +
    ggplot2::scale_fill_gradient(
      low = "grey85",
      high = main_colour,
      limits = c(0, 1)
    ) +
    ggplot2::scale_y_discrete(labels = shorten) +
    ggplot2::labs(
      x = learner(model$settings$kind)$measure,
      y = title,
      fill = "Share of folds\nthat chose it"
    ) +
    ggplot2::theme_bw()
}

# Many classes are named at their middles, and not in a legend.
plot_map <- function(model) {
  classes <- model$fitted$classes[sort(model$fitted$kept)]
  drawn <- plot_components(model$map, classes, "Class")
  if (nlevels(classes) <= few_classes) return(drawn)
  middles <- stats::aggregate(
    drawn$data[c("first", "second")],
    drawn$data["class"],
    stats::median
  )
  names <- ggplot2::aes(label = shorten(.data$class))
  drawn +
    ggplot2::geom_text(
      names,
      middles,
      colour = "black",
      size = 2.8,
      check_overlap = TRUE
    ) +
    ggplot2::scale_x_continuous(expand = ggplot2::expansion(0.12)) +
    ggplot2::theme(legend.position = "none")
}
