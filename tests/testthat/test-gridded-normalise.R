table <- data.frame(mz = c(1.21, 1.28, 1.3, 12.5), a = c(4, 0, 8, 2), b = c(0, 10, 30, 20))
both <- c("a", "b")
scaled <- function(...) unname(as.matrix(normSpectra(table, "mz", ..., spectra_cols = both)[both]))
divided_by <- function(a, b) cbind(table$a / a, table$b / b)

test_that("each method divides by its own measure", {
  expect_equal(scaled("max"), divided_by(8, 30))
  expect_equal(scaled("max_set"), divided_by(30, 30))
  expect_equal(scaled("TIC"), divided_by(14 / 60, 1))
  expect_equal(scaled("rel_TIC"), divided_by(14, 60))
  expect_equal(scaled("RMS"), divided_by(sqrt(84 / 3), sqrt(1400 / 3)))
  expect_equal(scaled("median"), divided_by(4 / 20, 1))
  expect_equal(scaled("stdev", lower = 1, upper = 12.5), divided_by(sd(c(4, 8)), sd(c(10, 30))))
  expect_equal(scaled("custom", 12.5), pmin(divided_by(2, 20), 1))
  expect_equal(scaled("custom_imprecise", "1.2", showHI = TRUE), divided_by(4, 10))
  expect_equal(scaled("quantile"), cbind(c(12, 0, 19, 6), c(0, 6, 19, 12)))
})

test_that("the functions of single methods agree", {
  for (method in c("max", "max_set", "TIC", "rel_TIC", "RMS", "median", "quantile")) {
    expect_equal(get(paste0("norm_", method))(table, "mz", both)$a, scaled(method)[, 1])
  }
  expect_equal(norm_custom(table, "mz", 1.3, both)$a, norm_custimp(table, "mz", "1.30", both)$a)
})

test_that("what cannot be scaled is named", {
  expect_warning(empty <- norm_stdev(table, "mz", spectra_cols = "a"), "\"a\" has no noise")
  expect_true(all(is.na(empty$a)))
  expect_refusal(scaled("custom", 1.21), "\"b\" has no peak")
  expect_refusal(scaled("custom_imprecise", "1"), "\"a\" has 2 peaks")
  expect_refusal(norm_max(transform(table, b = 3), "mz", both), "\"b\" is empty or flat")
  expect_message(scaled("max", norm_mz = 3), "`norm_mz`")
})
