# Figures of predicted quantities whose truth is known.

# Many points are drawn fainter, so that their density shows.
point_opacity <- function(count) {
  min(0.8, max(0.1, 12 / sqrt(count)))
}

plot_fit <- function(predictions, about, lead) {
  ends <- range(predictions$truth, predictions$value)
  opacity <- point_opacity(nrow(predictions))

  ggplot2::ggplot(predictions, ggplot2::aes(.data$truth, .data$value)) +
    ggplot2::geom_abline(linetype = "dashed", colour = "grey60") +
    ggplot2::geom_point(colour = main_colour, alpha = opacity) +
    ggplot2::coord_equal(xlim = ends, ylim = ends) +
    ggplot2::labs(x = value_title(about, "measured "), y = lead) +
    ggplot2::theme_bw()
}

plot_residuals <- function(judged, about) {
  predictions <- judged$predictions
  mapping <- ggplot2::aes(.data$value, .data$value - .data$truth)
  opacity <- point_opacity(nrow(predictions))

  ggplot2::ggplot(predictions, mapping) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_hline(yintercept = c(-2, 2) * judged$rmse, linetype = "dotted") +
    ggplot2::geom_point(colour = main_colour, alpha = opacity) +
    ggplot2::labs(
      x = value_title(about, "predicted "),
      y = "Predicted less measured",
      caption = "The dotted lines are at twice the error."
    ) +
    ggplot2::theme_bw()
}

plot_value_map <- function(model) {
  plot_map(model, model$fitted$target, value_title(model$settings)) +
    ggplot2::scale_colour_viridis_c()
}

# Spectra of a quantity differ by little, so the thirds of its range share a
# panel, above their differences from the mean.
plot_value_spectra <- function(model) {
  fitted <- model$fitted
  axis <- feature_axis(model)
  thirds <- value_thirds(fitted$target[fitted$kept], model$settings)
  means <- rust_group_means(known_table(fitted), as_rust_labels(thirds))
  if (!axis$is_line) return(plot_mean_spectra(model, means, levels(thirds)))

  panels <- c("Mean", "Less the mean of all")
  points <- data.frame(
    third = factor(levels(thirds), levels(thirds)),
    position = rep(axis$positions, each = nrow(means)),
    panel = factor(rep(panels, each = length(means)), panels),
    height = c(means, scale(means, scale = FALSE))
  )
  markers <- spaced_markers(model, axis)

  mapping <- ggplot2::aes(.data$position, .data$height, colour = .data$third)
  ggplot2::ggplot(points, mapping) +
    marker_lines(markers) +
    ggplot2::geom_line(linewidth = 0.4) +
    ggplot2::facet_grid(rows = "panel", scales = "free_y") +
    ggplot2::scale_colour_viridis_d(end = 0.85) +
    ggplot2::labs(y = NULL, colour = value_title(model$settings)) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom") +
    marker_names(markers, axis)
}

# A factor whose levels are ranges. Equal values stay together.
value_thirds <- function(values, about) {
  third <- ceiling(3 * rank(values, ties.method = "min") / length(values))
  ranges <- lapply(split(values, third), function(own) unique(range(own)))
  labels <- make.unique(vapply(ranges, in_unit, character(1), about))
  factor(third, labels = labels)
}

plot_value_batches <- function(validation) {
  plot_by_batch(validation, "rmse", "Error") + ggplot2::expand_limits(x = 0)
}
