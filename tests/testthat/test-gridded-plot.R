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
