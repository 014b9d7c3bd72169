# Without a peak in reach of this reference, no spectrum is aligned.
unaligned <- function(x, ...) suppressWarnings(process(x, referenceSpectra = peak_list(1e7), ...))

test_that("every single-spectrum step agrees with MALDIquant", {
  steps <- data.frame(
    transform = c("sqrt", "log", "log2", "log10"),
    smooth = c("SavitzkyGolay", "MovingAverage"),
    baseline = c("SNIP", "TopHat", "ConvexHull", "SNIP"),
    calibrate = c("TIC", "PQN", "median", "median")
  )
  for (step in split(steps, seq_len(nrow(steps)))) {
    expected <- MALDIquant::transformIntensity(sera, step$transform)
    expected <- MALDIquant::smoothIntensity(expected, step$smooth)
    iterations <- if (step$baseline == "SNIP") list(iterations = 25)
    expected <- do.call(MALDIquant::removeBaseline, c(list(expected, step$baseline), iterations))
    expected <- suppressWarnings(MALDIquant::calibrateIntensity(expected, step$calibrate))
    got <- unaligned(sera, step$transform, step$smooth, step$baseline, calibrateIntensity_method = step$calibrate)
    # PQN's median shifts by a few ranks with whether a value is 0 or 1e-16.
    expect_equal(intensities(got), intensities(expected), tolerance = if (step$calibrate == "PQN") 1e-4 else 1e-8)
  }
})

test_that("wavelet smoothing agrees with waveslim at any depth", {
  skip_if_not_installed("waveslim")
  raw <- simulated$spectra[[1]]
  for (levels in c(4, 6)) {
    transform <- waveslim::modwt(sqrt(raw@intensity), n.levels = levels, boundary = "reflection")
    smooth <- waveslim::imodwt(waveslim::universal.thresh.modwt(transform, max.level = levels))
    expected <- MALDIquant::calibrateIntensity(MALDIquant::removeBaseline(spectrum(raw@mass, smooth), iterations = 25))
    expect_equal(unaligned(list(raw), n.levels = levels)[[1]]@intensity, expected@intensity, tolerance = 1e-8)
  }
})

test_that("the reference and the warps agree with MALDIquant", {
  conditioned <- unaligned(sera)
  peaks <- MALDIquant::detectPeaks(conditioned, halfWindowSize = 11, SNR = 3)
  reference <- MALDIquant::referencePeaks(peaks, minFrequency = 0.5)
  for (method in c("lowess", "linear", "quadratic", "cubic")) {
    got <- process(sera, alignSpectra_method = method, keepReferenceSpectra = TRUE)
    warps <- MALDIquant::determineWarpingFunctions(peaks, reference, method = method)
    expect_equal(got$RefS, reference)
    expect_equal(masses(got$spectra), masses(MALDIquant::warpMassSpectra(conditioned, warps)), tolerance = 1e-10)
  }
})

test_that("each method undoes a known mass error, with a tolerance in ppm", {
  true <- unaligned(simulated$spectra[1])[[1]]
  reference <- find_peaks(list(true), SNRdetection = 30)[[1]]
  shifted <- spectrum(true@mass * 1.0004, simulated$spectra[[1]]@intensity)
  inner <- true@mass > min(reference@mass) & true@mass < max(reference@mass)
  for (method in c("lowess", "cubic", "landmark_cpp")) {
    align <- function(ppm) {
      aligned <- process(
        list(shifted),
        alignSpectra_method = method,
        alignSpectra_SN = 30,
        referenceSpectra = reference,
        tolerance_align = ppm,
        ppm_align = TRUE
      )
      aligned[[1]]@mass
    }
    expect_equal(align(500)[inner], true@mass[inner], tolerance = 1e-9)
    expect_warning(expect_identical(align(300), shifted@mass), "not aligned", class = "ferrospec_warning")
  }
})

test_that("results are valid spectra, and the input is untouched", {
  before <- serialize(sera, NULL)
  got <- process(sera)
  expect_identical(serialize(sera, NULL), before)
  expect_identical(got[[2]], MALDIquant::createMassSpectrum(got[[2]]@mass, got[[2]]@intensity, sera[[2]]@metaData))
  expect_message(SignalProcessing(sera[1]), "Processed 1 spectrum")
})

test_that("a blank spectrum stays blank and does not disturb the others", {
  blank <- spectrum(sera[[1]]@mass, 0 * sera[[1]]@mass)
  reference <- process(sera, keepReferenceSpectra = TRUE)$RefS
  warnings <- capture_warnings(got <- process(c(blank, sera), referenceSpectra = reference))
  expect_match(warnings, "^Spectrum 1: not (aligned|calibrated)")
  expect_identical(got, c(blank, process(sera, referenceSpectra = reference)))
  expect_refusal(process(list(blank)), "reference has no peaks")
})

test_that("missing and negative points are dropped", {
  holed <- sera[[1]]
  holed@intensity[c(5, 900)] <- c(NA, -1L)
  expect_warning(got <- process(list(holed)), "dropped")
  expect_identical(got, process(list(sera[[1]][-c(5, 900)])))
})

test_that("bad input is refused by name", {
  altered <- function(slot, value) list(sera[[1]], `attr<-`(sera[[2]], slot, value))
  expect_refusal(process(list()), "`x` must be a list of one or more MassSpectrum")
  expect_refusal(process(sera[[1]]), "use list\\(x\\)")
  expect_refusal(process(list(sera[[1]], 1:3)), "`x\\[\\[2\\]\\]` must be a MassSpectrum")
  expect_refusal(process(altered("intensity", 1:3)), "Spectrum 2: it has 42388 masses but 3 intensities")
  expect_refusal(process(altered("mass", rev(sera[[2]]@mass))), "Spectrum 2.*ascending")
  expect_refusal(process(altered("intensity", sera[[2]]@intensity / 0)), "Spectrum 2.*infinite")
  expect_refusal(process(list(spectrum(1:9, 1:9))), "4 wavelet levels")
  expect_refusal(process(sera, alignSpectra_halfWs = 1e6), "half window")
  expect_refusal(process(sera, smoothing_method = "SavitzkyGolay", halfWindowSize = 1), "order 3")
  expect_warning(process(sera, halfWindowSize = 3), "`halfWindowSize` had no effect")
})

test_that("without alignment the masses stay as they are", {
  spectra <- simulated$spectra[1:4]
  processed <- process(spectra, alignSpectra_method = "none")
  expect_identical(masses(processed), masses(spectra))
  expect_identical(intensities(processed), intensities(process(spectra)))
  model <- train_classifier(spectra, c(1, 2, 1, 2), preprocessing = list(alignSpectra_method = "none"), folds = 2)
  expect_length(model$fitted$library$reference, 0)
})
