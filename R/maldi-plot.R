#' Plot a spectrum with its peaks and markers
#'
#' @param SpectralData A [MALDIquant::MassSpectrum-class] object.
#' @param absx `"ALL"`, or the two ends of the m/z window to show.
#' @param Peaks A [MALDIquant::MassPeaks-class] object, drawn as points.
#' @param Peaks2 Masses to mark with dashed lines, such as the `sel_moz` of [SelectionVar()]. Text like `"mz_1234.5"`
#'   will do.
#' @param col_spec The colour of the spectrum.
#' @param col_peak,shape_peak The colour and shape of the peaks.
#' @param col_peak2,shape_peak2 The colour and shape of a second point on the peaks that are at a mass of `Peaks2`.
#' @param tol How far from that mass, in daltons, such a peak may lie.
#'
#' @return A ggplot.
#' @family MALDI-TOF functions
#' @examples
#' data("fiedler2009subset", package = "MALDIquant")
#' spectra <- SignalProcessing(fiedler2009subset[1:2])
#' peaks <- PeakDetection(spectra, averageMassSpec = FALSE)
#' PlotSpectra(spectra[[1]], absx = c(1000, 2000), Peaks = peaks[[1]], Peaks2 = 1466, tol = 1)
#' @export
PlotSpectra <- function(SpectralData, absx = "ALL", Peaks = NULL, Peaks2 = NULL,
                        col_spec = 1, col_peak = 2, shape_peak = 3,
                        col_peak2 = 2, shape_peak2 = 2, tol = 0) {
  check_supplied()
  if (identical(absx, "ALL")) absx <- c(-Inf, Inf)
  if (!is.numeric(absx) || length(absx) != 2 || anyNA(absx)) {
    abort_argument("absx", "\"ALL\" or two numbers", absx)
  }
  if (!is.null(Peaks2) && !is.atomic(Peaks2)) {
    abort_argument("Peaks2", "a vector of m/z values", Peaks2)
  }
  tol <- check_number(tol, min = 0)
  is_shown <- function(mass) {
    !is.na(mass) & mass >= min(absx) & mass <= max(absx)
  }
  shown_points <- function(object, name) {
    as_points(object, name)[is_shown(object@mass), ]
  }
  points <- function(data, colour, shape) {
    if (NROW(data)) {
      ggplot2::geom_point(data = data, colour = colour, shape = shape)
    }
  }

  marks <- parse_masses(Peaks2)
  marks <- marks[is_shown(marks)]
  peaks <- if (!is.null(Peaks)) shown_points(Peaks, "Peaks")
  is_marked <- rust_within_reach(
    as_named_mass(peaks$mass),
    sort(as_named_mass(marks)),
    tol
  )
  marked <- peaks[as.logical(is_marked), ]
  note_idle_symbols(names(match.call()), Peaks, Peaks2)

  mark_lines <- if (length(marks)) {
    ggplot2::geom_vline(xintercept = marks, linetype = "dashed", colour = 2)
  }
  spectrum <- shown_points(SpectralData, "SpectralData")
  ggplot2::ggplot(spectrum, ggplot2::aes(.data$mass, .data$intensity)) +
    ggplot2::geom_line(colour = check_colour(col_spec)) +
    points(peaks, check_colour(col_peak), check_shape(shape_peak)) +
    points(marked, check_colour(col_peak2), check_shape(shape_peak2)) +
    mark_lines +
    ggplot2::labs(x = "m/z", y = "Intensity") +
    ggplot2::theme_bw() +
    # Room for half of the last mass on the axis.
    ggplot2::theme(plot.margin = ggplot2::margin(5.5, 16, 5.5, 5.5))
}

note_idle_symbols <- function(given, Peaks, Peaks2) {
  of_marked <- c("col_peak2", "shape_peak2", "tol")
  if (is.null(Peaks)) {
    idle <- c("col_peak", "shape_peak", of_marked)
    note_idle(intersect(idle, given), "`Peaks` is NULL")
  } else if (is.null(Peaks2)) {
    note_idle(intersect(of_marked, given), "`Peaks2` is NULL")
  }
}

as_points <- function(object, name) {
  is_object <- is_mass_object(object, "AbstractMassObject")
  if (!is_object || length(object@mass) != length(object@intensity)) {
    abort_argument(
      name,
      "a MassSpectrum or MassPeaks object with an intensity for each mass",
      object
    )
  }
  data.frame(mass = object@mass, intensity = object@intensity)
}

check_colour <- function(x, name = deparse(substitute(x))) {
  channels <- if (length(x) == 1 && is.atomic(x)) {
    tryCatch(grDevices::col2rgb(x), condition = function(condition) NULL)
  }
  if (is.null(channels)) abort_argument(name, "a colour", x)
  x
}

check_shape <- function(x, name = deparse(substitute(x))) {
  if (is.character(x)) {
    check_string(x, name)
  } else {
    check_count(x, min = 0, max = 127, name = name)
  }
}
