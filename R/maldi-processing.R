#' Process raw MALDI-TOF spectra
#'
#' Transforms, smooths, removes the baseline from, calibrates and aligns a batch of spectra. The two functions run
#' the same steps and differ only in their defaults.
#'
#' @details
#' Windows count points, not daltons. Points whose intensity is missing or negative are dropped, with a warning.
#'
#' Alignment changes the masses and never resamples. Each spectrum's peaks are paired with those of a reference, and a
#' correction is fitted to the pairs. A spectrum with too few pairs (2 for `"lowess"`, 1 for `"landmark_cpp"`, and for a
#' polynomial one more than its degree) keeps its masses, with a warning. To put new spectra on the scale of a training
#' set, keep that set's reference and pass it as `referenceSpectra`.
#'
#' @param x A list of [MALDIquant::MassSpectrum-class] objects.
#' @param transformIntensity_method `"sqrt"`, `"log"`, `"log2"` or `"log10"`. A logarithm below 0 becomes 0.
#' @param smoothing_method `"Wavelet"` (an undecimated transform with a universal threshold), `"SavitzkyGolay"` or
#'   `"MovingAverage"`. See `...` for their settings.
#' @param removeBaseline_method `"SNIP"`, `"TopHat"` (half window 100) or `"ConvexHull"`.
#' @param removeBaseline_iterations The widest clipping distance of SNIP.
#' @param calibrateIntensity_method What a spectrum is divided by: its area (`"TIC"`), its `"median"`, or its area and
#'   then its median ratio to the batch's median spectrum (`"PQN"`).
#' @param alignSpectra_NoiseMethod,alignSpectra_halfWs,alignSpectra_SN The noise estimate (`"MAD"` or
#'   `"SuperSmoother"`), half window and signal-to-noise ratio with which the peaks for alignment are found.
#' @param alignSpectra_method The correction: a robust smooth (`"lowess"`); a `"linear"`, `"quadratic"` or `"cubic"`
#'   polynomial; straight lines through the paired peaks (`"landmark_cpp"`); or `"none"`, which leaves the masses alone.
#' @param tolerance_align How far a peak may lie from its reference. It is in daltons for `"landmark_cpp"`, and
#'   **relative** for the others: 0.002 is 2000 ppm.
#' @param ppm_align Whether `tolerance_align` is in parts per million instead, for any method.
#' @param referenceSpectra A [MALDIquant::MassPeaks-class] object to align on. By default it is made from `x`.
#' @param minFrequency The share of the spectra that must have a peak for it to enter the reference.
#' @param binPeaks_method How peaks are binned for the reference; see `AlignMethod` in [PeakDetection()].
#' @param keepReferenceSpectra Whether to return a reference that was made from `x`.
#' @param n_workers The number of threads; see [ferrospec-package] for the default.
#' @param ref_sample_n If given, the reference is made from this many of the spectra, the same ones on every run.
#' @param verbose Whether to show progress and a closing message.
#' @param ... The settings of the smoother: `n.levels` (4) for `"Wavelet"`; `halfWindowSize` (10) and
#'   `polynomialOrder` (3) for `"SavitzkyGolay"`; `halfWindowSize` (2) and `weighted` (`FALSE`) for `"MovingAverage"`.
#'   `SignalProcessing()` also takes the further arguments of `SignalProcessingUltra()` here. Anything else draws a
#'   warning.
#'
#' @return A list of spectra in the order of `x`, with their metadata. If a reference was made and is to be kept, a list
#'   of those `spectra` and `RefS`, whose intensities are the shares of the spectra that have each peak.
#' @family MALDI-TOF functions
#' @examples
#' data("fiedler2009subset", package = "MALDIquant")
#' training <- SignalProcessing(fiedler2009subset[1:12], keepReferenceSpectra = TRUE)
#' new <- SignalProcessing(fiedler2009subset[13:16], referenceSpectra = training$RefS)
#'
#' smoothed <- SignalProcessingUltra(fiedler2009subset, smoothing_method = "SavitzkyGolay",
#'                                   halfWindowSize = 7)
#' @export
SignalProcessing <- function(x, transformIntensity_method = "sqrt",
                             smoothing_method = "Wavelet",
                             removeBaseline_method = "SNIP",
                             removeBaseline_iterations = 25,
                             calibrateIntensity_method = "TIC",
                             alignSpectra_NoiseMethod = "MAD",
                             alignSpectra_method = "lowess",
                             alignSpectra_halfWs = 11, alignSpectra_SN = 3,
                             tolerance_align = 0.002, referenceSpectra = NULL,
                             minFrequency = 0.5, binPeaks_method = "strict",
                             keepReferenceSpectra = FALSE, ...) {
  check_supplied()
  SignalProcessingUltra(
    x,
    transformIntensity_method,
    smoothing_method,
    removeBaseline_method,
    removeBaseline_iterations,
    calibrateIntensity_method,
    alignSpectra_NoiseMethod,
    alignSpectra_method,
    alignSpectra_halfWs,
    alignSpectra_SN,
    tolerance_align,
    referenceSpectra = referenceSpectra,
    minFrequency = minFrequency,
    binPeaks_method = binPeaks_method,
    keepReferenceSpectra = keepReferenceSpectra,
    ...
  )
}

#' @rdname SignalProcessing
#' @export
SignalProcessingUltra <- function(x, transformIntensity_method = "log",
                                  smoothing_method = "Wavelet",
                                  removeBaseline_method = "TopHat",
                                  removeBaseline_iterations = 25,
                                  calibrateIntensity_method = "PQN",
                                  alignSpectra_NoiseMethod = "MAD",
                                  alignSpectra_method = c("cubic", "lowess", "landmark_cpp"),
                                  alignSpectra_halfWs = 11, alignSpectra_SN = 3,
                                  tolerance_align = 0.002, ppm_align = FALSE,
                                  referenceSpectra = NULL, minFrequency = 0.7,
                                  binPeaks_method = "strict",
                                  keepReferenceSpectra = FALSE,
                                  n_workers = NULL, ref_sample_n = NULL,
                                  verbose = TRUE, ...) {
  check_supplied()
  batch <- as_batch(x, "MassSpectrum")
  warn_stray(
    setdiff(dots_names(...), smoothing_arguments),
    c(names(formals()), smoothing_arguments)
  )
  options <- processing_options(
    environment(),
    list(...)[dots_names(...) %in% smoothing_arguments],
    length(x)
  )
  check_flag(keepReferenceSpectra)
  check_flag(verbose)
  job <- new_job(if (verbose) "Processing spectra", check_threads(n_workers))

  given <- names(match.call())
  if (identical(sys.function(sys.parent()), SignalProcessing)) {
    # It forwards its defaults too.
    forwarded <- setdiff(names(formals(SignalProcessing)), "...")
    given <- c(setdiff(given, forwarded), given_among(forwarded, parent.frame()))
  }
  note_idle_processing(given, environment())
  if (keepReferenceSpectra && !is.null(referenceSpectra)) {
    note_idle("keepReferenceSpectra", "no reference is made")
  }

  processed <- rust_process_spectra(batch, options, job)
  spectra <- new_spectra(processed$spectra, meta_data(x))
  if (verbose) {
    message("Processed ", count_of(length(spectra), "spectrum", "spectra"), ".")
  }
  if (!keepReferenceSpectra || is.null(processed$reference)) return(spectra)
  list(
    spectra = spectra,
    RefS = MALDIquant::createMassPeaks(
      processed$reference$mass,
      processed$reference$intensity
    )
  )
}

# `settings` holds the arguments of SignalProcessingUltra(), and `smoothing` those of its smoother.
processing_options <- function(settings, smoothing, count) {
  setting <- setting_checker(settings)
  list(
    conditioning = list(
      transform = setting(
        check_choice,
        "transformIntensity_method",
        c("sqrt", "log", "log2", "log10")
      ),
      smoothing = smoothing_options(settings$smoothing_method, smoothing),
      baseline = baseline_options(
        settings$removeBaseline_method,
        settings$removeBaseline_iterations
      ),
      calibration = setting(
        check_choice,
        "calibrateIntensity_method",
        c("TIC", "PQN", "median")
      )
    ),
    detection = list(
      half_window = setting(check_count, "alignSpectra_halfWs"),
      noise = setting(check_choice, "alignSpectra_NoiseMethod", noise_methods),
      snr = setting(check_number, "alignSpectra_SN", min = 0)
    ),
    reference = reference_options(
      settings$referenceSpectra,
      count,
      settings$ref_sample_n,
      settings$minFrequency,
      settings$binPeaks_method
    ),
    alignment = list(
      method = check_alignment(settings$alignSpectra_method, settings$referenceSpectra),
      tolerance = setting(check_number, "tolerance_align", min = 0),
      ppm = setting(check_flag, "ppm_align")
    )
  )
}

# Names those of the `given` arguments that the others leave without effect.
# `settings` is as for processing_options(), which has checked it.
note_idle_processing <- function(given, settings) {
  if (is.null(settings[["ref_sample_n"]])) {
    given <- setdiff(given, "ref_sample_n")
  }

  baseline <- check_choice(settings[["removeBaseline_method"]], baseline_methods)
  if (baseline != "SNIP") {
    note_unused(intersect("removeBaseline_iterations", given), baseline)
  }

  has_reference <- !is.null(settings[["referenceSpectra"]])
  of_reference <- c("minFrequency", "binPeaks_method", "ref_sample_n")
  if (alignment_method(settings[["alignSpectra_method"]]) != "none") {
    idle <- if (has_reference) of_reference
    return(note_idle(intersect(idle, given), "the reference is given"))
  }

  # A reference that is to be kept is made even if nothing is aligned on it.
  is_kept <- !has_reference && isTRUE(settings[["keepReferenceSpectra"]])
  of_peaks <- c("alignSpectra_NoiseMethod", "alignSpectra_halfWs", "alignSpectra_SN")
  idle <- c("tolerance_align", "ppm_align", if (!is_kept) c(of_peaks, of_reference))
  note_idle(intersect(idle, given), "nothing is aligned")
}

alignment_method <- function(alignSpectra_method) {
  documented <- c("cubic", "lowess", "landmark_cpp")
  if (identical(alignSpectra_method, documented)) return(documented[[1]])
  check_choice(alignSpectra_method, c(documented, "linear", "quadratic", "none"))
}

check_alignment <- function(alignSpectra_method, referenceSpectra) {
  method <- alignment_method(alignSpectra_method)
  if (method == "none" && !is.null(referenceSpectra)) {
    warn_unused("referenceSpectra", "nothing is aligned")
  }
  method
}

baseline_methods <- c("SNIP", "TopHat", "ConvexHull")
noise_methods <- c("MAD", "SuperSmoother")
bin_methods <- c("strict", "relaxed")

smoothing_defaults <- list(
  Wavelet = list(n.levels = 4),
  SavitzkyGolay = list(halfWindowSize = 10, polynomialOrder = 3),
  MovingAverage = list(halfWindowSize = 2, weighted = FALSE)
)

smoothing_arguments <- unique(unlist(lapply(smoothing_defaults, names)))

smoothing_options <- function(smoothing_method, given) {
  method <- check_choice(smoothing_method, names(smoothing_defaults))
  warn_unused(
    setdiff(names(given), names(smoothing_defaults[[method]])),
    paste("the smoother is", method)
  )
  setting <- setting_checker(c(given, smoothing_defaults[[method]]))
  options <- switch(method,
    Wavelet = list(levels = setting(check_count, "n.levels", max = 20)),
    SavitzkyGolay = list(
      half_window = setting(check_count, "halfWindowSize"),
      degree = setting(check_count, "polynomialOrder", min = 0, max = 100)
    ),
    MovingAverage = list(
      half_window = setting(check_count, "halfWindowSize"),
      weighted = setting(check_flag, "weighted")
    )
  )
  rust_variant(method, options)
}

baseline_options <- function(removeBaseline_method, removeBaseline_iterations) {
  method <- check_choice(removeBaseline_method, baseline_methods)
  iterations <- check_count(removeBaseline_iterations)
  if (method == "SNIP") list(SNIP = list(iterations = iterations)) else method
}

reference_options <- function(referenceSpectra, count, ref_sample_n,
                              minFrequency, binPeaks_method) {
  common <- list(
    spectra = seq_len(count) - 1L,
    method = check_choice(binPeaks_method, bin_methods),
    min_frequency = check_number(minFrequency, min = 0, max = 1)
  )
  if (!is.null(ref_sample_n) && check_count(ref_sample_n) < count) {
    common$spectra <- with_seed(1, sample.int(count, ref_sample_n)) - 1L
  }
  if (is.null(referenceSpectra)) return(list(common = common))
  if (!is_mass_object(referenceSpectra, "MassPeaks")) {
    abort_argument("referenceSpectra", "a MassPeaks object or NULL", referenceSpectra)
  }
  list(given = list(mass = as.double(referenceSpectra@mass)))
}
