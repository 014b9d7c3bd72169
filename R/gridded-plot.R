#' Plot spectra from a data frame
#'
#' Draws a panel for each spectrum.
#'
#' Above 100,000 points, the line is drawn through the first, lowest, highest and last point in each of 2,000 strips of
#' m/z, which looks the same and keeps every peak. The plot's `data` still has all points. To zoom in, use `min_mz` and
#' `max_mz`.
#'
#' @inheritParams spectra_to_frames
#' @param spectra_cols The names of the columns of intensities. `NA` leaves a gap.
#' @param palette The name of a qualitative ColorBrewer set, which overrides `colours`: `"Accent"`, `"Dark2"`,
#'   `"Paired"`, `"Pastel1"`, `"Pastel2"`, `"Set1"`, `"Set2"` or `"Set3"`.
#' @param colours A colour for each spectrum.
#' @param lbls Whether to label peaks with their m/z.
#' @param span,thresh A row is labelled if it is the highest of the `span` rows around it, and more than the fraction
#'   `thresh` of the way from the spectrum's minimum to its maximum.
#' @param lbl.fmt The format of the labels, for [sprintf()].
#' @param min_mz,max_mz The range of m/z. A limit beyond the data is brought in, with a message.
#' @param min_I,max_I The range of the intensity axis.
#' @param x_ticks The number of ticks on the m/z axis. Labels that would overlap are left out.
#' @param nrows The number of rows of panels.
#' @param intensity_scale `"free_y"` gives each panel its own top unless `max_I` is given. With `"fixed"` or
#'   `"free_x"` they share one.
#'
#' @return A ggplot, whose data has the columns `full_mz`, `Spectrum` and `Intensity`.
#' @family data frame functions
#' @examples
#' spectrum <- simulate_irregular_spectra(n = 1, peaks = 12, seed = 1)$spectra[[1]]
#' plotSpectra(spectrum, "mass", "Intensity", lbls = TRUE, span = 51, thresh = 0.4, lbl.fmt = "%.2f",
#'             x_ticks = 5)
#' @rdname plot-spectra-in-frames
#' @export
plotSpectra <- function(dat, mass_dat, spectra_cols, palette = NULL,
                        colours = grDevices::colorRampPalette(c("#cc6600", "#33ccff"))(length(spectra_cols)),
                        span = 5, thresh = 0.1, lbls = FALSE, lbl.fmt = "%3.4f", min_mz = min(dat[[mass_dat]]),
                        max_mz = max(dat[[mass_dat]]), min_I = 0, max_I = max(dat[spectra_cols]), x_ticks = 100,
                        nrows = ceiling(length(spectra_cols) / 2), intensity_scale = "free_y") {
  check_supplied()
  mass <- frame_column(dat, mass_dat)
  columns <- frame_columns(dat, spectra_cols, allow_na = TRUE)
  scales <- check_choice(intensity_scale, c("free_y", "fixed", "free_x"))
  x_limits <- limits_within(
    check_number(min_mz, finite = FALSE), check_number(max_mz, min = min_mz, finite = FALSE), range(mass)
  )
  y_limits <- c(check_number(min_I), if (missing(max_I)) NA else check_number(max_I, above = min_I))
  rows <- which(mass >= x_limits[[1]] & mass <= x_limits[[2]])
  if (!length(rows)) abort("No m/z lies between `min_mz` and `max_mz`.")
  rows <- rows[order(mass[rows])]
  mass <- mass[rows]
  columns <- lapply(columns, `[`, rows)

  is_large <- length(rows) * length(columns) > 1e5
  line <- if (is_large) stack_spectra(mass, columns, function(y) rust_outline(mass, y, 2000) + 1L)
  ggplot2::ggplot(stack_spectra(mass, columns), ggplot2::aes(.data$full_mz, .data$Intensity)) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$Spectrum), line, na.rm = TRUE) +
    (if (check_flag(lbls)) peak_labels(mass, columns, span, thresh, lbl.fmt)) +
    ggplot2::facet_wrap("Spectrum", nrow = check_count(nrows, max = 1000), scales = scales) +
    ggplot2::scale_colour_manual(values = spectrum_colours(palette, colours, length(columns))) +
    ggplot2::scale_x_continuous(
      breaks = seq(x_limits[[1]], x_limits[[2]], length.out = check_count(x_ticks, max = 1e4)),
      labels = function(breaks) round(breaks, max(0, min(10, 2 - floor(log10(diff(x_limits)))))),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.02, 0.1))) +
    ggplot2::coord_cartesian(xlim = x_limits, ylim = y_limits) +
    ggplot2::labs(x = expression(italic("m/z")), y = "Intensity") +
    ggplot2::theme_bw() +
    ggplot2::theme(
      legend.position = "bottom", strip.text = ggplot2::element_blank(), panel.grid = ggplot2::element_blank()
    )
}

limits_within <- function(low, high, data) {
  limits <- c(if (low < data[[1]]) floor(data[[1]]) else low, if (high > data[[2]]) ceiling(data[[2]]) else high)
  if (any(limits != c(low, high))) message("The data allow m/z from ", limits[[1]], " to ", limits[[2]], ".")
  limits
}

# The long form of the rows that `choose` picks from each spectrum.
stack_spectra <- function(mass, columns, choose = seq_along) {
  rows <- lapply(unname(columns), choose)
  list2DF(list(
    full_mz = mass[unlist(rows)],
    Spectrum = structure(rep(seq_along(rows), lengths(rows)), levels = make.unique(names(columns)), class = "factor"),
    Intensity = unlist(Map(`[`, columns, rows), use.names = FALSE)
  ))
}

peak_labels <- function(mass, columns, span, thresh, lbl.fmt) {
  span <- check_count(span)
  thresh <- check_number(thresh, min = 0, max = 1)
  peaks <- stack_spectra(mass, columns, function(y) rust_prominent(y, span, thresh) + 1L)
  refuse <- function(condition) abort_argument("lbl.fmt", "a format for one number, such as \"%.2f\"", lbl.fmt)
  peaks$label <- tryCatch(sprintf(lbl.fmt, peaks$full_mz), error = refuse, warning = refuse)
  ggplot2::geom_text(ggplot2::aes(label = .data$label), peaks, vjust = -0.4, size = 2.5, check_overlap = TRUE)
}

spectrum_colours <- function(palette, colours, count) {
  if (!is.null(palette)) {
    sets <- c("Accent", "Dark2", "Paired", "Pastel1", "Pastel2", "Set1", "Set2", "Set3")
    colours <- grDevices::palette.colors(palette = check_choice(palette, sets))
  }
  if (length(colours) < count) {
    abort(
      "`", if (is.null(palette)) "colours" else "palette", "` has ", count_of(length(colours), "colour"), " for ",
      count, " spectra."
    )
  }
  unlist(lapply(unname(colours)[seq_len(count)], check_colour, name = "colours"))
}
