#' Plot an infrared diagnosis, or predict with it
#'
#' @param x,object The result of [prffect()].
#' @param type For `plot()`: the `"importance"` of each wavenumber, the preprocessed training `"spectra"`, their
#'   `"means"` by class, or their first two principal `"components"`. For `predict()`: the `"class"`, or with `"prob"`
#'   the share of the trees that vote for each.
#' @param yvariable The column of classes to use; by default the first.
#' @param over What the importance is drawn over: the `"means"`, the `"spectra"`, or `"none"`.
#' @param newdata Raw spectra: a table, a list of spectra, or paths as [read_spectra()] takes them. They are brought to
#'   absorbance as in [ftir_table()], and interpolated onto the wavenumbers of the training spectra, which they must
#'   cover to within two steps. Values that are unlike those of the training spectra draw a warning.
#' @param ... Not used.
#'
#' @return `plot()` returns a ggplot. In it the means of all classes but the first are broken lines, so that means which
#'   coincide can be seen. `predict()` returns a factor, or a data frame with a column for each class.
#' @family infrared functions
#' @examples
#' parts <- prffect_split(simulate_ftir_spectra(seed = 1)$data, "class", "patient", seed = 1)
#' fit <- prffect(parts$train, parts$test, "class", "patient", bin_factor = 4, bg_choice = 1, seed = 1)
#' plot(fit)
#' table(predict(fit, parts$test), parts$test$class)
#' @export
plot.prffect <- function(x,
                         type = c("importance", "spectra", "means", "components"),
                         yvariable = names(x$models)[1],
                         over = c("means", "spectra", "none"), ...) {
  warn_dots_unused(...)
  classes <- check_prffect(x, yvariable)$classes
  yvariable <- check_choice(yvariable, names(x$models))
  type <- check_choice(type, c("importance", "spectra", "means", "components"))
  if (type != "importance" && !missing(over)) {
    warn_unused("over", "it applies to the importance alone")
  }
  if (type == "components") {
    components <- rust_principal_components(x$spectra)
    return(plot_components(components, classes, yvariable))
  }
  curves <- type
  if (type == "importance") {
    curves <- check_choice(over, c("means", "spectra", "none"))
  }
  lines <- if (curves != "none") {
    spectral_lines(x$spectra, classes, as_means = curves == "means")
  }
  drawn <- if (type == "importance") {
    plot_importance(x$importance[x$importance$yvariable == yvariable, ], lines)
  } else {
    ggplot2::ggplot() +
      line_layer(lines) +
      ggplot2::labs(y = "Preprocessed absorbance")
  }
  if (!is.null(lines)) drawn <- drawn + ggplot2::labs(colour = yvariable)
  drawn +
    ggplot2::scale_x_reverse() +
    ggplot2::labs(x = expression(Wavenumber ~ (cm^-1))) +
    ggplot2::theme_bw()
}

spectral_lines <- function(spectra, classes, as_means) {
  axis <- attr(spectra, "wavenumbers")
  if (as_means) {
    spectra <- rowsum(spectra, classes) / tabulate(classes)
    classes <- factor(levels(classes), levels(classes))
  }
  data.frame(
    wavenumber = rep(axis, each = length(classes)),
    value = c(spectra),
    class = classes,
    line = drawing_order(classes)
  )
}

# Tables are often sorted by class. The classes take turns, or the last would cover the others.
drawing_order <- function(classes) {
  share_done <- function(rows) seq_along(rows) / length(rows)
  progress <- stats::ave(seq_along(classes), classes, FUN = share_done)
  rank(progress, ties.method = "first")
}

# The means of classes often coincide. All but the first are broken lines, through which those beneath show.
line_layer <- function(lines) {
  mapping <- ggplot2::aes(
    .data$wavenumber,
    .data$value,
    colour = .data$class,
    group = .data$line
  )
  keys <- list(linewidth = 1.5, alpha = 1)
  legend <- ggplot2::guides(colour = ggplot2::guide_legend(override.aes = keys))
  class_count <- nlevels(lines$class)
  if (max(lines$line) > class_count) {
    thin <- ggplot2::geom_line(mapping, lines, linewidth = 0.25, alpha = 0.6)
    return(list(thin, legend))
  }
  mapping$linetype <- mapping$colour
  dashes <- c("solid", rep_len(c("82", "44", "26"), class_count - 1))
  list(
    ggplot2::geom_line(mapping, lines, linewidth = 0.6),
    ggplot2::scale_linetype_manual(values = dashes, guide = "none"),
    legend
  )
}

# The lines are stretched to the height of the bars, and get an axis of their own.
plot_importance <- function(importance, lines) {
  bars <- ggplot2::aes(
    .data$wavenumber,
    .data$MeanDecreaseGini,
    xend = .data$wavenumber,
    yend = 0
  )
  drawn <- ggplot2::ggplot(importance) +
    ggplot2::labs(y = "Mean decrease in Gini impurity")
  if (!is.null(lines)) {
    low <- min(lines$value)
    stretch <- max(importance$MeanDecreaseGini) / diff(range(lines$value))
    if (!is.finite(stretch) || stretch == 0) stretch <- 1
    lines$value <- (lines$value - low) * stretch
    second <- ggplot2::sec_axis(
      function(y) y / stretch + low,
      name = "Preprocessed absorbance"
    )
    drawn <- drawn +
      line_layer(lines) +
      ggplot2::scale_y_continuous(sec.axis = second)
  }
  opacity <- if (is.null(lines)) 1 else 0.45
  drawn +
    ggplot2::geom_segment(
      bars,
      colour = "grey20",
      linewidth = 0.7,
      alpha = opacity
    )
}
