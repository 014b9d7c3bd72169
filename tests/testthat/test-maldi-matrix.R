test_that("the matrix of peak lists is MALDIquant's, scaled by row", {
  peaks <- find_peaks(process(sera))
  expected <- MALDIquant::intensityMatrix(peaks)
  expect_equal(build_XY_from_peaks(peaks, 1:4, "none"), list(X = expected, Y = 1:4))
  scaled <- expected / apply(expected, 1, max, na.rm = TRUE)
  expect_equal(build_XY_from_peaks(peaks, 1:4)$X, scaled)

  sparse <- build_XY_from_peaks(peaks, 1:4, sparse = TRUE, name_cols = TRUE, name_digits = 1)$X
  expect_s4_class(sparse, "dgCMatrix")
  expect_identical(sparse@x, scaled[!is.na(scaled)])
  expect_identical(colnames(sparse), sprintf("mz_%.1f", attr(expected, "mass")))
})

test_that("vectors and tables are lined up by name", {
  expected <- rbind(u = c(`10` = 1, `20` = 0.5, `30` = 0), v = c(0, 0.25, 1))
  vectors <- list(u = c(`20` = 2, `10` = 4), v = c(`20` = 1, `30` = 4))
  tables <- lapply(vectors, function(row) data.frame(mass = as.numeric(names(row)), intensity = row))
  for (input in list(vectors, tables, 3 * expected, as.data.frame(expected))) {
    expect_identical(build_XY_from_peaks(input, 1:2)$X, expected)
  }
  expect_identical(as.matrix(build_XY_from_peaks(vectors, 1:2, sparse = TRUE)$X), expected)
  expect_refusal(build_XY_from_peaks(list(1:2, 1:3), 1:2), "equally long")
  expect_refusal(build_XY_from_peaks(vectors, 1:3), "3 labels for 2 samples")
})

test_that("matching takes the nearest peak, retries, scales, and fills last", {
  peaks <- list(peak_list(c(99, 101, 203, 900), c(2, 3, 8, 99)), peak_list(209, 5), peak_list(numeric()))
  expect_identical(
    build_X_from_peaks_fast(peaks, c("mz_200", "100", "200"), noMatch = NA),
    cbind(`100` = c(0.25, NA, NA), `200` = c(1, 1, NA))
  )
  expect_equal(c(build_X_from_peaks_fast(peaks, 200, normalize = FALSE, bump_if_empty = FALSE)), c(8, 0, 0))
  expect_refusal(build_X_from_peaks_fast(peaks, c(1, NA)), "`moz` has values that are no m/z")
  expect_refusal(build_X_from_peaks_fast(sera, 200), "must be a MassPeaks")
})
