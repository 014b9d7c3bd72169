#' Compare a new spectrum with the nearest that a classifier knows
#'
#' Classifies one spectrum, and draws it above the training spectrum of that
#' class which it is most like. Both are shown as the classifier sees them, as
#' peaks or whole, and scaled to their tallest point.
#'
#' @param model The result of [train_classifier()].
#' @param spectrum One spectrum, in the form that the model was trained on: an
#'   object, the path of its file, or a row of a matrix.
#'
#' @return A ggplot.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 6, seed = 1)
#' model <- train_classifier(simulated$spectra[-1], simulated$labels[-1], seed = 1)
#' plot_match(model, simulated$spectra[[1]])
#' @export
plot_match <- function(model, spectrum) {
  check_supplied()
  model <- open_model(model, "model", class_outcome())
  shared <- about_model(model, "spectrum")
  fitted <- shared$fitted
  new <- one_new_row(spectrum, shared)
  seen <- represent_new(new, fitted)
  verdict <- judge_new_rows(seen, shared, NULL)
  name <- record_names(new$records)
  row <- tabulate_verdict(verdict, name, new$problems, shared)
  call <- follow_rule(row, model$rule)$class
  if (is.null(verdict$nearest) || is.na(verdict$nearest)) {
    abort_damaged("it has no spectrum of the predicted class")
  }
  nearest <- verdict$nearest + 1L

  axis <- feature_axis(model)
  known_name <- first_repeat(model)$name[[fitted$kept[[nearest]]]]
  sides <- paste(c("New:", "Nearest:"), shorten(c(row$name, known_name)))
  points <- rbind(
    sample_points(seen$samples, 1, axis, 1),
    sample_points(fitted$known, nearest, axis, -1)
  )
  points$side <- factor(sides[1 + (points$sign < 0)], sides)
  facts <- c(
    sprintf("probability %.2f, similarity %.3f", row$probability, row$similarity),
    if (!is.na(row$typicality)) sprintf("typicality %.2f", row$typicality)
  )
  title <- paste0(row$class, if (!row$in_library) ", but not in the library")
  if (!identical(call, row$class)) {
    title <- paste0(title, "; by the rule, ", if (is.na(call)) "no call" else call)
  }
  mapping <- ggplot2::aes(.data$position, .data$sign * .data$height, colour = .data$side)
  ggplot2::ggplot(points, mapping) +
    spectrum_layer(axis) +
    ggplot2::scale_colour_manual(values = c(accent_colour, main_colour)) +
    ggplot2::scale_y_continuous(labels = abs) +
    position_scale(axis) +
    ggplot2::labs(
      title = title,
      subtitle = toString(facts),
      y = "Relative intensity",
      colour = NULL
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom")
}

one_new_row <- function(spectrum, shared) {
  if (is.numeric(spectrum) && is.null(dim(spectrum))) spectrum <- t(spectrum)
  spectrum <- take_table_apart(spectrum, list(), "spectrum", expected = shared)$x

  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_new_input(spectrum, shared$input, scratch, "spectrum")
  check_one_spectrum(NROW(input$items))

  chunk <- if (input$kind == "matrix") input else input_chunks(input)[[1]]
  new <- new_rows(chunk, new_records(chunk, list(shared), NULL)[[1]], shared)
  check_one_spectrum(length(new$records))
  if (!is.na(new$problems)) {
    abort("`spectrum` cannot be classified: ", new$problems, ".")
  }
  new
}

check_one_spectrum <- function(count) {
  if (count != 1) abort("`spectrum` must be one spectrum, and holds ", count, ".")
}
