table <- data.frame(mz = c(5, 5, 7), a = c(2L, 9L, 9L), b = c(4, 0, 11), gap = c(NA, 3, 1))

test_that("averages count zeros, skip NA and never replace a column", {
  twice <- avgSpectra(avgSpectra(table, "mean", c("a", "b")), "mean", c("b", "gap"))
  expect_equal(twice[-(1:4)], data.frame(Average = c(3, 4.5, 10), Average.1 = c(4, 1.5, 6)))
  expect_equal(avgSpectra(table, "sum", c("a", "gap"))$Sum, c(2, 12, 10))
  expect_refusal(avgSpectra(table, "median", c("a", "b")), "`method`")
  expect_refusal(avgSpectra(table, "sum", "a"), "at least 2")
})

test_that("differences are clipped unless negatives are asked for", {
  expect_equal(subSpectra(table, "b", "a", "gap")$gap, c(0, 9, 0))
  expect_equal(subSpectra(table, "b", "a", "gap", showNeg = TRUE)$gap, c(-2, 9, -2))
})

test_that("the first maximum wins", {
  expect_equal(
    as.matrix(find_max(table, "mz", c("a", "b"))), rbind(a = c("Intensity (Max)" = 9, Mass = 5), b = c(11, 7))
  )
  expect_identical(rownames(find_max_set(table, "mz", c("a", "b"))), "b")
})
