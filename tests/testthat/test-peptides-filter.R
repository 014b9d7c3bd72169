ms <- profiles(
  c(1, 40, 90, 8, 2),
  c(95, 40, 90, 8, 2),
  c(0, 40, 90, 8, 45),
  c(1, 40, 90, 0, 2),
  c(1, 4, 10, 8, 2),
  c(1, 40, 90, 8, 2),
  charge = c(2, 2, 2, 2, 2, 9)
)
kept <- filterMS(ms, 2:4, bord_ratio = 0.5, min_inten = 10)

test_that("each criterion removes its compound", {
  failing <- lapply(kept$cmp_by_crit, function(met) setdiff(1:6, met$mtoz))
  expect_equal(failing, list(c1 = 2, c2 = 2:3, c3 = 4, c4 = 5, c5 = 6))
  expect_equal(kept$msDatObj$mtoz, 1)
  expect_output(print(summary(kept)), "All five: +1")
})

test_that("fractions outside the region and the border play no part", {
  expect_equal(filterMS(ms, 2:4, c(0, 1), 0.5, 10)$msDatObj$mtoz, 1:2)
  expect_equal(filterMS(ms, 2:4, "none", 0.5, 10, Inf)$msDatObj$mtoz, c(1:3, 6))
  expect_refusal(filterMS(ms, 2:4, -1), "`border`")
})

test_that("the rightmost of equal maxima is the peak", {
  twins <- profiles(c(9, 0, 9, 1), c(0, 9, 1, 9))
  expect_equal(filterMS(twins, 2:3, bord_ratio = 2, min_inten = 0)$msDatObj$mtoz, 1)
})

test_that("the plot counts the failures, and an empty result warns", {
  removed <- plot(kept)$data
  expect_equal(removed$compounds, c(1, 1, 0, 0, 0, 0, 1, 1, 1, 1))
  expect_warning(empty <- filterMS(ms, 2:4), "No compound")
  expect_output(print(summary(empty)), "All five: +0")
})
