#' Simulate infrared spectra of patients in known classes
#'
#' Simulates absorbance spectra like those of dried serum, from 900 to 1800 wavenumbers. Each class has one small marker
#' band of its own. The heights of all bands vary from patient to patient, and each measurement has its own thickness,
#' baseline and noise, so that preprocessing matters.
#'
#' @param patients_per_class The number of patients in each class: one number, or one for each class.
#' @param classes The names of the classes.
#' @param replicates The number of spectra of each patient.
#' @param points The number of wavenumbers.
#' @param effect The height of a marker band, where that of Amide I is 1.
#' @param noise The standard deviation of the noise.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of the simulated `data`, a table of `patient`, `class` and the absorbances, and the planted `markers`,
#'   a data frame of `class` and `wavenumber`.
#' @family infrared functions
#' @examples
#' simulated <- simulate_ftir_spectra(seed = 1)
#' simulated$data[1:4, 1:5]
#' simulated$markers
#' @export
simulate_ftir_spectra <- function(patients_per_class = 15,
                                  classes = c("healthy", "ill"), replicates = 3,
                                  points = 451, effect = 0.01, noise = 0.003,
                                  seed = NULL) {
  check_count(replicates)
  columns <- check_count(points, min = 2, max = 1e6) + 4
  size <- 5 * as.double(replicates) * columns
  labels <- simulated_labels(patients_per_class, classes, size)
  options <- list(
    patients = as_rust_labels(labels),
    replicates = replicates,
    points = points,
    effect = check_number(effect, min = 0, max = 1e6),
    noise = check_number(noise, min = 0, max = 1e6),
    seed = check_seed(seed)
  )
  simulated <- rust_simulate_ftir(options, new_job("Simulating spectra"))
  patient <- rep(seq_along(labels), each = replicates)
  spectra <- with_wavenumbers(simulated$absorbance, simulated$axis)
  list(
    data = data.frame(patient, class = labels[patient], spectra),
    markers = data.frame(
      class = factor(classes, classes),
      wavenumber = simulated$markers
    )
  )
}
