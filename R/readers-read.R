#' Read spectra from instrument files
#'
#' Reads Bruker flex folders, mzML, mzXML, ANDI netCDF, JCAMP-DX and delimited text, each also gzipped, in parallel.
#' `vignette("reading")` describes the formats, the limits, and what is refused.
#'
#' Points are sorted by mass, and their units are left as they are. An empty scan stays as an object of length 0, so
#' that positions still match scan numbers.
#'
#' @param path Files, folders, or `.zip` and `.tar.gz` archives, which are read in the order given. A folder or archive
#'   is searched at every depth, and its files are read in the bytewise order of their paths.
#' @param centroided `TRUE` makes every scan a peak list and `FALSE` a profile spectrum, whatever the file says. `NA`
#'   follows the file.
#' @param ms_level The MS levels to keep; by default all. A scan that has none counts as level 1.
#' @param skip_broken Whether to go on past files that cannot be read, with one warning. By default they are an error.
#'
#' @return A list of [MALDIquant::MassSpectrum-class] objects, and of [MALDIquant::MassPeaks-class] objects for
#'   centroided scans. Their metadata has `file`, `name` and `fullName`, and where the file gives them `msLevel`,
#'   `retentionTime` in seconds, and `xUnit` if a JCAMP-DX axis is in `"1/cm"`, `"nm"` or `"um"`. With `skip_broken`,
#'   the attribute `skipped` is a data frame of each `file` that was left out and the `reason`.
#' @family file functions
#' @examples
#' folder <- tempfile()
#' write_spectra(simulate_maldi_spectra(n_per_class = 1)$spectra, folder, format = "csv")
#' writeLines("<mzML><run>", file.path(folder, "unfinished.mzML"))
#'
#' spectra <- read_spectra(folder, skip_broken = TRUE)
#' spectra[[1]]
#' attr(spectra, "skipped")$reason
#' @export
read_spectra <- function(path, centroided = NA, ms_level = NULL, skip_broken = FALSE) {
  check_supplied()
  paths <- check_paths(path)
  options <- list(
    centroided = if (!identical(centroided, NA)) check_flag(centroided),
    ms_levels = if (!is.null(ms_level)) check_counts(ms_level),
    skip_broken = check_flag(skip_broken)
  )
  found <- rust_read_spectra(paths, check_paths(tempdir(check = TRUE)), options, new_job("Reading"))
  problems <- lapply(found$files, `[[`, "problem")
  is_broken <- lengths(problems) > 0
  file <- found$file_of_scan + 1L
  kept <- order(file)
  kept <- kept[!is_broken[file[kept]]]
  spectra <- scans_as_objects(found$scans[kept], found$files[file[kept]])
  if (!skip_broken) return(spectra)

  skipped <- data.frame(
    file = vapply(found$files[is_broken], `[[`, character(1), "path"),
    reason = as.character(unlist(problems))
  )
  if (nrow(skipped)) {
    warn("Skipped ", count_of(nrow(skipped), "broken file"), ": ", enumerate(skipped$file, most = 3),
         ". The attribute \"skipped\" of the result has the reasons.")
  }
  structure(spectra, skipped = skipped)
}

# `files` has the file of each scan.
scans_as_objects <- function(scans, files) {
  with_snr <- function(scan) {
    if (is.null(scan$snr)) scan$snr <- rep(NA_real_, length(scan$mass))
    scan
  }
  meta <- Map(describe_scan, scans, files)
  is_peaks <- vapply(scans, `[[`, logical(1), "centroided")
  profiles <- lapply(c(mass = "mass", intensity = "intensity"), function(part) lapply(scans[!is_peaks], `[[`, part))
  objects <- vector("list", length(scans))
  objects[!is_peaks] <- new_spectra(profiles, meta[!is_peaks])
  objects[is_peaks] <- new_peak_lists(lapply(scans[is_peaks], with_snr), meta[is_peaks])
  objects
}

describe_scan <- function(scan, file) {
  name <- if (is.null(scan$name)) file$stem else scan$name
  meta <- list(file = file$path, name = name, fullName = name)
  meta$msLevel <- scan$ms_level
  meta$retentionTime <- scan$retention_time
  meta$xUnit <- scan$x_unit
  meta
}
