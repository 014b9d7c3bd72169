# A check of spectra in sentences, in a figure and in a report.

verdict_colours <- c(good = "#A6CEE3", doubtful = "#E69F00", failed = "#B2182B")

is_whole_check <- function(x) {
  columns <- c("name", "verdict", "reason", "signal", "peaks", origin_columns)
  is.data.frame(x) && all(columns %in% names(x)) && nrow(x) > 0 &&
    all(x$verdict %in% names(verdict_colours))
}

open_check <- function(x, name) {
  if (!is_whole_check(x)) {
    abort("`", name, "` must have some rows of check_spectra(), with all their columns.")
  }
  class(x) <- "data.frame"
  x$verdict <- factor(x$verdict, names(verdict_colours))
  x$label <- bench_names(x, TRUE)
  x
}

describe_check <- function(check) {
  counts <- table(check$verdict)
  counts <- paste(plain(counts), names(counts))[counts > 0]
  paste0(count_spectra(nrow(check)), ": ", toString(counts), ".")
}

# Those that are not good, the failed first.
tabulate_doubts <- function(check) {
  doubts <- check[check$verdict != "good", ]
  doubts <- doubts[order(doubts$verdict, decreasing = TRUE, method = "radix"), ]
  data.frame(
    Spectrum = doubts$label,
    Verdict = as.character(doubts$verdict),
    Reason = doubts$reason
  )
}

# The row and the column of each spot such as "B12", or NA.
plate_places <- function(spots) {
  pattern <- "^(?:[0-9]+_)?([A-Za-z]{1,2})[:_ -]?([0-9]{1,2})(?:[:_].*)?$"
  is_spot <- grepl(pattern, spots, perl = TRUE)
  part <- function(which) replace(sub(pattern, which, spots, perl = TRUE), !is_spot, NA)

  rows <- c(LETTERS, paste0("A", LETTERS))
  data.frame(row = match(toupper(part("\\1")), rows), column = as.integer(part("\\2")))
}

# Where a spot recurs, the first level of folders that tells its spectra apart
# names the plates. NULL if there is none.
plate_folders <- function(files, spots, most = 12) {
  if (!anyDuplicated(spots) || anyNA(files)) return(NULL)

  paths <- strsplit(files, "[/\\\\]")
  for (depth in seq_len(min(lengths(paths)) - 1)) {
    folders <- vapply(paths, `[[`, character(1), depth)
    if (length(unique(folders)) > most) break
    if (!anyDuplicated(paste(folders, spots))) return(folders)
  }
  NULL
}

plot_check <- function(check) {
  places <- plate_places(check$spot)
  is_placed <- !is.na(places$row)
  if (2 * sum(is_placed) < nrow(check)) return(plot_signals(check))
  plot_plate(cbind(check, places)[is_placed, ], sum(!is_placed))
}

verdict_scale <- function() {
  ggplot2::scale_fill_manual(NULL, values = verdict_colours, drop = FALSE)
}

# The worst of a spot's spectra is drawn last.
plot_plate <- function(spots, unplaced) {
  place <- paste(spots$row, spots$column)
  spots$plate <- plate_folders(spots$file, place)
  is_shared <- anyDuplicated(paste(spots$plate, place)) > 0
  spots <- spots[order(spots$verdict), ]

  size <- c(max(spots$row, 4), max(spots$column, 6))
  wells <- expand.grid(row = seq_len(size[[1]]), column = seq_len(size[[2]]))
  plates <- max(1, length(unique(spots$plate)))
  step <- ceiling(size * sqrt(plates) / c(24, 30))
  rows <- seq(1, size[[1]], step[[1]])
  notes <- c(
    if (is_shared) "A spot with several spectra shows its worst.",
    if (unplaced) paste("Without a known spot:", paste0(count_spectra(unplaced), "."))
  )

  ggplot2::ggplot(spots, ggplot2::aes(.data$column, .data$row)) +
    ggplot2::geom_tile(data = wells, fill = "grey95", width = 0.86, height = 0.86) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$verdict), width = 0.86, height = 0.86) +
    ggplot2::geom_point(data = spots[spots$verdict == "failed", ], shape = 4, colour = "white") +
    list(if (plates > 1) ggplot2::facet_wrap("plate")) +
    verdict_scale() +
    ggplot2::scale_x_continuous(NULL, seq(1, size[[2]], step[[2]]), position = "top", expand = c(0, 0.1)) +
    ggplot2::scale_y_reverse(NULL, rows, labels = c(LETTERS, paste0("A", LETTERS))[rows], expand = c(0, 0.1)) +
    ggplot2::coord_equal() +
    ggplot2::labs(caption = if (length(notes)) paste(notes, collapse = " ")) +
    ggplot2::theme_minimal() +
    ggplot2::theme(panel.grid = ggplot2::element_blank(), strip.placement = "outside")
}

# What has no measure lies on the lower edge.
plot_signals <- function(check) {
  has_signal <- !all(is.na(check$signal))
  check$position <- seq_len(nrow(check))
  heights <- log10(pmax(if (has_signal) check$signal else check$peaks, 1))
  check$height <- replace(heights, is.na(heights), -Inf)
  check <- check[order(check$verdict), ]

  named <- utils::tail(check[check$verdict != "good", ], 30)
  mapping <- ggplot2::aes(.data$position, .data$height)
  breaks <- log10(c(1, 3) * rep(10^(0:6), each = 2))
  ggplot2::ggplot(check, mapping) +
    ggplot2::geom_point(ggplot2::aes(fill = .data$verdict), shape = 21, stroke = 0.2, size = 2.2) +
    ggplot2::geom_text(
      ggplot2::aes(label = shorten(.data$label, 24)),
      named[rev(seq_len(nrow(named))), ],
      size = 2.8,
      vjust = -0.9,
      check_overlap = TRUE
    ) +
    verdict_scale() +
    ggplot2::scale_x_continuous("Spectrum, in the order of reading", whole_breaks, expand = c(0.07, 0)) +
    ggplot2::scale_y_continuous(
      if (has_signal) "Signal over noise" else "Peaks",
      breaks,
      labels = plain(round(10^breaks)),
      expand = c(0.1, 0)
    ) +
    ggplot2::expand_limits(y = median_of(c(heights, 1)) + c(-0.4, 0.4)) +
    ggplot2::coord_cartesian(clip = "off") +
    ggplot2::theme_bw()
}

check_report_sections <- function(check) {
  doubts <- tabulate_doubts(check)
  failed <- sum(check$verdict == "failed")
  advice <- c(
    if (failed) "Failed spectra hold nothing to judge, and should be measured again.",
    if (nrow(doubts) > failed) "Doubtful ones can be used, but deserve a look."
  )

  figure <- plot_check(check)
  c(
    report_lead(c(describe_check(check), advice), NULL),
    html_figure(figure, "The verdict on each spectrum", if (is.null(figure$data$plate)) 5 else 7),
    if (nrow(doubts)) html_section("Failed and doubtful", character(), html_table(doubts)),
    html_section("How they were judged", c(how_judged, report_signature()))
  )
}

how_judged <- c(
  paste(
    "A spectrum fails if it cannot be read, is flat, or is an empty spot: its tenth-best peak",
    "is hardly four times the noise, and none is tall. A mass spectrum is weak with fewer than",
    "five peaks of ten times the noise."
  ),
  paste(
    "Other spectra are doubtful if they are noisy, saturated or spiked, or lie far from the rest,",
    "which a rare material does too. So is any that disagrees with its replicates."
  )
)
