#' Plot spectra from a data frame
#'
#' Draws a panel for each spectrum. The legend names them in their order, row by row.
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
#' @param lbls Whether to label peaks with their m/z. Where labels would collide, or peaks are too close to tell apart,
#'   the taller peak keeps its label. A label at the frame is moved inside it.
#' @param span,thresh A row is labelled if it is the highest of the `span` rows around it, and more than the fraction
#'   `thresh` of the way from the spectrum's minimum to its maximum.
#' @param lbl.fmt The format of the labels, for [sprintf()].
#' @param min_mz,max_mz The range of m/z. A limit beyond the data is brought in, with a message.
#' @param min_I,max_I The range of the intensity axis.
#' @param x_ticks If it is given, the m/z axis has this many ticks from `min_mz` to `max_mz`. Otherwise it has a few, at
#'   round values. Labels that would overlap are left out.
#' @param nrows The number of rows of panels.
#' @param intensity_scale `"free_y"` gives each panel its own top unless `max_I` is given. With `"fixed"` or
#'   `"free_x"` they share one.
#'
#' @return A ggplot, whose data has the columns `full_mz`, `Spectrum` and `Intensity`.
#' @family data frame functions
#' @examples
#' spectrum <- simulate_irregular_spectra(n = 1, peaks = 12, seed = 1)$spectra[[1]]
#' plotSpectra(spectrum, "mass", "Intensity", lbls = TRUE, span = 51, thresh = 0.4, lbl.fmt = "%.2f")
#' @rdname plot-spectra-in-frames
#' @export
plotSpectra <- function(
  dat,
  mass_dat,
  spectra_cols,
  palette = NULL,
  colours = grDevices::colorRampPalette(c("#cc6600", "#33ccff"))(length(spectra_cols)),
  span = 5,
  thresh = 0.1,
  lbls = FALSE,
  lbl.fmt = "%3.4f",
  min_mz = min(dat[[mass_dat]]),
  max_mz = max(dat[[mass_dat]]),
  min_I = 0,
  max_I = max(dat[spectra_cols]),
  x_ticks = 100,
  nrows = ceiling(length(spectra_cols) / 2),
  intensity_scale = "free_y"
) {
  check_supplied()
  mass <- frame_column(dat, mass_dat)
  columns <- frame_columns(dat, spectra_cols, allow_na = TRUE)
  scales <- check_choice(intensity_scale, c("free_y", "fixed", "free_x"))
  x_limits <- limits_within(
    check_number(min_mz, finite = FALSE),
    check_number(max_mz, min = min_mz, finite = FALSE),
    range(mass)
  )
  y_limits <- c(
    check_number(min_I),
    if (missing(max_I)) NA else check_number(max_I, above = min_I)
  )
  ticks <- if (!missing(x_ticks)) check_count(x_ticks, max = 1e4)
  nrows <- check_count(nrows, max = 1000)
  if (!is.null(palette)) {
    note_idle(given_among("colours"), "`palette` is given")
  }
  if (!check_flag(lbls)) {
    note_idle(given_among(c("span", "thresh", "lbl.fmt")), "`lbls` is FALSE")
  }

  colours <- spectrum_colours(palette, colours, length(columns))
  rows <- which(mass >= x_limits[[1]] & mass <= x_limits[[2]])
  if (!length(rows)) abort("No m/z lies between `min_mz` and `max_mz`.")
  rows <- rows[order(mass[rows])]
  mass <- mass[rows]
  columns <- lapply(columns, `[`, rows)

  is_large <- length(rows) * length(columns) > 1e5
  line <- if (is_large) {
    stack_spectra(mass, columns, function(y) rust_outline(mass, y, 2000) + 1L)
  }
  mapping <- ggplot2::aes(.data$full_mz, .data$Intensity)
  ggplot2::ggplot(stack_spectra(mass, columns), mapping) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$Spectrum), line, na.rm = TRUE) +
    (if (lbls) peak_labels(mass, columns, span, thresh, lbl.fmt)) +
    ggplot2::facet_wrap("Spectrum", nrow = nrows, scales = scales) +
    ggplot2::scale_colour_manual(
      values = colours,
      guide = panel_legend(length(columns), nrows)
    ) +
    mass_axis(x_limits, ticks) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.02, 0.1))) +
    ggplot2::coord_cartesian(xlim = x_limits, ylim = y_limits) +
    ggplot2::labs(x = expression(italic("m/z")), y = "Intensity") +
    ggplot2::theme_bw() +
    ggplot2::theme(
      legend.position = "bottom",
      legend.spacing.y = ggplot2::unit(0, "pt"),
      strip.text = ggplot2::element_blank(),
      panel.grid = ggplot2::element_blank()
    )
}

# Round breaks, or as many `ticks` as were asked for from one limit to the other.
mass_axis <- function(limits, ticks) {
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  if (is.null(ticks)) {
    return(ggplot2::scale_x_continuous(breaks = pretty, guide = guide))
  }
  decimals <- max(0, min(10, 2 - floor(log10(diff(limits)))))
  ggplot2::scale_x_continuous(
    breaks = seq(limits[[1]], limits[[2]], length.out = ticks),
    labels = function(breaks) round(breaks, decimals),
    guide = guide
  )
}

# The panels have no titles and neighbours have similar colours, so a small legend is laid out as they are.
panel_legend <- function(count, nrows) {
  across <- ceiling(count / nrows)
  is_mirrored <- across %in% 2:5 && nrows <= 4
  ggplot2::guide_legend(
    ncol = if (is_mirrored) across,
    byrow = TRUE,
    override.aes = list(linewidth = 1.5)
  )
}

limits_within <- function(low, high, data) {
  limits <- c(
    if (low < data[[1]]) floor(data[[1]]) else low,
    if (high > data[[2]]) ceiling(data[[2]]) else high
  )
  if (any(limits != c(low, high))) {
    message("The data allow m/z from ", limits[[1]], " to ", limits[[2]], ".")
  }
  limits
}

# The long form of the rows that `choose` picks from each spectrum.
stack_spectra <- function(mass, columns, choose = seq_along) {
  rows <- lapply(unname(columns), choose)
  spectrum <- structure(
    rep(seq_along(rows), lengths(rows)),
    levels = make.unique(names(columns)),
    class = "factor"
  )
  intensity <- unlist(Map(`[`, columns, rows), use.names = FALSE)
  mz <- mass[unlist(rows)]
  list2DF(list(full_mz = mz, Spectrum = spectrum, Intensity = intensity))
}

spectrum_colours <- function(palette, colours, count) {
  if (!is.null(palette)) {
    sets <- c(
      "Accent", "Dark2", "Paired", "Pastel1", "Pastel2", "Set1", "Set2", "Set3"
    )
    colours <- grDevices::palette.colors(palette = check_choice(palette, sets))
  }
  if (length(colours) < count) {
    abort(
      "`", if (is.null(palette)) "colours" else "palette", "` has ",
      count_of(length(colours), "colour"), " for ", count, " spectra."
    )
  }
  used <- unname(colours)[seq_len(count)]
  unlist(lapply(used, check_colour, name = "colours"))
}
