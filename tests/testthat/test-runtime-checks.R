test_that("a refusal names the argument, what is needed and what was found", {
  width <- -2
  expect_refusal(check_number(width, min = 0), "`width` must be a finite number that is at least 0, not -2")
  expect_refusal(check_count(1.5, max = 1e4, name = "n"), "`n` must be a whole number from 1 to 10,000, not 1.5")
  expect_refusal(check_flag(NA, "on"), "`on` must be TRUE or FALSE, not NA")
  expect_refusal(check_choice("{x}", c("a", "b"), "m"), "one of \"a\", \"b\", not \"\\{x\\}\"")
  expect_refusal(check_range(c(2, 1), name = "r"), "`r` must run upwards")
})

test_that("no odd value passes for a number", {
  for (value in list(NULL, NA, NaN, Inf, "1", 1:2, list(1), sum, factor(1), 1i)) {
    expect_refusal(check_number(value), "`value`")
    expect_refusal(check_count(value), "`value`")
  }
})

test_that("choices match as in match.arg", {
  expect_identical(check_choice(c("up", "down"), c("up", "down")), "up")
  expect_identical(check_choice("d", c("up", "down")), "down")
})

test_that("tables of any numeric kind become double matrices", {
  expected <- cbind(a = c(1, 0), b = c(0, 2))
  expect_equal(check_matrix(data.frame(a = c(TRUE, FALSE), b = c(0L, 2L))), expected)
  expect_equal(check_matrix(Matrix::Matrix(expected, sparse = TRUE, doDiag = FALSE)), expected)
  expect_refusal(check_matrix(iris), "`iris` must be numeric.*Species")
  expect_refusal(check_matrix(expected[0, ]), "at least one row")
})

test_that("labels lose unused levels and may not be missing", {
  expect_identical(check_labels(factor(c("b", "a"), c("b", "z", "a")), 2), factor(c("b", "a"), c("b", "a")))
  expect_refusal(check_labels(c(1, NaN, 2), 3), "no label for sample 2")
})
