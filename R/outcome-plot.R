# Figures that serve every outcome.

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
      x = describe_importance(model)$title,
      y = title,
      fill = "Share of folds\nthat chose it"
    ) +
    ggplot2::theme_bw()
}
