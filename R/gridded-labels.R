# The labels of the peaks in plotSpectra(). Which of them fit, and where, is settled when a panel is drawn.

# The tallest peaks come first, because of two labels that overlap only the earlier is drawn.
peak_labels <- function(mass, columns, span, thresh, lbl.fmt) {
  span <- check_count(span)
  thresh <- check_number(thresh, min = 0, max = 1)
  prominent <- function(y) rust_prominent(y, span, thresh) + 1L
  peaks <- stack_spectra(mass, columns, prominent)
  peaks <- peaks[order(peaks$Spectrum, -peaks$Intensity), ]
  refuse <- function(condition) {
    needed <- "a format for one number, such as \"%.2f\""
    abort_argument("lbl.fmt", needed, lbl.fmt)
  }
  peaks$label <- tryCatch(
    sprintf(lbl.fmt, peaks$full_mz),
    error = refuse,
    warning = refuse
  )
  ggplot2::layer(
    geom = ggplot2::ggproto(NULL, ggplot2::GeomText, draw_panel = draw_peak_labels),
    stat = "identity",
    position = "identity",
    data = peaks,
    mapping = ggplot2::aes(label = .data$label),
    params = list(vjust = -label_lift, size = 2.5)
  )
}

# The gap between a peak and its label, in heights of the text.
label_lift <- 0.4

draw_peak_labels <- function(data, panel_params, coord, ...) {
  place <- coord$transform(data, panel_params)
  in_view <- which(place$x >= 0 & place$x <= 1 & place$y >= 0)
  shown <- in_view[distinct_peaks(place$x[in_view])]
  if (!length(shown)) return(ggplot2::zeroGrob())
  text <- ggplot2::GeomText$draw_panel(
    data[shown, ],
    panel_params,
    coord,
    check_overlap = TRUE
  )
  move_inside_panel(text)
}

# Peaks within `reach` of each other look like one line, and a second label on it would seem to be the taller peak's.
# `position` and `reach` are shares of the panel's width, and the tallest peak comes first.
distinct_peaks <- function(position, reach = 0.015) {
  kept <- integer()
  left <- seq_along(position)
  while (length(left)) {
    tallest <- left[[1]]
    near <- which(abs(position - position[[tallest]]) <= reach)
    if (tallest == min(near)) kept <- c(kept, tallest)
    left <- setdiff(left, near)
  }
  kept
}

# The limits are units that the device works out, so they hold for a figure of any size.
move_inside_panel <- function(text) {
  margin <- ggplot2::unit(2, "pt")
  far_edge <- ggplot2::unit(1, "npc")
  for (i in seq_along(text$label)) {
    label <- text$label[[i]]
    half_width <- ggplot2::unit(0.5, "strwidth", label) + margin
    height <- ggplot2::unit(1 + label_lift, "strheight", label) + margin
    text$x[i] <- min(max(text$x[i], half_width), far_edge - half_width)
    text$y[i] <- min(text$y[i], far_edge - height)
  }
  text
}
