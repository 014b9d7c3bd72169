data <- planted(1, c(40, 40, 40))

test_that("importances agree with ranger's", {
  skip_if_not_installed("ranger")
  numeric_y <- drop(data$x[, 4:6] %*% 3:1)
  for (y in list(data$y, numeric_y)) {
    peer <- ranger::ranger(x = data$x, y = y, num.trees = 2000, mtry = 5, min.node.size = 1, importance = "permutation",
                           num.threads = 2, seed = 1)
    expect_equal(fast_mda(data$x, y, ntree = 2000, mtry = 5)$all_imp, peer$variable.importance, tolerance = 0.08)
  }
})

test_that("the markers come first, and false features never appear", {
  for (got in list(fast_mda(data$x, data$y, nbf = 30), fast_cvpvi(data$x, data$y, k = 3, nbf = 30))) {
    expect_setequal(got$sel_moz[1:3], data$markers)
    expect_true(all(got$sel_moz %in% data$moz))
    expect_equal(got$nb_to_sel, floor(20 * (1 - got$pi0) + 1e-9))
  }
  expect_equal(got$cv_varim[, "CV_PerVarImp"], rowMeans(got$fold_varim))
  expect_identical(fast_cvpvi(data$x, data$y, k = 3, nbf = 30, folds_parallel = "FALSE"), got)
})

test_that("each option of the forest has an effect", {
  run <- function(...) fast_mda(data$x, data$y, ntree = 20, ...)$all_imp
  expect_length(
    unique(list(run(), run(mtry = 9), run(sample_fraction = 0.5), run(min_node_size = 30), run(seed = 1))), 5
  )
  expect_true(all(run(min_node_size = 120) == 0))
})

test_that("bad input is refused", {
  expect_refusal(fast_mda(data$x, data$y, ntree = 1e12), "`ntree`.*10,000,000, not 1e\\+12")
  expect_refusal(fast_mda(data$x, data$y[-1]), "119 labels for 120 samples")
  expect_refusal(fast_mda(data$x, rep("a", 120)), "at least 2 classes")
  expect_refusal(fast_mda(data$x, c(NA, 1:119)), "sample 1 has NA")
  expect_refusal(fast_mda(data$x, data$y, mtry = 21), "`mtry`")
  expect_refusal(fast_mda(data$x, data$y, nbf = 2e9), "false features", "ferrospec_error_size")
})
