# Simulated runs. apLCMS is not in Debian, so these are timed alone.

run_file <- function(about) {
  points <- about %/% 3500 * 3500
  simulated <- simulate_lcms_runs(
    compounds = points / 100,
    scans = 2000,
    noise_points = points / 3500,
    seed = 1
  )
  write_spectra(simulated$runs[[1]], tempfile(fileext = ".mzML"))
}
to_features <- function(file) prof.to.features(proc.cdf(file))

workload("lcms: 200,000 points to features", run_file(2e5), to_features)
workload("lcms: 2 million points to features", run_file(2e6), to_features)
