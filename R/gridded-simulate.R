#' Simulate irregularly spaced spectra with known peaks
#'
#' Simulates replicate spectra of a Fourier-transform instrument. Their points are evenly spaced in frequency, and so
#' ever wider apart in m/z, and no two spectra have the same m/z. The peaks are bells with a standard deviation of
#' three points and heights from 4 to 400, on a rising baseline with normal noise.
#'
#' @param n The number of spectra.
#' @param points The number of points in each.
#' @param peaks The number of peaks.
#' @param mass_range The least and the greatest m/z.
#' @param baseline How much the baseline rises from the first point to the last.
#' @param noise The standard deviation of the noise.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of the simulated `spectra`, which are data frames of `mass` and `Intensity`, and the planted `peaks`,
#'   a data frame of `mass` and `height`.
#' @family data frame functions
#' @examples
#' simulated <- simulate_irregular_spectra(seed = 1)
#' head(simulated$spectra$simulated_1)
#' head(simulated$peaks)
#' @export
simulate_irregular_spectra <- function(n = 2, points = 20000, peaks = 40,
                                       mass_range = c(200, 1000),
                                       baseline = 100, noise = 1, seed = NULL) {
  options <- list(
    points = check_count(points, min = 2),
    peaks = check_count(peaks, min = 0, max = points),
    mass_range = check_range(mass_range, above = 0),
    baseline = check_number(baseline),
    noise = check_number(noise, min = 0),
    seed = check_seed(seed)
  )
  check_size(check_count(n) * (2 * points + 200), "the simulated spectra")
  simulated <- rust_simulate_irregular(n, options, new_job("Simulating spectra"))
  as_frame <- function(mass, intensity) {
    list2DF(list(mass = mass, Intensity = intensity))
  }
  spectra <- Map(as_frame, simulated$spectra$mass, simulated$spectra$intensity)
  list(
    spectra = stats::setNames(spectra, paste0("simulated_", seq_len(n))),
    peaks = list2DF(simulated$truth)
  )
}
