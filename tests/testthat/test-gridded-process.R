raw <- simulate_irregular_spectra(1, 1500, 10, seed = 1)$spectra[[1]]
trace <- function(y) data.frame(x = seq_along(y), y = y)

test_that("Savitzky-Golay derivatives of a polynomial are exact, ends included", {
  t <- 0.5 * (1:20)
  derivative <- function(m) smoothSpectrum(trace(t^3 - 2 * t), "x", "y", "sgolay", p = 4, n = 9, m = m, ts = 0.5)$sg
  expect_equal(lapply(0:3, derivative), list(t^3 - 2 * t, 3 * t^2 - 2, 6 * t, rep(6, 20)))
  expect_refusal(smoothSpectrum(raw, "mass", "Intensity", "sgolay", p = 2, n = 6), "odd")
  expect_refusal(smoothSpectrum(raw, "mass", "Intensity", "mov_avg", n = 1501), "`n`")
})

test_that("the moving average is that of stats::filter()", {
  for (n in 3:4) {
    peer <- stats::filter(raw$Intensity, rep(1 / n, n))
    ours <- smoothSpectrum(raw, "mass", "Intensity", "mov_avg", n = n)
    expect_equal(ours$mov_avg, peer[!is.na(peer)])
    expect_equal(ours$mass, raw$mass[!is.na(peer)])
  }
})

test_that("the loess baseline is that of stats::loess(), in any order of rows", {
  for (count in c(41, 200, 1500)) {
    part <- raw[withr::with_seed(count, sample(1500, count)), ]
    peer <- stats::residuals(stats::loess(Intensity ~ mass, part))
    expect_equal(baselineCorr(part, "mass", "Intensity", "loess")$baseline, pmax(unname(peer), 0))
  }
  expect_true(all(is.finite(baselineCorr(trace(c(1, 5, 2)), "x", "y", "loess")$baseline)))
})

test_that("the other baselines keep the peaks", {
  expect_equal(baselineCorr(trace(c(1, 10, 1, 4, 6)), "x", "y", "linear", 3)$baseline, c(0, 6, 0, 0, 1))
  expect_equal(baselineCorr(trace(c(7, 4, 1, 60, 2, 3, 8)), "x", "y", "monotone")$baseline, c(6, 3, 0, 58, 0, 1, 6))
  expect_refusal(baselineCorr(raw[c(1:5, 5), ], "mass", "Intensity", "monotone_min"), "row 6")
})

test_that("rows are kept by their ratio to the noise, or by their peak's slopes", {
  expect_message(found <- peakDet(trace(c(1, 2, 30, 0, 0, 5)), "x", "y", "snr", 3, 2), "4 of 6")
  expect_equal(found$peaks, c(0, 0, 30, 0, 0, 5))
  y <- c(0, 40, 80, 40, 0, 0, 1, 50, 20, 10, 10)
  expect_equal(peakDet(trace(y), "x", "y", "slopes", 10)$peaks, replace(y, 6:10, 0))
})

test_that("slopes warn when a fine axis lets the noise pass", {
  noise <- withr::with_seed(1, rexp(2000))
  fine <- data.frame(x = 500 + seq_along(noise) / 1e4, y = noise)
  expect_warning(peakDet(fine, "x", "y", "slopes", 100), "of 2,000 rows.*\"snr\".*\"cwt\"", class = "ferrospec_warning")
  expect_no_warning(peakDet(trace(noise), "x", "y", "slopes", 100))
  expect_no_warning(peakDet(trace(numeric(20)), "x", "y", "slopes", 10))
})

test_that("wavelet ridges find the peaks on a slope, and little else", {
  for (seed in 1:4) {
    simulated <- simulate_irregular_spectra(1, 20000, 100, baseline = 2000, seed = seed)
    spectrum <- simulated$spectra[[1]]
    found <- which(peakDet(spectrum, "mass", "Intensity", "cwt", SNR_thresh = 3)$peaks != 0)
    is_near <- abs(outer(found, findInterval(simulated$peaks$mass, spectrum$mass), `-`)) <= 4
    expect_gte(mean(colSums(is_near) > 0), 0.95)
    expect_gte(sum(colSums(is_near) > 0) / length(found), 0.95)
  }
})
