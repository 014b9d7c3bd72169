#' Write spectra to mzML or CSV
#'
#' Numbers are written in full, so [read_spectra()] reads back the same values. Files are written under temporary names,
#' and appear only when all are complete.
#'
#' An mzML file holds any number of spectra, with their `msLevel` and `retentionTime`. A CSV file holds the points of
#' one, and for a peak list also its signal-to-noise ratios. No other metadata is kept.
#'
#' @param x A [MALDIquant::MassSpectrum-class] or [MALDIquant::MassPeaks-class] object, or a list of them.
#' @param path One file for all spectra; a file for each; or a folder, which is created if need be, and in which each
#'   gets a file named after it. A path is a folder unless it ends in `.mzML` or `.csv`.
#' @param format `"mzML"` or `"csv"`. By default that of the extension, and mzML for a folder.
#' @param overwrite Whether to replace files that exist.
#'
#' @return The paths that were written, invisibly.
#' @family file functions
#' @examples
#' spectra <- simulate_maldi_spectra(n_per_class = 1)$spectra
#' file <- write_spectra(spectra, tempfile(fileext = ".mzML"))
#' length(read_spectra(file))
#'
#' basename(write_spectra(spectra, tempfile(), format = "csv"))
#' @export
write_spectra <- function(x, path, format = NULL, overwrite = FALSE) {
  check_supplied()
  if (isS4(x)) x <- list(x)
  batch <- as_batch(x, "AbstractMassObject")
  paths <- check_paths(path)
  extensions <- tolower(sub(".*\\.", "", paths))
  by_extension <- unique(unname(c(mzml = "mzML", csv = "csv")[extensions]))
  format <- output_format(format, by_extension, length(paths))
  names <- spectrum_names(x, spectrum_numbers(x))
  folder <- if (anyNA(by_extension)) paths
  if (!is.null(folder)) {
    paths <- file.path(folder, paste0(as_file_names(names), ".", format))
  }
  if (length(paths) != length(x) && (length(paths) > 1 || format == "csv")) {
    abort(
      "`path` names ", count_of(length(paths), "file"), " for ", length(x),
      " spectra. Give one for each, or a folder."
    )
  }
  check_free(paths, overwrite)

  if (!is.null(folder)) {
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  }
  descriptions <- Map(describe_for_file, x, enc2utf8(names))
  rust_write_spectra(batch, descriptions, paths, format, new_job("Writing"))
  invisible(paths)
}

output_format <- function(format, by_extension, count) {
  if (count > 1 && (anyNA(by_extension) || length(by_extension) > 1)) {
    abort("The files of `path` must all end in .mzML, or all in .csv.")
  }
  if (is.null(format)) return(if (is.na(by_extension)) "mzML" else by_extension)
  format <- check_choice(format, c("mzML", "csv"))
  if (!by_extension %in% c(NA, format)) {
    abort(
      "`format` is \"", format, "\", but `path` ends in .", by_extension, "."
    )
  }
  format
}

# Names that stay within their folder, differ even where letter case does not count, and are none of Windows's devices.
as_file_names <- function(names) {
  safe <- substr(gsub("^[.]|[^[:alnum:]._-]", "_", names), 1, 100)
  device <- "^(con|prn|aux|nul|com[0-9]|lpt[0-9])([.]|$)"
  safe <- sub(device, "\\1_\\2", safe, ignore.case = TRUE)
  distinct <- make.unique(tolower(safe), sep = "_")
  paste0(safe, substring(distinct, nchar(safe) + 1))
}

# What two paths share if they may be one file. On Windows and macOS letter case does not count.
file_identity <- function(paths, system = Sys.info()[["sysname"]]) {
  folders <- normalizePath(dirname(paths), "/", mustWork = FALSE)
  whole <- file.path(folders, basename(paths))
  if (system %in% c("Windows", "Darwin")) tolower(whole) else whole
}

check_free <- function(paths, overwrite) {
  is_repeat <- duplicated(file_identity(paths))
  if (any(is_repeat)) {
    abort("`path` repeats ", enumerate(paths[is_repeat], most = 1), ".")
  }
  taken <- paths[file.exists(paths)]
  if (!check_flag(overwrite) && length(taken)) {
    abort(
      "These files exist: ", enumerate(taken, most = 3),
      ". Set `overwrite = TRUE` to replace them."
    )
  }
}

describe_for_file <- function(object, name) {
  number <- function(field) {
    if (is_number(object@metaData[[field]])) object@metaData[[field]]
  }
  polarity <- object@metaData[["polarity"]]
  list(
    name = name,
    snr = attr(object, "snr"),
    ms_level = number("msLevel"),
    retention_time = number("retentionTime"),
    polarity = if (is_string(polarity) && polarity %in% polarities) polarity
  )
}
