#' Extract the ion traces of an LC-MS run
#'
#' Groups the points of the MS1 scans by m/z, and keeps the stretches in which an ion is seen scan after scan (Yu et al.
#' 2009). The scans are streamed from the file.
#'
#' Profile scans are centroided first: each hump becomes one point, with its sum at its weighted m/z. Files are often
#' marked wrongly, so the points decide whether they are profiles, and a message says what was done.
#'
#' The m/z axis is cut wherever the density of the points has a valley, first coarsely and then within each piece. A
#' trace that runs densely through more than half of the run is background, and has its smooth lower level subtracted.
#' As in apLCMS, that needs more than `min.pres` points per second as well as per scan, so runs with slow scans have no
#' such traces.
#'
#' @param filename The path of an mzML, mzXML or ANDI netCDF file.
#' @param min.pres,min.run An ion must be present in the share `min.pres` of the scans of a stretch of `min.run`
#'   seconds.
#' @param tol The spread of the m/z of one ion, relative to the m/z: `1e-5` is 10 ppm.
#' @param baseline.correct The intensity that the highest point of a trace must exceed. `NA` takes it from the noise.
#' @param baseline.correct.noise.percentile With `baseline.correct = NA`, the quantile (from 0 to 1) of the heights of
#'   the very short traces that becomes the threshold.
#' @param do.plot Whether to draw where the traces lie.
#' @param intensity.weighted Whether intense points weigh more in the density.
#' @param polarity `"positive"` or `"negative"`, to use only those scans. With `NULL` all are pooled, which makes areas
#'   wrong in a run that switches, so such a run draws a warning.
#'
#' @return A matrix of `mz`, `time` in seconds, `intensity` and `group`, which numbers the traces by rising m/z. It is
#'   sorted by group and time.
#' @references Yu T, Park Y, Johnson JM, Jones DP (2009). apLCMS: adaptive processing of high-resolution LC/MS data.
#'   *Bioinformatics* 25, 1930-1936. \doi{10.1093/bioinformatics/btp291}
#' @family LC-MS functions
#' @examples
#' file <- write_spectra(simulate_lcms_runs(seed = 1)$runs[[1]], tempfile(fileext = ".mzML"))
#' profile <- proc.cdf(file, do.plot = TRUE)
#' head(profile)
#' @export
proc.cdf <- function(filename, min.pres = 0.5, min.run = 12, tol = 1e-5,
                     baseline.correct = 0,
                     baseline.correct.noise.percentile = 0, do.plot = FALSE,
                     intensity.weighted = FALSE, polarity = NULL) {
  check_supplied()
  options <- extraction_options(environment(), tol, "tol")
  check_flag(do.plot)
  runs <- as_runs(check_path(filename), polarity)
  profile <- rust_extract_traces(runs, options, new_job("Extracting traces"))
  dimnames(profile) <- list(NULL, c("mz", "time", "intensity", "group"))
  if (do.plot) print(plot_traces(profile))
  profile
}

polarities <- c("positive", "negative")

as_runs <- function(paths, polarity) {
  list(
    paths = paths,
    polarity = if (!is.null(polarity)) check_choice(polarity, polarities)
  )
}

check_tolerance <- function(x, name = deparse(substitute(x))) {
  check_number(x, min = 1e-12, max = 1, name = name)
}

# `settings` holds the arguments of proc.cdf(), but for the tolerance. `usual_percentile` is the caller's default.
extraction_options <- function(settings, tolerance, tolerance_name,
                               usual_percentile = 0) {
  setting <- setting_checker(settings)
  percentile_name <- "baseline.correct.noise.percentile"
  quantile <- setting(check_number, percentile_name, min = 0, max = 1)
  height <- setting(check_optional_number, "baseline.correct")
  if (!is.null(height) && quantile != usual_percentile) {
    warn_unused(percentile_name, "`baseline.correct` is not NA")
  }
  list(
    min_presence = setting(check_number, "min.pres", min = 0, max = 1),
    min_run = setting(check_number, "min.run", min = 0),
    tolerance = check_tolerance(tolerance, tolerance_name),
    threshold = if (is.null(height)) {
      list(noise_quantile = quantile)
    } else {
      list(height = height)
    },
    weighted = setting(check_flag, "intensity.weighted")
  )
}
