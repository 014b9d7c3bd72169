# From raw spectra to binned peaks. The peer's per-spectrum steps are forked over the same cores.

sera <- function(copies) {
  name <- utils::data("fiedler2009subset", package = "MALDIquant", envir = environment())
  rep(get(name), copies)
}

to_peaks <- function(spectra, ...) {
  PeakDetection(SignalProcessing(spectra, ...), averageMassSpec = FALSE)
}

maldiquant_to_peaks <- function(spectra, smooth,
                                cores = getOption("ferrospec.threads")) {
  detect <- function(x) {
    MALDIquant::detectPeaks(x, halfWindowSize = 11, SNR = 3, mc.cores = cores)
  }
  condition <- function(one) {
    smoothed <- smooth(MALDIquant::transformIntensity(one, "sqrt"))
    levelled <- MALDIquant::removeBaseline(smoothed, iterations = 25)
    MALDIquant::calibrateIntensity(levelled)
  }
  spectra <- parallel::mclapply(spectra, condition, mc.cores = cores)
  peaks <- detect(spectra)
  reference <- MALDIquant::referencePeaks(peaks, minFrequency = 0.5)
  warps <- MALDIquant::determineWarpingFunctions(peaks, reference)
  MALDIquant::binPeaks(detect(MALDIquant::warpMassSpectra(spectra, warps)))
}

waveslim_smooth <- function(one) {
  wavelets <- waveslim::modwt(one@intensity, boundary = "reflection")
  thresholded <- waveslim::universal.thresh.modwt(wavelets)
  attr(one, "intensity") <- waveslim::imodwt(thresholded)
  one
}

workload(
  "maldi: 96 spectra, wavelet",
  sera(6),
  to_peaks,
  function(x) maldiquant_to_peaks(x, waveslim_smooth),
  "waveslim"
)
workload(
  "maldi: 96 spectra, Savitzky-Golay",
  sera(6),
  function(x) to_peaks(x, smoothing_method = "SavitzkyGolay"),
  function(x) maldiquant_to_peaks(x, MALDIquant::smoothIntensity)
)
workload("maldi: 960 spectra, wavelet", sera(60), to_peaks)

# 200 spikes on a flat floor, so that nearly all the work is in the binning.
spiky <- function(count) {
  lapply(seq_len(count), function(i) {
    mass <- 2000 * 1.004^seq_len(400) * (1 + stats::rnorm(400, sd = 2e-4))
    MALDIquant::createMassSpectrum(mass, rep(0:1, 200))
  })
}
workload("maldi: binning 20,000 x 200 peaks", spiky(20000), function(x) {
  PeakDetection(
    x,
    averageMassSpec = FALSE,
    halfWindowSizeDetection = 1,
    SNRdetection = 1
  )
})
