mz <- 100 + 7 * 1:60
time <- seq(30, 600, length.out = 60)

test_that("the shift is the smooth of the pairs', as ksmooth gives it, and constant beyond them", {
  own <- time + 6 * sin(time / 150) + 3
  template <- features_at(c(mz, 900, 950, 960), c(time, 1, 2, 3))
  run <- features_at(c(mz * (1 + 2e-6), 800, 810), c(own, 5, 700))
  adjusted <- adjust.time(list(late = run[62:1, ], template = template), mz.tol = 1e-5, chr.tol = 20)
  shift <- stats::ksmooth(own, time - own, "normal", diff(range(own)) / 5, x.points = own)$y
  expect_equal(adjusted$late[, "pos"], run[, "pos"] + shift[c(1:60, 1, 60)])
  expect_identical(adjusted$template[, 1:5], template)
  expect_identical(unname(adjusted$late[, 6:7]), cbind(1, 1:62 + 0))
  expect_identical(adjusted$template[1:60, 7], adjusted$late[1:60, 7])
})

test_that("a run with few pairs, an empty one and a single one keep their times", {
  few <- features_at(mz[1:19], time[1:19] + 2)
  runs <- list(features_at(mz, time), few, few[0, ])
  expect_warning(adjusted <- adjust.time(runs, 1e-5, 20), "fewer than 20.*\"run 2\", \"run 3\"")
  expect_identical(adjusted[[2]][, 1:5], few)
  expect_identical(dim(adjusted[[3]]), c(0L, 7L))
  expect_identical(expect_silent(adjust.time(list(few)))[[1]][, 1:5], few)
  expect_refusal(adjust.time(runs, colors = "no colour"), "`colors`")
})

test_that("tolerances are estimated from how the same features scatter", {
  withr::local_seed(1)
  ions <- runif(2500, 100, 400)
  times <- runif(5000, 0, 600)
  runs <- lapply(1:4, function(run) features_at(ions * (1 + rnorm(5000, 0, 2e-6)), times + rnorm(5000, 0, 4)))
  found <- feature.align(runs)
  expect_true(found$mz.tol > 4e-6 && found$mz.tol < 2e-5 && found$chr.tol > 10 && found$chr.tol < 60)
  expect_gt(mean(rowSums(found$aligned.ftrs[, -(1:4)] > 0) == 4), 0.95)
  said <- capture_warnings(usual <- feature.align(list(features_at(100, 5), features_at(100, 6))))
  expect_match(said, "tell no tolerance")
  expect_identical(usual[c("mz.tol", "chr.tol")], list(mz.tol = 1e-5, chr.tol = 10))
})

test_that("a row has the sum of each run's areas and the median of its times", {
  runs <- list(features_at(c(200, 200.0002, 300), c(50, 54, 9), 1:3), features_at(c(200.0004, 500), c(55, 9), 10))
  found <- feature.align(runs, mz.tol = 1e-5, chr.tol = 10)
  row <- c(mz = 200.0002, chr = 53, min.mz = 200, max.mz = 200.0004)
  expect_equal(found$aligned.ftrs, t(c(row, "exp 1" = 3, "exp 2" = 10)))
  expect_equal(found$pk.times, t(c(row, "exp 1" = 52, "exp 2" = 55)))
  all <- feature.align(runs, 1, 1e-5, 10)
  expect_identical(unname(cbind(all$aligned.ftrs[-1, 6], all$pk.times[-1, 6])), cbind(c(0, 10), c(NA, 9)))
  expect_warning(expect_identical(nrow(feature.align(runs, 3, 1e-5, 10)$pk.times), 0L), "no rows")
  expect_refusal(feature.align(runs[1]), "`features`.*2 or more")
})

test_that("no area is lost, and a feature between two isomers does not join them", {
  withr::local_seed(1)
  runs <- lapply(1:8, function(run) features_at(250, c(200, 218, if (run == 1) 209.3)))
  expect_identical(nrow(feature.align(runs, 2, 1e-5, 10)$aligned.ftrs), 2L)
  for (trial in 1:20) {
    runs <- lapply(1:3, function(run) features_at(runif(40, 100, 100.02), runif(40, 0, 100), runif(40)))
    table <- feature.align(runs, 1, 10^runif(1, -6, -4), runif(1, 1, 30))$aligned.ftrs
    expect_equal(unname(colSums(table[, 5:7, drop = FALSE])), vapply(runs, function(run) sum(run[, 5]), numeric(1)))
  }
})
