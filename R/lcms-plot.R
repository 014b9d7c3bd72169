#' Plot an ion trace with the peaks that were fitted to it
#'
#' Shows whether to trust a feature: the sum of the fitted peaks should run through the points.
#'
#' @param a The result of [proc.cdf()].
#' @param mz The m/z of a feature. The trace with the point nearest to it is drawn.
#' @param features The result of [prof.to.features()] for `a`. Pass it if you have it, or used other settings.
#'
#' @return A ggplot of the trace's points, each fitted peak, and their sum.
#' @family LC-MS functions
#' @examples
#' simulated <- simulate_lcms_runs(seed = 1)
#' profile <- proc.cdf(write_spectra(simulated$runs[[1]], tempfile(fileext = ".mzML")))
#' plot_eic(profile, mz = simulated$peaks$mz[5])
#' @export
plot_eic <- function(a, mz, features = prof.to.features(a)) {
  check_supplied()
  a <- check_columns(a, 4, "m/z, time, intensity and group")
  if (!nrow(a)) abort("`a` has no trace.")
  nearest <- which.min(abs(a[, 1] - check_number(mz)))
  trace <- a[a[, 4] == a[nearest, 4], , drop = FALSE]
  ends <- range(trace[, 1])
  features <- check_features(features)
  is_own <- features[, 1] >= ends[[1]] & features[, 1] <= ends[[2]]
  own <- features[is_own, , drop = FALSE]
  own <- own[order(own[, 2]), , drop = FALSE]

  even_times <- seq(min(trace[, 2]), max(trace[, 2]), length.out = 500)
  time <- sort(c(even_times, own[, 2]))
  curves <- rust_feature_curves(own, time)
  labels <- make.unique(sprintf("%.1f s, area %.3g", own[, 2], own[, 5]))
  peaks <- data.frame(
    time = rep(time, nrow(own)),
    intensity = c(curves[, seq_len(nrow(own))]),
    peak = factor(rep(labels, each = length(time)), labels)
  )
  measured <- data.frame(time = trace[, 2], intensity = trace[, 3])
  fitted <- data.frame(time, intensity = curves[, ncol(curves)])
  ggplot2::ggplot(measured, ggplot2::aes(.data$time, .data$intensity)) +
    ggplot2::geom_area(
      ggplot2::aes(fill = .data$peak),
      peaks,
      position = "identity",
      alpha = 0.4
    ) +
    ggplot2::geom_line(data = fitted) +
    ggplot2::geom_point(size = 0.8) +
    ggplot2::labs(
      x = "Retention time (s)",
      y = "Intensity",
      fill = "Fitted peak",
      subtitle = sprintf("m/z %.5f to %.5f", ends[[1]], ends[[2]])
    ) +
    ggplot2::theme_bw()
}

plot_traces <- function(profile) {
  first <- !duplicated(profile[, "group"])
  last <- !duplicated(profile[, "group"], fromLast = TRUE)
  traces <- data.frame(
    mz = profile[first, "mz"],
    start = profile[first, "time"],
    end = profile[last, "time"]
  )
  # Thousands of opaque traces would merge into a black block.
  opacity <- max(0.05, min(1, 400 / nrow(traces)))
  mapping <- ggplot2::aes(.data$start, .data$mz, xend = .data$end, yend = .data$mz)
  ggplot2::ggplot(traces, mapping) +
    ggplot2::geom_segment(linewidth = 0.3, alpha = opacity) +
    ggplot2::labs(
      x = "Retention time (s)",
      y = "m/z",
      subtitle = count_of(nrow(traces), "trace")
    ) +
    ggplot2::theme_bw()
}

# The largest features are drawn last and darkest.
plot_features <- function(features) {
  by_area <- as.data.frame(features)[order(features[, "area"]), ]
  mapping <- ggplot2::aes(.data$pos, .data$mz, colour = log10(.data$area))
  widths <- ggplot2::aes(xmin = .data$pos - .data$sd1, xmax = .data$pos + .data$sd2)
  ggplot2::ggplot(by_area, mapping) +
    ggplot2::geom_linerange(widths, linewidth = 0.3) +
    ggplot2::geom_point(size = 0.8) +
    ggplot2::scale_colour_viridis_c(end = 0.9, direction = -1) +
    ggplot2::labs(
      x = "Retention time (s)",
      y = "m/z",
      colour = "log10 area",
      subtitle = count_of(nrow(features), "feature")
    ) +
    ggplot2::theme_bw()
}
