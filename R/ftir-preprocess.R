#' Preprocess infrared spectra
#'
#' Applies to each spectrum, in this order: a window, binning, smoothing, normalisation and a baseline correction. These
#' are the steps of PRFFECT (Smith, Baker and Palmer 2018). Each choice is given by its number or by its name.
#'
#' | `smooth_choice` | | `smooth_par` is |
#' |---|---|---|
#' | 0 | `"none"` | not used |
#' | 1 | `"savitzky_golay"` | the degree; the window is the least odd number that is 2 or more above it |
#' | 2 | `"wavelet"` | the vanishing moments of a Daubechies wavelet, from 2 to 10 |
#' | 3 | `"local_polynomial"` | the standard deviation of the Gaussian weights, in wavenumbers |
#'
#' | `norm_choice` | | The result has |
#' |---|---|---|
#' | 0 | `"none"` | its own scale |
#' | 1 | `"min_max"` | a range from 0 to 1 |
#' | 2 | `"vector"` | unit length |
#' | 3 | `"amide"` | 1 as its greatest value between 1600 and 1700 |
#'
#' | `bg_choice` | | Effect |
#' |---|---|---|
#' | 0 | `"none"` | none |
#' | 1, 2 | `"first_derivative"`, `"second_derivative"` | the five-point derivative; two points are lost at each end |
#' | 3 | `"rubberband"` | subtracts a smoothing spline through the points within `bg_par * RBp` of the lower hull |
#' | 4 | `"polynomial"` | subtracts a polynomial of degree `bg_par`, refitted until it lies under the peaks |
#'
#' @param x A table of spectra as [ftir_table()] describes it, or anything that function takes.
#' @param wavenumbers The wavenumber of each column of `x`, if the names do not give them. They rise or fall throughout.
#' @param bin_factor The number of neighbouring points that are averaged into one.
#' @param smooth_choice,smooth_par The smoothing, and its parameter.
#' @param norm_choice The normalisation.
#' @param bg_choice,bg_par The baseline correction, and its parameter.
#' @param RBp The level of the noise for the rubberband, in the units of the normalised spectrum.
#' @param min_wavenumber,max_wavenumber The ends of the window, which are part of it.
#' @param legacy `FALSE` follows the paper. `TRUE` follows the original program, which takes a derivative twice (in the
#'   smoothing step and again at the end), takes the last one per point and not per wavenumber, and reads the Amide I
#'   band before smoothing.
#'
#' @return A matrix with a row for each spectrum. Its attribute `wavenumbers` is the final axis.
#' @references Smith BR, Baker MJ, Palmer DS (2018). PRFFECT: a versatile tool for spectroscopists. *Chemometrics and
#'   Intelligent Laboratory Systems* 172, 33-42. \doi{10.1016/j.chemolab.2017.10.024}
#' @family infrared functions
#' @examples
#' sera <- simulate_ftir_spectra(patients_per_class = 2, seed = 1)$data
#' x <- prffect_preprocess(sera, bin_factor = 2, norm_choice = "vector", bg_choice = "polynomial",
#'                         bg_par = 1)
#' matplot(attr(x, "wavenumbers"), t(x), type = "l", xlab = "Wavenumber", ylab = "Absorbance")
#' @export
prffect_preprocess <- function(x, wavenumbers = NULL, bin_factor = 1,
                               smooth_choice = 0, smooth_par = 2,
                               norm_choice = 0, bg_choice = 0, bg_par = 0,
                               RBp = 0, min_wavenumber = -Inf,
                               max_wavenumber = Inf, legacy = FALSE) {
  check_supplied()
  steps <- preprocessing_steps(mget(preprocessing_settings()), legacy)
  note_idle_parameters(names(match.call()), environment())

  if (is.numeric(x) && is.null(dim(x))) x <- t(x)
  x <- as_ftir_table(x)
  spectra <- if (is.null(wavenumbers)) {
    spectral_part(x)
  } else {
    if (length(wavenumbers) != ncol(x)) {
      needed <- paste("one for each of", count_of(ncol(x), "column"))
      abort_argument("wavenumbers", needed, wavenumbers)
    }
    list(
      axis = as.double(check_finite(wavenumbers, "`wavenumbers`")),
      values = numeric_matrix(x, seq_len(ncol(x)), "x")
    )
  }
  processed <- preprocess_spectra(spectra, steps)
  if (is.matrix(x) || .row_names_info(x) > 0) rownames(processed) <- rownames(x)
  processed
}

preprocess_spectra <- function(spectra, steps) {
  job <- new_job("Preprocessing")
  done <- rust_preprocess_ftir(spectra$axis, spectra$values, steps, job)
  with_wavenumbers(done$table, done$axis)
}

preprocessing_settings <- function() {
  setdiff(names(formals(prffect_preprocess)), c("x", "wavenumbers", "legacy"))
}

preprocessing_choices <- list(
  smooth_choice = c("none", "savitzky_golay", "wavelet", "local_polynomial"),
  norm_choice = c("none", "min_max", "vector", "amide"),
  bg_choice = c(
    "none", "first_derivative", "second_derivative", "rubberband", "polynomial"
  )
)

# The name of the method that a setting chooses by number or by name.
chosen_method <- function(settings, name) {
  choice <- settings[[name]]
  methods <- preprocessing_choices[[name]]
  if (is.factor(choice)) choice <- as.character(choice)
  if (!is.character(choice)) {
    return(methods[[check_count(choice, 0, length(methods) - 1, name) + 1]])
  }
  number <- match(choice, seq_along(methods) - 1)
  if (is_number(number)) return(methods[[number]])
  check_choice(chartr("- ", "__", tolower(choice)), methods, name)
}

# The settings as Rust takes them.
preprocessing_steps <- function(settings, legacy) {
  setting <- setting_checker(settings)
  list(
    window = c(
      setting(check_number, "min_wavenumber", finite = FALSE),
      setting(check_number, "max_wavenumber", finite = FALSE)
    ),
    bin_factor = setting(check_count, "bin_factor"),
    smoothing = smoothing_step(settings),
    normalisation = chosen_method(settings, "norm_choice"),
    baseline = baseline_step(settings),
    legacy = check_flag(legacy)
  )
}

# Names those of the `given` parameters that the chosen methods do not read.
note_idle_parameters <- function(given, settings) {
  if (chosen_method(settings, "smooth_choice") == "none") {
    note_idle(intersect("smooth_par", given), "nothing is smoothed")
  }

  baseline <- chosen_method(settings, "bg_choice")
  idle <- switch(baseline,
    rubberband = NULL,
    polynomial = "RBp",
    c("bg_par", "RBp")
  )
  if (baseline == "none") {
    note_idle(intersect(idle, given), "no baseline is corrected")
  } else {
    note_unused(intersect(idle, given), baseline)
  }

  if (baseline == "rubberband" && settings$bg_par * as.double(settings$RBp) == 0) {
    idle <- c("bg_par", "RBp")[c(settings$bg_par, settings$RBp) != 0]
    note_idle(intersect(idle, given), "the rubberband multiplies it by 0")
  }
}

smoothing_step <- function(settings) {
  setting <- setting_checker(settings)
  method <- chosen_method(settings, "smooth_choice")
  if (method == "none") return(method)
  parameter <- switch(method,
    savitzky_golay = setting(check_count, "smooth_par", min = 0, max = 100),
    wavelet = setting(check_count, "smooth_par", min = 2, max = 10),
    local_polynomial = setting(check_number, "smooth_par", above = 0)
  )
  rust_variant(method, parameter)
}

baseline_step <- function(settings) {
  setting <- setting_checker(settings)
  switch(chosen_method(settings, "bg_choice"),
    none = "none",
    first_derivative = list(derivative = 1L),
    second_derivative = list(derivative = 2L),
    rubberband = {
      parameter <- setting(check_number, "bg_par", min = 0)
      list(rubberband = parameter * setting(check_number, "RBp", min = 0))
    },
    polynomial = list(polynomial = setting(check_count, "bg_par", max = 500))
  )
}
