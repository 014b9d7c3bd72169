# Figures of the spectra that a model knows, as it sees them.

sample_points <- function(samples, row, axis, sign) {
  points <- if (is.matrix(samples)) {
    data.frame(position = axis$positions, height = unname(samples[row, ]))
  } else {
    data.frame(
      position = samples$mass[[row]],
      height = samples$intensity[[row]]
    )
  }
  points$height <- relative(points$height)
  cbind(points, sign)
}

relative <- function(heights) {
  heights / max(abs(heights), .Machine$double.xmin)
}

axis_title <- function(model) {
  technique <- model$settings$technique
  if (identical(axis_unit(model$fitted), "nm")) return("Wavelength (nm)")

  unit <- model$fitted[["unit"]]
  is_converted <- !is.null(unit) && (technique != "raman" || unit %in% c("nm", "um"))
  if (is_converted) technique <- "infrared"
  titles <- c(
    mass = "m/z",
    infrared = "Wavenumber (1/cm)",
    raman = "Raman shift (1/cm)",
    other = "Position",
    nir = "Position"
  )
  titles[[technique]]
}

# Where the features lie, and how they are drawn. The columns of a matrix lie at
# their names if those are numbers, and are joined by a line if they are a
# curve.
feature_axis <- function(model) {
  fitted <- model$fitted
  title <- axis_title(model)
  axis <- list(
    positions = fitted$blueprint$bins,
    title = title,
    is_line = representation(fitted$representation)$is_continuous,
    is_falling = startsWith(title, "Wavenumber")
  )
  if (fitted$representation != "matrix") return(axis)
  numbers <- axis_places(fitted$features)
  are_numbers <- all(is.finite(numbers)) && !anyDuplicated(numbers)
  axis$positions <- if (are_numbers) numbers else seq_along(numbers)
  axis$title <- if (are_numbers) "Column" else "Number of the column"
  axis$is_line <- isTRUE(fitted$is_curve)
  axis
}

spectrum_layer <- function(axis, ...) {
  if (axis$is_line) return(ggplot2::geom_line(linewidth = 0.3, ...))
  to_ground <- ggplot2::aes(xend = .data$position, yend = 0)
  ggplot2::geom_segment(to_ground, linewidth = 0.4, ...)
}

position_scale <- function(axis, ...) {
  scale <- if (axis$is_falling) {
    ggplot2::scale_x_reverse
  } else {
    ggplot2::scale_x_continuous
  }
  scale(axis$title, ...)
}

# `means` has a row of features for each of the `names`.
plot_mean_spectra <- function(model, means, names) {
  axis <- feature_axis(model)
  points <- data.frame(
    class = rep(factor(names, names), each = ncol(means)),
    position = axis$positions,
    height = c(apply(means, 1, relative))
  )
  markers <- spaced_markers(model, axis)

  drawn <- if (length(names) <= few_classes) {
    spectra_in_panels(points, axis, markers)
  } else {
    spectra_in_lanes(points)
  }
  drawn + marker_names(markers, axis)
}

marker_lines <- function(markers) {
  ggplot2::geom_vline(
    xintercept = markers$position,
    colour = accent_colour,
    linetype = "dotted"
  )
}

# The scale of the positions, with the markers named above it.
marker_names <- function(markers, axis) {
  above <- ggplot2::dup_axis(
    name = NULL,
    breaks = markers$position,
    labels = markers$label
  )
  upright <- ggplot2::element_text(
    colour = accent_colour,
    angle = 90,
    hjust = 0,
    vjust = 0.5
  )
  list(
    position_scale(axis, sec.axis = above),
    ggplot2::theme(axis.text.x.top = upright)
  )
}

# The leading markers, less those that are too near a better one for both to be
# named.
spaced_markers <- function(model, axis) {
  features <- utils::head(model$markers$feature, 10)
  positions <- if (is.numeric(features)) {
    features
  } else {
    axis$positions[match(features, model$fitted$features)]
  }
  room <- 0.025 * diff(range(axis$positions))
  keep_if_apart <- function(kept, index) {
    c(kept, if (all(abs(positions[kept] - positions[[index]]) > room)) index)
  }
  kept <- Reduce(keep_if_apart, seq_along(positions), integer())
  data.frame(
    position = positions[kept],
    label = shorten(feature_labels(features)[kept], 20)
  )
}

# Peaks are drawn by their square roots, or the tallest would hide most markers.
spectra_in_panels <- function(points, axis, markers) {
  if (!axis$is_line) {
    points$height <- sign(points$height) * sqrt(abs(points$height))
  }
  ggplot2::ggplot(points, ggplot2::aes(.data$position, .data$height)) +
    marker_lines(markers) +
    spectrum_layer(axis, colour = main_colour) +
    ggplot2::facet_grid(rows = "class", labeller = ggplot2::as_labeller(shorten)) +
    ggplot2::scale_y_continuous(
      if (axis$is_line) "Mean, relative" else "Root of the mean, relative",
      n.breaks = 3
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      strip.text.y = ggplot2::element_text(angle = 0),
      panel.grid = ggplot2::element_blank()
    )
}

# As on a gel. A lane has about a band for each pixel, which shows the tallest
# feature in it.
spectra_in_lanes <- function(points) {
  count <- min(500, length(unique(points$position)))
  width <- max(diff(range(points$position)), 1) / count
  points$position <- width * round(points$position / width)
  bands <- stats::aggregate(points["height"], points[c("class", "position")], max)
  mapping <- ggplot2::aes(.data$position, .data$class, fill = sqrt(pmax(.data$height, 0)))
  class_names <- ggplot2::element_text(size = label_size(nlevels(points$class)))
  ggplot2::ggplot(bands, mapping) +
    ggplot2::geom_tile(width = width, height = 0.85) +
    ggplot2::scale_fill_gradient(
      low = "white",
      high = "#00304D",
      guide = "none"
    ) +
    ggplot2::scale_y_discrete(NULL, limits = rev, labels = shorten) +
    ggplot2::theme_bw() +
    ggplot2::theme(panel.grid = ggplot2::element_blank(), axis.text.y = class_names)
}

# `match` is a new spectrum and a known one, as plot_match() finds them.
plot_mirror <- function(match) {
  sides <- paste(c("New:", "Nearest:"), shorten(match$names))
  points <- rbind(match$new, match$known)
  points$side <- factor(sides[1 + (points$sign < 0)], sides)

  mapping <- ggplot2::aes(.data$position, .data$sign * .data$height, colour = .data$side)
  ggplot2::ggplot(points, mapping) +
    spectrum_layer(match$axis) +
    ggplot2::scale_colour_manual(values = c(accent_colour, main_colour)) +
    ggplot2::scale_y_continuous(labels = abs) +
    position_scale(match$axis) +
    ggplot2::labs(
      title = match$title,
      subtitle = toString(match$facts),
      y = "Relative intensity",
      colour = NULL
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom")
}
