test_that("each layer shows only what is in the window", {
  plot <- PlotSpectra(spectrum(1:100, 1:100), c(60, 20), peak_list(c(10, 30, 50.2)), c("mz_50", "90", "?"), tol = 0.5)
  expect_equal(ggplot2::layer_data(plot, 1)$x, 20:60)
  expect_equal(ggplot2::layer_data(plot, 2)$x, c(30, 50.2))
  expect_equal(ggplot2::layer_data(plot, 3)$x, 50.2)
  expect_equal(ggplot2::layer_data(plot, 4)$xintercept, 50)
  expect_length(PlotSpectra(sera[[1]])$layers, 1)
})

test_that("a selected mass finds its peak although names keep only 15 digits", {
  expect_length(PlotSpectra(sera[[1]], Peaks = peak_list(1e4 / 3), Peaks2 = as.character(1e4 / 3))$layers, 4)
})

test_that("bad input is refused before anything is drawn", {
  expect_refusal(PlotSpectra(sera), "`SpectralData`")
  expect_refusal(PlotSpectra(sera[[1]], absx = 1), "`absx`")
  expect_refusal(PlotSpectra(sera[[1]], col_spec = "plaid"), "`col_spec` must be a colour")
})
