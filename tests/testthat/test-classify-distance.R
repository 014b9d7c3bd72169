test_that("distances and neighbours agree with dist()", {
  x <- planted(1, c(10, 10), columns = 19)$x
  codes <- c(euclidean = 2, manhattan = 1, maximum = 0, canberra = -1, minkowski = 3)
  for (method in names(codes)) {
    expected <- unname(as.matrix(dist(x, method, p = 3)))
    expect_equal(calculate_distance(x[1, ], x[2, ], NULL, codes[[method]]), expected[1, 2])
    expect_identical(fast_find_neighbors(x, NULL, codes[[method]], 4), t(apply(expected, 1, order))[, 2:5])
  }
})

test_that("nominal positions count only where the metric has a place for them", {
  distance <- function(code) calculate_distance(c("1", "red", "2"), c("4", "blue", "6"), 2, code)
  expect_equal(vapply(c(2, -2, -3), distance, 0), c(5, 1, sqrt(26)))
  wide <- data.frame(a = c(0, 1000, 400), b = c(0, 0, 1), kind = c("u", "u", "v"))
  expect_identical(fast_find_neighbors(wide, 3, -3, 1)[1, ], 2L)
  expect_identical(fast_find_neighbors(wide, 3, 2, 1)[1, ], 3L)
})

test_that("bad input is refused", {
  expect_refusal(calculate_distance(1:2, 1:3, NULL, 2), "2 values and `y` has 3")
  expect_refusal(calculate_distance(1, 2, NULL, 0.5), "`p_code`")
  expect_refusal(calculate_distance(c(1, NA), 1:2, NULL, 2), "must be present")
  expect_refusal(fast_find_neighbors(iris, NULL, 2, 3), "finite numbers.*position 5")
  expect_refusal(fast_find_neighbors(iris, 6, 2, 3), "`nominal_indices`")
  expect_refusal(fast_find_neighbors(iris, 5, 2, 150), "`k` must be less than the 150 rows")
})
