test_that("mda and cvp are the importance functions", {
  data <- planted(1)
  expect_identical(SelectionVar(data$x, data$y, "mda", Ntree = 50, nbf = 3), fast_mda(data$x, data$y, 50, 3))
  expect_identical(SelectionVar(data$x, data$y, "cvp", Ntree = 50, NumberCV = 3), fast_cvpvi(data$x, data$y, 3, 50))
})

test_that("balancing does not make noise look important", {
  noise <- planted(2, c(60, 12), markers = 0)
  for (sampling in c("up", "down", "smote")) {
    expect_lt(abs(mean(SelectionVar(noise$x, noise$y, "mda", Sampling = sampling)$all_imp)), 0.003)
  }
})
