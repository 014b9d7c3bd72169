#' Plot a validated classifier
#'
#' @param x The result of [train_classifier()].
#' @param type `"confusion"` for the held-out predictions against the truth; `"markers"` for the 20 most important
#'   features and their stability; `"roc"` for each class's held-out ROC curve against the rest; or `"map"` for the
#'   first two principal components of the training spectra, before any selection.
#' @param ... Not used.
#'
#' @return A ggplot.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' model <- train_classifier(simulated$spectra, simulated$labels, select = "anova", seed = 1)
#' plot(model, "confusion")
#' plot(model, "markers")
#' @export
plot.ferrospec_classifier <- function(x, type = c("confusion", "markers", "roc", "map"), ...) {
  warn_dots_unused(...)
  x <- open_classifier(x, "x")
  switch(check_choice(type, c("confusion", "markers", "roc", "map")),
    confusion = plot_confusion(x$validation$predictions),
    markers = plot_markers(utils::head(x$markers, 20)),
    roc = plot_roc(x$validation$predictions$truth, x$validation$probabilities),
    map = plot_components(x$map, x$fitted$classes[sort(x$fitted$kept)], "Class")
  )
}

plot_confusion <- function(predictions) {
  counts <- table(truth = predictions$truth, class = predictions$class)
  cells <- data.frame(as.data.frame(counts, responseName = "count"), share = c(proportions(counts, 1)))
  ggplot2::ggplot(cells, ggplot2::aes(.data$class, .data$truth)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$share), colour = "grey85") +
    ggplot2::geom_text(ggplot2::aes(label = .data$count), cells[cells$count > 0, ], size = min(4, 45 / nrow(counts))) +
    ggplot2::scale_fill_gradient(low = "white", high = "#56B4E9", limits = c(0, 1)) +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::labs(x = "Predicted when held out", y = "Truth", fill = "Share of\nthe class") +
    ggplot2::theme_minimal() +
    ggplot2::theme(axis.text.x = ggplot2::element_text(angle = 45, hjust = 1))
}

plot_markers <- function(markers) {
  is_mass <- is.numeric(markers$feature)
  labels <- make.unique(if (is_mass) format(markers$feature, digits = 5, trim = TRUE) else markers$feature)
  markers$feature <- factor(labels, rev(labels))
  ggplot2::ggplot(markers, ggplot2::aes(.data$importance, .data$feature, fill = .data$stability)) +
    ggplot2::geom_col() +
    ggplot2::scale_fill_gradient(low = "grey85", high = "#0072B2", limits = c(0, 1)) +
    ggplot2::labs(x = "Gini importance", y = if (is_mass) "m/z", fill = "Share of folds\nthat chose it") +
    ggplot2::theme_bw()
}

plot_roc <- function(truth, probabilities) {
  curve <- function(class) {
    roc <- rust_roc(probabilities[, class], as.integer(truth) == class)
    data.frame(
      roc[c("false_rate", "true_rate")], class = factor(sprintf("%s (%.3f)", levels(truth)[[class]], roc$area))
    )
  }
  curves <- do.call(rbind, lapply(seq_len(nlevels(truth)), curve))
  ggplot2::ggplot(curves, ggplot2::aes(.data$false_rate, .data$true_rate, colour = .data$class)) +
    ggplot2::geom_abline(linetype = "dashed", colour = "grey60") +
    ggplot2::geom_path() +
    ggplot2::coord_equal() +
    ggplot2::labs(x = "1 - specificity", y = "Sensitivity", colour = "Class (area)") +
    ggplot2::theme_bw()
}
