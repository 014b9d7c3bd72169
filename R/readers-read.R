#' Read spectra from instrument files
#'
#' Reads Bruker flex folders and Biotyper runs, mzML, mzXML, mMass, MGF, MSP and ANDI netCDF; Bruker OPUS, Thermo OMNIC,
#' Galactic SPC, PerkinElmer, Agilent and JCAMP-DX; and delimited text and `.xlsx` workbooks, in parallel.
#' `vignette("reading")` describes the formats, the limits, and what is refused. A message says what was guessed, and a
#' warning what was left out.
#'
#' Points are sorted by mass, and their units are left as they are. An empty scan stays as an object of length 0, so
#' that positions still match scan numbers.
#'
#' @param path Files, folders, or `.zip` and `.tar.gz` archives, which are read in the order given. A folder or archive
#'   is searched at every depth, and its files are read in the bytewise order of their paths.
#' @param centroided `TRUE` makes every scan a peak list and `FALSE` a profile spectrum, whatever the file says. `NA`
#'   follows the file; a table is a peak list if its header says so, or if its masses are far too sparse and uneven for
#'   a profile.
#' @param ms_level The MS levels to keep; by default all. A scan that has none counts as level 1.
#' @param skip_broken Whether to go on past files that cannot be read, with one warning. By default they are an error.
#' @param layout How a table holds its spectra: `"pairs"` for one, with a row for each point; `"columns"` or `"rows"`
#'   for one in each, beside or below an axis; `"long"` for one below another. `NULL` tells it from the table.
#'
#' @return A list of [MALDIquant::MassSpectrum-class] objects, and of [MALDIquant::MassPeaks-class] objects for
#'   centroided scans. Their metadata has `file`, `name` and `fullName`, and where the file gives them:
#' * `msLevel`, `retentionTime` in seconds, and `polarity`, which is `"positive"` or `"negative"`;
#' * `sampleName`, `spot` and `acquisitionDate`. In a Biotyper run the first is the ID, and `analyteUid` the UID;
#' * for spectra of light, `xUnit` (`"1/cm"`, `"nm"` or `"um"`) and `yUnit`, such as `"absorbance"`,
#'   `"% transmittance"` or `"Raman intensity"`;
#' * `fields`, the other cells of its row in a table or the other lines of its record, as a named vector.
#'
#' With `skip_broken`, the attribute `skipped` is a data frame of each `file` that was left out and the `reason`.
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
read_spectra <- function(path, centroided = NA, ms_level = NULL,
                         skip_broken = FALSE, layout = NULL) {
  check_supplied()
  paths <- check_paths(path)
  options <- list(
    centroided = check_optional_flag(centroided),
    ms_levels = if (!is.null(ms_level)) check_counts(ms_level),
    skip_broken = check_flag(skip_broken),
    layout = if (!is.null(layout)) {
      check_choice(layout, c("pairs", "columns", "rows", "long"))
    }
  )
  read_files(paths, options)
}

# `except` has the paths of files that lie among the spectra, and are none.
read_files <- function(paths, options = list(), except = character()) {
  scratch <- check_paths(tempdir(check = TRUE))
  job <- new_job("Reading")
  found <- rust_read_spectra(paths, except, scratch, options, job)
  problems <- lapply(found$files, `[[`, "problem")
  is_broken <- lengths(problems) > 0
  file <- found$file_of_scan + 1L
  kept <- order(file)
  kept <- kept[!is_broken[file[kept]]]
  spectra <- scans_as_objects(found$scans[kept], found$files[file[kept]])
  if (!isTRUE(options$skip_broken)) return(spectra)

  skipped <- data.frame(
    file = vapply(found$files[is_broken], `[[`, character(1), "path"),
    reason = as.character(unlist(problems))
  )
  if (nrow(skipped)) {
    warn(
      "Skipped ", count_of(nrow(skipped), "broken file"), ": ",
      enumerate(skipped$file, most = 3),
      ". The attribute \"skipped\" of the result has the reasons."
    )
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
  profile_part <- function(part) lapply(scans[!is_peaks], `[[`, part)
  profiles <- list(
    mass = profile_part("mass"),
    intensity = profile_part("intensity")
  )
  peak_lists <- lapply(scans[is_peaks], with_snr)
  objects <- vector("list", length(scans))
  objects[!is_peaks] <- new_spectra(profiles, meta[!is_peaks])
  objects[is_peaks] <- new_peak_lists(peak_lists, meta[is_peaks])
  objects
}

describe_scan <- function(scan, file) {
  name <- if (is.null(scan$name)) file$stem else scan$name
  about <- scan$about
  own <- list(file = as_native_paths(file$path), name = name, fullName = name)
  meta <- c(own, about, about[["units"]])
  meta[["units"]] <- NULL
  if (!is.null(about[["fields"]])) {
    pairs <- matrix(unlist(about[["fields"]]), nrow = 2)
    meta$fields <- stats::setNames(pairs[2, ], pairs[1, ])
  }
  meta
}
