processed <- process(sera)

test_that("detection and binning agree with MALDIquant", {
  for (noise in c("MAD", "SuperSmoother")) {
    for (method in c("strict", "relaxed")) {
      expected <- MALDIquant::detectPeaks(processed, halfWindowSize = 11, method = noise, SNR = 3)
      expected <- MALDIquant::binPeaks(expected, method = method)
      expect_equal(find_peaks(processed, PeakDetectionMethod = noise, AlignMethod = method), expected, tolerance = 1e-6)
    }
  }
})

test_that("averages agree with MALDIquant, and each group gets its own label", {
  labels <- c("z", "z", "z", "a")
  for (method in c("mean", "median")) {
    got <- PeakDetection(processed, TRUE, labels, method, binPeaks = FALSE, verbose = FALSE)
    averages <- MALDIquant::averageMassSpectra(processed, factor(labels, c("z", "a")), method)
    expect_equal(intensities(got), intensities(MALDIquant::detectPeaks(averages, halfWindowSize = 11, SNR = 3)))
  }
  expect_identical(lapply(got, function(one) substr(one@metaData$fullName, 1, 3)), list(rep("z.P", 3), "a.P"))
  expect_length(PeakDetection(processed, verbose = FALSE), 1)
})

test_that("binning keeps every peak and stays within its tolerance", {
  unbinned <- find_peaks(simulated$spectra, binPeaks = FALSE, SNRdetection = 0.5)
  for (tolerance in c(0, 1e-4, 0.01, 10)) {
    binned <- find_peaks(simulated$spectra, Tolerance = tolerance, SNRdetection = 0.5)
    expect_identical(intensities(binned), intensities(unbinned))
    expect_lte(max(abs(unlist(masses(unbinned)) / unlist(masses(binned)) - 1)), tolerance)
    expect_false(any(vapply(masses(binned), is.unsorted, logical(1), strictly = TRUE)))
  }
})

test_that("blank spectra have no peaks", {
  expect_identical(find_peaks(list(spectrum(1:50, numeric(50)))), list(peak_list(numeric())))
})

test_that("scheduling never changes the result", {
  expect_identical(find_peaks(processed, min_parallel_n = Inf, chunk_size = 1), find_peaks(processed, n_workers = 2))
})

test_that("bad input is refused, and unused input is reported", {
  expect_refusal(find_peaks(list(`attr<-`(spectrum(1:50, 1:50), "intensity", c(NA, 2:50)))), "Spectrum 1.*missing")
  expect_refusal(find_peaks(processed, labels = c(1, 2, NA, 2)), "`labels` has no label for sample 3")
  expect_refusal(find_peaks(processed, Tolerance = -1), "`Tolerance`")
  expect_warning(find_peaks(processed, labels = 1:2), "2 labels for 4 spectra")
  expect_warning(find_peaks(processed, snr = 2), "`snr` had no effect")
})

test_that("spectra are summed as by MALDIquant", {
  spectra <- process(sera)
  summed <- MALDIquant::averageMassSpectra(spectra, method = "sum")
  found <- PeakDetection(spectra, averageMassSpectraMethod = "sum", verbose = FALSE)
  expect_equal(intensities(found), intensities(find_peaks(list(summed))))
})
