test_that("the pairs are those of an exhaustive search", {
  withr::local_seed(1)
  x <- data.frame(a = runif(40), b = runif(40), i = 1:40)
  y <- data.frame(a = runif(60), b = runif(60), j = 1:60)
  for (method in c("euclidean", "manhattan")) {
    distances <- as.matrix(dist(rbind(x[1:2], y[1:2]), method))[41:100, 1:40]
    got <- d_left_join(x, y, method = method, max_dist = 0.1, distance_col = "d")
    expect_named(got, c("a.x", "b.x", "i", "a.y", "b.y", "j", "d"))
    expect_equal(got$d[!is.na(got$d)], distances[distances <= 0.1])
    expect_identical(got$i, rep(1:40, pmax(1, colSums(distances <= 0.1))))
  }
})

test_that("types survive, also without a match", {
  y <- data.frame(mass = 5, kind = factor("u"), day = as.Date("2020-01-01"))
  expected <- data.frame(mz = c(5.5, NA), y[c(1, NA), ], row.names = NULL)
  expect_identical(d_left_join(data.frame(mz = c(5.5, NA)), y, c(mz = "mass")), expected)
  expect_identical(dim(d_left_join(y[0, ], y, "mass")), c(0L, 6L))
  expect_refusal(d_left_join(y, y), "only be joined by numbers.*kind")
  expect_refusal(d_left_join(y, iris), "share no column")
})
