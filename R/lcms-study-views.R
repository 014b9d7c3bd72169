#' The table of an LC-MS study, and its figures
#'
#' `study_areas()` turns the table round for [train_classifier()] and the selectors. `plot_drift()` shows by how much
#' each run's times were moved. `plot_peak()` shows the raw signal of one row in every run, on the corrected clock, with
#' a dashed line where the peak was recovered.
#'
#' @param study The result of [cdf.to.ftr()].
#' @param row The number of a row of its table.
#' @param folder Where its runs are, if they have been moved since.
#'
#' @return `study_areas()` returns `final.ftrs` as [align_features()] returns its areas: a row for each file, a column
#'   for each feature, named by its m/z, and the attribute `features`. The others return a ggplot.
#' @family LC-MS functions
#' @inherit cdf.to.ftr examples
#' @export
study_areas <- function(study) {
  check_supplied()
  table <- check_study(study)$final.ftrs
  areas <- table[, -descriptors, drop = FALSE]
  as_area_matrix(
    t(areas),
    colnames(areas),
    unname(table[, 1]),
    unname(table[, 2]),
    as.integer(rowSums(areas > 0))
  )
}

check_study <- function(study) {
  if (!isTRUE(tryCatch(is_whole_study(study), error = function(error) FALSE))) {
    abort_argument("study", "the result of cdf.to.ftr()", study)
  }
  study
}

is_whole_study <- function(study) {
  table <- study$final.ftrs
  rows_of <- function(tables) {
    vapply(tables, nrow, integer(1), USE.NAMES = FALSE)
  }
  rows <- lapply(study[c("features", "features2")], rows_of)
  aligned <- study$aligned.ftrs
  runs <- ncol(table) - length(descriptors)
  all(
    is.double(table) && all(is.finite(table)) && !is.null(colnames(table)),
    is.double(aligned) && identical(dim(aligned), dim(table)),
    length(rows[[1]]) == runs && identical(rows[[1]], rows[[2]]),
    is_number(study$align.mz.tol + study$align.chr.tol + study$mz.tol)
  )
}

#' @rdname study_areas
#' @export
plot_drift <- function(study) {
  check_supplied()
  check_study(study)
  draw_drift(study$features, study$features2)
}

# More runs than this get no legend.
most_named_runs <- 16

compact_legend <- function() {
  ggplot2::theme(
    legend.key.height = ggplot2::unit(0.7, "lines"),
    legend.spacing.y = ggplot2::unit(0, "lines")
  )
}

run_factor <- function(names, each) {
  names <- make.unique(names_or_numbers(names, "run ", length(each)))
  factor(rep(names, each), names)
}

# `own` and `corrected` have each run's table on either clock, in the same order.
draw_drift <- function(own, corrected, colours = NULL) {
  times <- function(tables) {
    unlist(lapply(tables, function(table) table[, 2]), use.names = FALSE)
  }
  run <- run_factor(names(own), vapply(own, nrow, integer(1)))
  points <- data.frame(
    time = as.double(times(own)),
    shift = as.double(times(corrected) - times(own)),
    run
  )
  mapping <- ggplot2::aes(.data$time, .data$shift, colour = .data$run)
  colour_scale <- if (!is.null(colours)) {
    ggplot2::scale_colour_manual(values = rep_len(colours, length(own)))
  }
  ggplot2::ggplot(points, mapping) +
    ggplot2::geom_line(show.legend = length(own) <= most_named_runs) +
    colour_scale +
    ggplot2::labs(
      x = "The run's own retention time (s)",
      y = "Added to it (s)",
      colour = "Run"
    ) +
    ggplot2::theme_bw() +
    compact_legend()
}

#' @rdname study_areas
#' @export
plot_peak <- function(study, row, folder = attr(study, "folder")) {
  check_supplied()
  table <- check_study(study)$final.ftrs
  if (!nrow(table)) abort("The table of `study` has no rows.")
  row <- check_count(row, max = nrow(table))
  files <- colnames(table)[-descriptors]
  traces <- row_chromatograms(study, row, file.path(check_string(folder), files))

  counts <- vapply(traces, function(trace) length(trace[[1]]), integer(1))
  states <- c(found = "solid", recovered = "dashed", absent = "dotted")
  was_gap <- study$aligned.ftrs[row, -descriptors] == 0
  is_gap <- table[row, -descriptors] == 0
  state <- names(states)[1 + was_gap + is_gap]
  points <- data.frame(
    time = unlist(lapply(traces, `[[`, 1)),
    intensity = unlist(lapply(traces, `[[`, 2)),
    run = run_factor(files, counts),
    state = factor(rep(state, counts), names(states))
  )
  is_near <- abs(points$time - table[row, 2]) <= peak_reach(study, row)
  mapping <- ggplot2::aes(
    .data$time,
    .data$intensity,
    colour = .data$run,
    linetype = .data$state
  )
  ggplot2::ggplot(points[is_near, ], mapping) +
    ggplot2::geom_vline(xintercept = table[row, 2], colour = "grey70") +
    ggplot2::geom_line() +
    ggplot2::scale_linetype_manual("Peak", values = states[names(states) %in% state]) +
    ggplot2::scale_colour_discrete(
      "Run",
      guide = if (length(files) > most_named_runs) "none" else "legend"
    ) +
    ggplot2::labs(
      x = "Corrected retention time (s)",
      y = "Intensity",
      subtitle = sprintf("Row %d: m/z %.4f at %.0f s", row, table[row, 1], table[row, 2])
    ) +
    ggplot2::theme_bw() +
    compact_legend()
}

# The corrected times and the intensities of each run, within the m/z of a row.
row_chromatograms <- function(study, row, files) {
  runs <- as_runs(check_paths(files), attr(study, "polarity"))
  tolerance <- max(study$align.mz.tol, study$mz.tol / 2)
  mz_range <- unname(study$final.ftrs[row, 3:4] * (1 + c(-1, 1) * tolerance))
  both_clocks <- function(own, corrected) list(own[, 2], corrected[, 2])
  clocks <- unname(Map(both_clocks, study$features, study$features2))
  job <- new_job("Reading the runs")
  suppressMessages(rust_chromatograms(runs, clocks, mz_range, job))
}

# How far to either side of a row its peaks reach, in seconds.
peak_reach <- function(study, row) {
  place <- study$final.ftrs[row, descriptors]
  widths <- lapply(study$features2, function(table) {
    is_ion <- table[, 1] >= place[[3]] & table[, 1] <= place[[4]]
    table[is_ion & abs(table[, 2] - place[[2]]) <= study$align.chr.tol, 3:4]
  })
  usual_width <- stats::median(unlist(widths), na.rm = TRUE)
  max(2 * study$align.chr.tol, 5 * usual_width, na.rm = TRUE)
}
