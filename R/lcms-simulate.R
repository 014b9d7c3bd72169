#' Simulate LC-MS runs with known peaks
#'
#' Simulates centroided runs with a scan each second. The compounds elute as bi-Gaussian peaks that tail, and every
#' fifth is an isomer on the tail of the one before. Each run has its own amounts, its own smooth drift in time, and
#' stray points of noise.
#'
#' @param n_per_class The number of runs of each class: one number, or one for each class.
#' @param classes The names of the classes.
#' @param compounds The number of compounds.
#' @param markers_per_class The number of compounds of which a class has three times as much as the others.
#' @param scans The number of scans, at least 200.
#' @param noise_points The number of stray points in a scan.
#' @param drift The most by which a run's times are off, in seconds.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of the simulated `runs`, each a list of `MassPeaks` scans for [write_spectra()]; their `labels`; and
#'   the planted `peaks`, a data frame of `run`, `compound`, the columns of [prof.to.features()], and the `class` that
#'   the compound marks, if any.
#' @family LC-MS functions
#' @examples
#' simulated <- simulate_lcms_runs(seed = 1)
#' simulated$runs[[1]][[300]]
#' head(simulated$peaks)
#' @export
simulate_lcms_runs <- function(n_per_class = 1, classes = "A", compounds = 100,
                               markers_per_class = 3, scans = 600,
                               noise_points = 20, drift = 10, seed = NULL) {
  size <- 200 * check_count(scans, min = 200)
  labels <- simulated_labels(n_per_class, classes, size)
  options <- list(
    runs = as_rust_labels(labels),
    compounds = check_count(compounds),
    scans = scans,
    markers = check_count(markers_per_class, min = 0) * as.double(nlevels(labels)),
    noise_points = check_count(noise_points, min = 0),
    drift = check_number(drift, min = 0, max = scans),
    seed = check_seed(seed)
  )
  simulated <- rust_simulate_lcms(options, new_job("Simulating runs"))
  names(simulated) <- simulated_names(labels)
  describe_time <- function(time) list(msLevel = 1L, retentionTime = time)
  meta <- lapply(seq_len(scans) - 1, describe_time)
  with_snr <- function(scan) c(scan, list(snr = NA * scan$mass))
  as_scans <- function(run) new_peak_lists(lapply(run$scans, with_snr), meta)
  truth <- do.call(rbind, lapply(simulated, `[[`, "truth"))
  colnames(truth) <- lcms_columns
  compound <- seq_len(compounds)
  marked_class <- (compound - 1L) %% nlevels(labels)
  marked_class[compound > options$markers] <- NA
  marks <- from_rust_classes(marked_class, levels(labels))
  list(
    runs = lapply(simulated, as_scans),
    labels = labels,
    peaks = data.frame(
      run = rep(seq_along(labels), each = compounds),
      compound,
      truth,
      class = marks
    )
  )
}
