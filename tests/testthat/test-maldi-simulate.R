test_that("the seed fixes the simulation", {
  expect_identical(simulate_maldi_spectra(n_per_class = 8, points = 6000, seed = 1), simulated)
  expect_identical(c(table(simulate_maldi_spectra(1:2, c("y", "x"), points = 9)$labels)), c(y = 1L, x = 2L))
  expect_refusal(simulate_maldi_spectra(1:2), "`n_per_class`")
})

test_that("the whole workflow finds the planted markers and classifies new spectra", {
  new <- seq_along(simulated$labels) %% 4 == 0
  training <- process(simulated$spectra[!new], keepReferenceSpectra = TRUE)
  peaks <- find_peaks(training$spectra, SNRdetection = 20)
  xy <- build_XY_from_peaks(peaks, simulated$labels[!new])
  moz <- head(SelectionVar(xy$X, xy$Y, "mda")$sel_moz, 12)
  expect_equal(sort(as.numeric(moz)), simulated$peaks$mass[!is.na(simulated$peaks$class)], tolerance = 5e-4)

  fit <- LogReg(build_X_from_peaks_fast(peaks, moz), moz, xy$Y)
  new_peaks <- find_peaks(process(simulated$spectra[new], referenceSpectra = training$RefS), SNRdetection = 20)
  expect_identical(PredictLogReg(new_peaks, fit, moz)$pred_max_p, as.character(simulated$labels[new]))
})
