test_that("a thinned line keeps every spike, and the data keep every point", {
  spikes <- seq(77, 2e5, by = 997)
  table <- data.frame(mz = seq_len(2e5), y = replace(numeric(2e5), spikes, spikes))
  drawn <- plotSpectra(table, "mz", "y")
  line <- ggplot2::layer_data(drawn)
  expect_equal(nrow(drawn$data), 2e5)
  expect_lt(nrow(line), 1e4)
  expect_equal(line$x[line$y > 0], spikes)
})

table <- data.frame(mz = 1:9 + 0.5, a = c(0, 9, 1, 5, 0, 0, 0.5, 0, 0), b = 100 * 1:9)
tops <- function(...) {
  panels <- ggplot2::ggplot_build(plotSpectra(table, "mz", c("a", "b"), ...))$layout$panel_params
  vapply(panels, function(panel) panel$y.range[[2]], numeric(1))
}

test_that("the intensity axis is free, shared or given", {
  expect_equal(tops(), 1.1 * c(9, 900))
  expect_equal(tops(intensity_scale = "fixed"), 1.1 * c(900, 900))
  expect_equal(tops(max_I = 50), c(55, 55))
})

test_that("labels follow span, thresh and the format", {
  labels <- function(...) {
    ggplot2::layer_data(plotSpectra(table, "mz", "a", lbls = TRUE, lbl.fmt = "%.1f", ...), 2)$label
  }
  expect_identical(labels(), "2.5")
  expect_identical(labels(span = 3, thresh = 0), c("2.5", "4.5", "7.5"))
  expect_message(plotSpectra(table, "mz", "a", min_mz = -5), "from 1 to 9.5")
  expect_refusal(plotSpectra(table, "mz", c("a", "b"), colours = "red"), "`colours` has 1")
})

test_that("the m/z axis has round breaks, unless a number of ticks is given", {
  wide <- data.frame(mz = seq(53.76, 1100, length.out = 50), y = 1)
  breaks <- function(...) {
    panel <- ggplot2::ggplot_build(plotSpectra(wide, "mz", "y", ...))$layout$panel_params[[1]]
    panel$x$breaks[!is.na(panel$x$breaks)]
  }
  expect_equal(breaks(), seq(200, 1000, by = 200))
  expect_equal(breaks(x_ticks = 100), seq(53.76, 1100, length.out = 100))
})

sticks <- function(mz, height) {
  frame <- data.frame(mz = 100:1100, y = 0)
  frame$y[match(mz, frame$mz)] <- height
  frame
}

drawn_labels <- function(frame, ...) {
  withr::local_pdf(NULL)
  ggplot2::layer_grob(plotSpectra(frame, "mz", "y", lbls = TRUE, ...), 2)[[1]]
}

test_that("of labels that collide, the taller peak keeps its own", {
  text <- drawn_labels(sticks(c(500, 510, 540), c(98, 100, 99)), lbl.fmt = "%.0f")
  expect_identical(text$label, c("510", "540"))
  expect_true(text$check.overlap)
  expect_identical(drawn_labels(sticks(c(500, 512, 524), c(30, 60, 90)), lbl.fmt = "%.0f")$label, "524")
  expect_null(drawn_labels(sticks(500, 0))$label)
})

test_that("no label crosses the frame of a small panel", {
  text <- drawn_labels(sticks(c(103, 600, 1097), c(40, 100, 50)), max_I = 50)
  withr::local_pdf(NULL, width = 2, height = 1)
  grid::pushViewport(grid::viewport(gp = grid::gpar(fontsize = text$gp$fontsize[[1]])))
  inches <- function(size) grid::convertWidth(size, "in", valueOnly = TRUE)
  centre <- inches(text$x)
  half_width <- inches(grid::stringWidth(text$label)) / 2
  top <- grid::convertY(text$y, "in", valueOnly = TRUE) + (1 - text$vjust) * inches(grid::stringHeight(text$label))
  expect_length(centre, 3)
  expect_gt(min(centre - half_width), 0)
  expect_lt(max(centre + half_width), 2)
  expect_lt(max(top), 1)
})

test_that("the legend is laid out as the panels are", {
  drawn <- plotSpectra(cbind(table, c = 1, d = 2), "mz", c("a", "b", "c", "d"))
  legend <- drawn$scales$get_scales("colour")$guide
  settings <- if (is.environment(legend)) legend$params else legend
  expect_equal(settings$ncol, max(ggplot2::ggplot_build(drawn)$layout$layout$COL))
})
