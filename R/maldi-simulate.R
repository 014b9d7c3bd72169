#' Simulate MALDI-TOF spectra with known classes and markers
#'
#' Simulates raw linear-mode spectra. Every class has the shared peaks, and marker peaks of its own. The peaks stand on
#' a falling background with counting noise, and each spectrum has its own yield and its own error in the mass scale.
#'
#' @param n_per_class The number of spectra of each class: one number, or one for each class.
#' @param classes The names of the classes.
#' @param points The number of points in a spectrum. Peaks are resolved with about 5,000 points or more.
#' @param mass_range The least and the greatest m/z.
#' @param shared_peaks The number of peaks that all classes have.
#' @param markers_per_class The number of peaks that each class has alone.
#' @param variation The standard deviation of the logarithm of a peak's height, from spectrum to spectrum.
#' @param mass_error The standard deviation of a spectrum's relative mass error.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of the simulated `spectra`, class after class; their `labels`, a factor; and the planted `peaks`, a
#'   data frame of `mass`, typical `height` and the `class` that a peak marks, which is `NA` for a shared one.
#' @family MALDI-TOF functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 2, seed = 1)
#' markers <- subset(simulated$peaks, class == "A")
#' PlotSpectra(simulated$spectra[[1]], Peaks2 = markers$mass)
#' @export
simulate_maldi_spectra <- function(n_per_class = 10, classes = c("A", "B", "C"),
                                   points = 10000, mass_range = c(2000, 12000),
                                   shared_peaks = 40, markers_per_class = 4,
                                   variation = 0.3, mass_error = 3e-4,
                                   seed = NULL) {
  size <- 2 * check_count(points, min = 2) + 200
  labels <- simulated_labels(n_per_class, classes, size)
  options <- list(
    classes = nlevels(labels),
    class = as.integer(labels) - 1L,
    mass_range = check_range(mass_range, above = 0),
    shared_peaks = check_count(shared_peaks, min = 0, max = 1e5),
    markers_per_class = check_count(markers_per_class, min = 0, max = 1e5),
    variation = check_number(variation, min = 0, max = 10),
    mass_error = check_number(mass_error, min = 0, max = 0.1),
    seed = check_seed(seed)
  )
  simulated <- rust_simulate_maldi(points, options, new_job("Simulating spectra"))
  meta <- named_meta_data(simulated_names(labels))
  truth <- simulated$truth
  list(
    spectra = new_spectra(simulated$spectra, meta),
    labels = labels,
    peaks = data.frame(
      mass = truth$mass,
      height = truth$height,
      class = from_rust_classes(truth$class, levels(labels))
    )
  )
}

# The class of each sample, and its number within that class.
simulated_names <- function(labels) {
  paste0("simulated_", labels, "_", sequence(tabulate(labels)))
}

named_meta_data <- function(names) {
  lapply(names, function(name) list(name = name, fullName = name))
}

# The labels of a simulation in which a sample takes `size` doubles.
simulated_labels <- function(n_per_class, classes, size,
                             name = deparse(substitute(n_per_class))) {
  if (!are_distinct_names(classes)) {
    abort_argument("classes", "one or more distinct names", classes)
  }
  counts <- check_counts(n_per_class, name = name)
  if (!length(counts) %in% c(1, length(classes))) {
    abort_argument(name, "one number, or one for each class", counts)
  }
  counts <- rep_len(counts, length(classes))
  check_size(sum(as.double(counts)) * size, "the simulated spectra")
  factor(rep(classes, counts), classes)
}
