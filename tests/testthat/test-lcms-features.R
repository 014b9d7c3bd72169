time <- 1:300
two_peaks <- cbind(250, time, bi_gaussian(time, 100.3, 4, 8, 1e6) + bi_gaussian(time, 140.2, 5, 5, 5e5), 1)

test_that("each model separates two peaks", {
  for (method in c("moment", "EM")) {
    found <- prof.to.features(two_peaks, estim.method = method)
    expect_lt(max(abs(found[, 2:4] - rbind(c(100.3, 4, 8), c(140.2, 5, 5)))), 1)
    expect_equal(found[, "area"], c(1e6, 5e5), tolerance = 0.02)
  }
  symmetric <- cbind(250, time, bi_gaussian(time, 100.3, 6, 6, 1e6) + bi_gaussian(time, 135, 5, 5, 5e5), 1)
  found <- prof.to.features(symmetric, shape.model = "Gaussian")
  expect_equal(unname(found[, -1]), rbind(c(100.3, 6, 6, 1e6), c(135, 5, 5, 5e5)), tolerance = 0.005)
})

test_that("simulated peaks that tail and overlap are found, with their areas", {
  simulated <- simulate_lcms_runs(compounds = 200, seed = 1)
  profile <- proc.cdf(as_run_file(simulated$runs[[1]]))
  for (method in c("moment", "EM")) {
    found <- prof.to.features(profile, estim.method = method)
    row <- match_planted(simulated$peaks, found)
    expect_gt(mean(!is.na(row)), 0.95)
    expect_gt(sum(!is.na(row)) / nrow(found), 0.95)
    expect_lt(median(abs(found[row, "area"] / simulated$peaks$area - 1), na.rm = TRUE), 0.02)
  }
  expect_identical(
    withr::with_options(list(ferrospec.threads = 1), prof.to.features(profile)), prof.to.features(profile)
  )
})

test_that("a short trace is summed over the scans, and the order of rows is free", {
  a <- rbind(two_peaks, cbind(100, c(1, 2, 5), c(30, 60, 30), 7))
  found <- prof.to.features(a[rev(seq_len(nrow(a))), ])
  expect_equal(unname(found[1, ]), c(100, 2, sd(c(1, 2, 5)), sd(c(1, 2, 5)), 210))
  expect_identical(found[-1, ], prof.to.features(two_peaks))
})

test_that("odd traces cost no other its features", {
  withr::local_seed(1)
  odd <- do.call(rbind, lapply(2:200, function(group) {
    at <- sort(sample(time, sample(40, 1)))
    cbind(300 + group, at, sample(c(0, 1e-300, 1e-4, 7, 1e9, 1e300), length(at), TRUE, runif(6)^4), group)
  }))
  for (model in list(list(), list(estim.method = "EM"), list(shape.model = "Gaussian"))) {
    found <- suppressMessages(do.call(prof.to.features, c(list(rbind(two_peaks, odd)), model)))
    expect_true(all(is.finite(found)))
    expect_identical(found[found[, "mz"] == 250, ], do.call(prof.to.features, c(list(two_peaks), model)))
  }
})

test_that("bad input is refused, and no features are still a matrix", {
  expect_equal(dim(prof.to.features(two_peaks[0, ])), c(0, 5))
  expect_refusal(prof.to.features(two_peaks[, 1:3]), "4 columns")
  expect_refusal(prof.to.features(replace(two_peaks, 605, NA)), "NA in row 5")
  expect_refusal(prof.to.features(replace(two_peaks, 605, -1)), "negative intensity in row 5")
  expect_refusal(prof.to.features(two_peaks, sd.cut = 2:1), "`sd.cut`")
  expect_refusal(prof.to.features(two_peaks, min.bw = 9, max.bw = 3), "`min.bw`")
})

test_that("the plotted sum runs through the points", {
  total <- ggplot2::layer_data(plot_eic(two_peaks, 250, prof.to.features(two_peaks, estim.method = "EM")), 2)
  expect_lt(max(abs(approx(total$x, total$y, time)$y - two_peaks[, 3])), 0.03 * max(two_peaks[, 3]))
})

test_that("the map of features draws the largest last", {
  features <- prof.to.features(two_peaks)
  largest_first <- features[order(-features[, "area"]), ]
  expect_equal(plot_features(largest_first)$data$area, sort(unname(features[, "area"])))
})
