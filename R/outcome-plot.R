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

# `figure` names a field of the validation, and the column of its batches that
# has the same.
plot_by_batch <- function(validation, figure, title) {
  batches <- validation$batches
  if (all(is.na(batches[[figure]]))) {
    abort("No batch was left out. Give `batches` when the model is trained.")
  }

  batches <- batches[!is.na(batches[[figure]]), ]
  labels <- sprintf("%s (%d)", shorten(batches$batch), batches$spectra)
  labels <- make.unique(labels)
  batches$label <- factor(labels, rev(labels))

  within <- validation$interval
  batch_names <- ggplot2::element_text(size = label_size(nrow(batches)))
  ggplot2::ggplot(batches, ggplot2::aes(.data[[figure]], .data$label)) +
    ggplot2::geom_blank() +
    ggplot2::annotate(
      "rect",
      xmin = within[[1]],
      xmax = within[[2]],
      ymin = -Inf,
      ymax = Inf,
      alpha = 0.15
    ) +
    ggplot2::geom_vline(xintercept = validation[[figure]], linetype = "dashed") +
    ggplot2::geom_point(colour = main_colour, size = 2.5) +
    ggplot2::labs(
      x = paste(title, "when the batch was left out"),
      y = "Batch (spectra)",
      caption = "The line and the band are that within the study and its 95% interval."
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(axis.text.y = batch_names)
}

# `colours` has an element for each training row. Many are named at their
# middles, and not in a legend.
plot_map <- function(model, colours, legend) {
  plot_named_components(model$map, colours[sort(model$fitted$kept)], legend)
}

plot_named_components <- function(map, colours, legend) {
  drawn <- plot_components(map, colours, legend)
  if (nlevels(colours) <= few_classes) return(drawn)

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
