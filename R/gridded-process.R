#' Smooth a spectrum in a data frame
#'
#' Both filters work on the rows as they come, whatever their spacing in m/z.
#'
#' @param dat A data frame.
#' @param mass_dat,intensity_dat The names of its columns of m/z and of intensity.
#' @param method `"sgolay"` for the filter of Savitzky and Golay (1964), or `"mov_avg"` for the moving average.
#' @param p The degree of the polynomial of `"sgolay"`.
#' @param n The number of rows in the window. For `"sgolay"` it is odd and above `p`.
#' @param m,ts The order of the derivative that `"sgolay"` returns, and the step per row by which it is taken.
#'
#' @return A data frame of `mass` and either `sg` or `mov_avg`. The moving average drops the rows at the ends that have
#'   no full window.
#' @family data frame functions
#' @examples
#' raw <- simulate_irregular_spectra(n = 1, seed = 1)$spectra[[1]]
#' head(smoothSpectrum(raw, "mass", "Intensity", "sgolay", p = 4, n = 11))
#' @export
smoothSpectrum <- function(dat, mass_dat, intensity_dat, method = NULL,
                           p = NULL, n = NULL, m = 0, ts = 1) {
  check_supplied()
  method <- check_method(method, c("sgolay", "mov_avg"))
  mass <- frame_column(dat, mass_dat)
  y <- frame_column(dat, intensity_dat)
  n <- check_count(n, max = length(y))
  if (method == "mov_avg") {
    optional <- list(p = p, m = if (!missing(m)) m, ts = if (!missing(ts)) ts)
    note_given_unused(optional, NULL, method)
    options <- list(window = n)
    smooth <- rust_smooth(y, list(mov_avg = options), new_job("Smoothing"))
    rows <- seq_along(smooth) + (n - 1L) %/% 2L
    frame <- list2DF(list(mass = mass[rows], mov_avg = smooth))
    return(structure(frame, row.names = rows))
  }
  if (n %% 2 == 0) abort_argument("n", "odd for \"sgolay\"", n)
  options <- list(
    window = n,
    degree = check_count(p, min = 0, max = min(n - 1, 50)),
    derivative = check_count(m, min = 0, max = p),
    step = check_number(ts, above = 0)
  )
  if (m == 0) note_idle(given_among("ts"), "no derivative is taken")

  smooth <- rust_smooth(y, list(sgolay = options), new_job("Smoothing"))
  list2DF(list(mass = mass, sg = smooth))
}

#' Remove the baseline of a spectrum in a data frame
#'
#' | Method | The baseline of a row is |
#' |---|---|
#' | `"linear"` | the mean of its segment |
#' | `"loess"` | the default fit of [stats::loess()]; with `n`, to intensities capped at their segment's median |
#' | `"monotone_min"` | the intensity of the next valley, or of the last one, and at least 0 |
#'
#' @inheritParams smoothSpectrum
#' @param method One of the names in the table. `"monotone"` is short for the last, which needs distinct m/z.
#' @param n The number of rows in a segment.
#'
#' @return A data frame of `mz` and `baseline`, which is the *corrected* intensity: what lies above the baseline. For
#'   `"loess"` the first column keeps the name that it had.
#' @family data frame functions
#' @examples
#' raw <- simulate_irregular_spectra(n = 1, seed = 1)$spectra[[1]]
#' corrected <- baselineCorr(raw, "mass", "Intensity", "loess", n = 200)
#' plotSpectra(cbind(raw, corrected = corrected$baseline), "mass", c("Intensity", "corrected"))
#' @export
baselineCorr <- function(dat, mass_dat, intensity_dat, method = NULL,
                         n = NULL) {
  check_supplied()
  method <- check_method(method, c("linear", "loess", "monotone_min", "monotone"))
  mass <- frame_column(dat, mass_dat)
  if (method %in% c("linear", "loess")) {
    has_segment <- method == "linear" || !is.null(n)
    segment <- if (has_segment) check_count(n, max = length(mass))
    options <- rust_variant(method, list(segment = segment))
  } else {
    note_given_unused(list(n = n), NULL, method)
    check_distinct_masses(mass, method)
    options <- "monotone_min"
  }
  corrected <- rust_remove_baseline(
    mass,
    frame_column(dat, intensity_dat),
    options,
    new_job("Removing the baseline")
  )
  mass_name <- if (method == "loess") {
    names(dat)[[match_column(mass_dat, dat)]]
  } else {
    "mz"
  }
  stats::setNames(list2DF(list(mass, corrected)), c(mass_name, "baseline"))
}

check_distinct_masses <- function(mass, method) {
  row <- if (is.unsorted(mass, strictly = TRUE)) anyDuplicated(mass) else 0
  if (row) {
    abort(
      "\"", method, "\" needs distinct m/z, and `mass_dat` repeats ",
      plain(mass[[row]]), " in row ", row, "."
    )
  }
}

#' Detect the peaks of a spectrum in a data frame
#'
#' The rows are cut into segments of `n`, and the noise is measured in each.
#' * `"snr"` keeps the rows whose intensity is at least `SNR_thresh` times the noise, which is the scaled median
#'   absolute deviation. Remove the baseline first.
#' * `"slopes"` discards each peak whose slope at either foot is below half of that noise. It needs distinct m/z.
#'   The slope is per unit of m/z, so on a fine axis even noise is steep enough to stay. It warns if it discards less
#'   than 5% of the rows that are not zero.
#' * `"cwt"` keeps the summit of each ridge in the Mexican-hat wavelet transform (Du, Kibbe and Lin 2006) that runs
#'   over three scales or more, and reaches `SNR_thresh` times the noise. The noise is 1.96 times the scaled median
#'   absolute deviation of the transform at scale 1. A smooth baseline need not be removed, but the spectrum should not
#'   have been smoothed.
#'
#' @inheritParams smoothSpectrum
#' @param method `"snr"`, `"slopes"` or `"cwt"`.
#' @param n The number of rows in a segment, fewer than there are. For `"cwt"` the default is 500.
#' @param SNR_thresh The least ratio of signal to noise, for `"snr"` and `"cwt"`. 3 is usual.
#' @param scales The scales of `"cwt"`, in rows. A peak shows best at a scale near its width at half height. The
#'   default goes from 1 to 32 in steps of the square root of 2.
#'
#' @return A data frame of `mz` and `peaks`: the intensities, with 0 in the rows that were discarded.
#' @references Du P, Kibbe WA, Lin SM (2006). Improved peak detection in mass spectrum by incorporating continuous
#'   wavelet transform-based pattern matching. *Bioinformatics* 22, 2059-2065. \doi{10.1093/bioinformatics/btl355}
#' @family data frame functions
#' @examples
#' simulated <- simulate_irregular_spectra(n = 1, peaks = 5, seed = 1)
#' found <- peakDet(simulated$spectra[[1]], "mass", "Intensity", "cwt", SNR_thresh = 3)
#' subset(found, peaks != 0)
#' simulated$peaks
#' @export
peakDet <- function(dat, mass_dat, intensity_dat, method = NULL, n = NULL,
                    SNR_thresh = NULL, scales = NULL) {
  check_supplied()
  method <- check_method(method, c("snr", "slopes", "cwt"))
  used <- list(snr = "SNR_thresh", cwt = c("SNR_thresh", "scales"))[[method]]
  optional <- list(SNR_thresh = SNR_thresh, scales = scales)
  note_given_unused(optional, used, method)
  mass <- frame_column(dat, mass_dat)
  if (method == "cwt" && is.null(n)) n <- min(500, length(mass) - 1)
  options <- list(segment = check_count(n, max = length(mass) - 1))
  if (method == "slopes") {
    check_distinct_masses(mass, method)
  } else {
    options$snr <- check_number(SNR_thresh, min = 0)
  }
  if (method == "cwt") options$scales <- check_scales(scales)
  intensity <- frame_column(dat, intensity_dat)
  job <- new_job("Detecting peaks")
  found <- rust_pick_peaks(mass, intensity, rust_variant(method, options), job)
  if (method == "slopes") warn_few_discarded(intensity, found$intensity)
  if (method == "snr") {
    message(
      "Discarded ", plain(found$discarded), " of ",
      count_of(length(mass), "row"), "."
    )
  }
  list2DF(list(mz = mass, peaks = found$intensity))
}

# Rows that were zero already say nothing about the rule.
warn_few_discarded <- function(before, after) {
  occupied <- sum(before != 0)
  discarded <- occupied - sum(after != 0)
  if (discarded >= 0.05 * occupied) return(invisible())
  warn(
    "\"slopes\" discarded only ", plain(discarded), " of ",
    count_of(occupied, "row"), " with signal. ",
    "It compares a slope per unit of m/z with the noise, ",
    "so on a fine axis nearly everything passes. ",
    "To remove noise, use `method = \"snr\"` or `\"cwt\"`."
  )
}

check_scales <- function(scales) {
  if (is.null(scales)) return(2^seq(0, 5, by = 0.5))
  if (!is.numeric(scales) || length(unique(scales)) < 3) {
    abort_argument("scales", "three or more numbers", scales)
  }
  scales <- vapply(scales, check_number, numeric(1), min = 1, name = "scales")
  sort(unique(scales))
}
