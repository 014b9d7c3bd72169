# Figures of predictions whose truth is known.

plot_confusion <- function(predictions, title) {
  calls <- addNA(predictions$class, ifany = TRUE)
  levels(calls)[is.na(levels(calls))] <- "(no call)"
  counts <- table(truth = predictions$truth, class = calls)
  shares <- counts / pmax(rowSums(counts), 1)
  cells <- as.data.frame(counts, responseName = "count")
  cells$share <- c(shares)
  size <- label_size(nrow(counts))
  filled <- cells[cells$count > 0, ]
  # An error stands out however rare it is.
  errors <- filled[as.integer(filled$truth) != as.integer(filled$class) & filled$class != "(no call)", ]
  ggplot2::ggplot(cells, ggplot2::aes(.data$class, .data$truth)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$share), colour = "grey90") +
    ggplot2::geom_tile(
      data = errors,
      fill = NA,
      colour = accent_colour,
      linewidth = 0.4
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$count),
      filled,
      size = min(4, max(1.6, 65 / nrow(counts)))
    ) +
    ggplot2::scale_fill_gradient(
      low = "white",
      high = "#56B4E9",
      limits = c(0, 1)
    ) +
    ggplot2::scale_x_discrete(labels = shorten) +
    ggplot2::scale_y_discrete(limits = rev, labels = shorten) +
    ggplot2::labs(x = title, y = "Truth", fill = "Share of\nthe class") +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = size),
      axis.text.x = ggplot2::element_text(angle = 45, hjust = 1)
    )
}

# A class has a curve if some spectra are of it and some are not. Of two, the
# second is the first one mirrored.
plot_roc <- function(truth, probabilities) {
  has_curve <- function(class) any(truth == class) && any(truth != class)
  classes <- Filter(has_curve, colnames(probabilities))
  if (!length(classes)) {
    abort(
      "A ROC curve needs spectra of one of the model's classes, and of another class."
    )
  }
  if (nlevels(truth) == 2) classes <- classes[[1]]
  roc_of <- function(class) {
    column <- match(class, colnames(probabilities))
    rust_roc(probabilities[, column], truth == class)
  }
  rocs <- lapply(classes, roc_of)
  areas <- vapply(rocs, `[[`, numeric(1), "area")
  labels <- make.unique(sprintf("%s (%.3f)", shorten(classes), areas))
  as_curve <- function(roc, label) {
    data.frame(roc[c("false_rate", "true_rate")], class = factor(label, labels))
  }
  curves <- do.call(rbind, Map(as_curve, rocs, labels))
  is_many <- length(classes) > few_classes
  is_named <- !is_many | curves$class %in% labels[utils::head(order(areas), 5)]
  legend <- if (is_many) "The weakest classes (area)" else "Class (area)"
  mapping <- ggplot2::aes(.data$false_rate, .data$true_rate, group = .data$class)
  ggplot2::ggplot(curves, mapping) +
    ggplot2::geom_abline(linetype = "dashed", colour = "grey60") +
    ggplot2::geom_path(data = curves[!is_named, ], colour = "grey80") +
    ggplot2::geom_path(ggplot2::aes(colour = .data$class), curves[is_named, ]) +
    ggplot2::coord_equal() +
    ggplot2::labs(x = "1 - specificity", y = "Sensitivity", colour = legend) +
    ggplot2::theme_bw()
}

tabulate_calibration <- function(predictions) {
  repeats <- max(predictions$repeat_id, 1)
  bins <- accuracies(predictions, repeats, "probability")
  renumber_rows(bins[bins$spectra > 0, ])
}

plot_calibration <- function(predictions) {
  bins <- tabulate_calibration(predictions)
  ggplot2::ggplot(bins, ggplot2::aes(.data$probability, .data$accuracy)) +
    ggplot2::geom_abline(linetype = "dashed", colour = "grey60") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      colour = "grey50"
    ) +
    ggplot2::geom_point(ggplot2::aes(size = .data$spectra), colour = main_colour) +
    ggplot2::scale_size(range = c(1.5, 5)) +
    ggplot2::scale_y_continuous(labels = percent_axis) +
    ggplot2::coord_equal(xlim = c(0, 1), ylim = c(0, 1)) +
    ggplot2::labs(
      x = "Probability given to the call",
      y = "Calls that were right (95% interval)",
      size = "Spectra"
    ) +
    ggplot2::theme_bw()
}

plot_batches <- function(validation) {
  plot_by_batch(validation, "accuracy", "Accuracy") +
    ggplot2::scale_x_continuous(labels = percent_axis, limits = c(0, 1))
}

plot_class_spectra <- function(model) {
  fitted <- model$fitted
  classes <- droplevels(fitted$target[fitted$kept])
  means <- rust_group_means(known_table(fitted), as_rust_labels(classes))
  plot_mean_spectra(model, means, levels(classes))
}
