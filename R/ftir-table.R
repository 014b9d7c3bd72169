#' Make a table of infrared spectra
#'
#' The infrared functions take a data frame with a row for each spectrum. A column whose name is `X_` and a wavenumber
#' holds absorbances, and any other holds labels. This function makes that table from a file of the same layout, or from
#' the result of [read_spectra()].
#'
#' @param x The path of a delimited text file, or a list of `MassSpectrum` objects. Spectra are interpolated onto the
#'   wavenumbers of the first, over the range that all of them cover.
#' @param ... Further columns of labels, by name, each with an element for every spectrum.
#'
#' @return A data frame. For a list of spectra its first column is their `name`.
#' @family infrared functions
#' @examples
#' spectra <- lapply(1:2, function(k) MALDIquant::createMassSpectrum(1000:1003, k * c(1, 4, 9, 4)))
#' ftir_table(spectra, diagnosis = c("healthy", "ill"))
#' @export
ftir_table <- function(x, ...) {
  check_supplied()
  table <- if (is.character(x)) read_ftir_table(check_path(x)) else tabulate_spectra(x)
  labels <- list(...)
  if (!length(labels)) return(table)
  if (!has_distinct_names(labels) || any(names(labels) %in% names(table))) {
    abort("Each column of labels needs a name that the table does not have yet.")
  }
  for (name in names(labels)) check_labels(labels[[name]], nrow(table), min_classes = 1, name = name)
  is_label <- is.na(wavenumbers_of(names(table)))
  list2DF(c(table[is_label], labels, table[!is_label]))
}

read_ftir_table <- function(path) {
  frame <- rust_read_frame(path, "spectra", new_job("Reading"))
  if (is.null(frame)) abort("File ", enumerate(path), ": no row names columns such as \"X_1650.5\".")
  # Labels become numbers only if that loses nothing, so that patient 007 stays apart from patient 7.
  as_labels <- function(text) {
    text[text %in% c("", "NA")] <- NA
    numbers <- suppressWarnings(utils::type.convert(text, as.is = TRUE))
    if (is.numeric(numbers) && identical(as.character(numbers), text)) numbers else text
  }
  labels <- stats::setNames(lapply(frame$text, as_labels), names_or_numbers(frame$text_names, "V", length(frame$text)))
  colnames(frame$numbers) <- chartr("x,", "X.", frame$number_names)
  list2DF(c(labels, as.data.frame(frame$numbers)))
}

tabulate_spectra <- function(x) {
  batch <- as_batch(x, "MassSpectrum")
  if (!all(lengths(batch$mass))) abort("Spectrum ", which.min(lengths(batch$mass)), " is empty.")
  ends <- vapply(batch$mass, range, numeric(2))
  axis <- unique(batch$mass[[1]])
  axis <- axis[which(axis >= max(ends[1, ]) & axis <= min(ends[2, ]))]
  if (!length(axis)) abort("The spectra of `x` have no range of wavenumbers in common.")
  values <- with_wavenumbers(rust_resample_spectra(batch, axis), axis)
  list2DF(c(list(name = spectrum_names(x, paste0("spectrum_", seq_along(x)))), as.data.frame(values)))
}

# NA for the name of a column of labels.
wavenumbers_of <- function(names) {
  wavenumbers <- suppressWarnings(as.numeric(substring(names, 3)))
  replace(wavenumbers, !startsWith(as.character(names), "X_") | !is.finite(wavenumbers), NA)
}

with_wavenumbers <- function(values, axis) {
  colnames(values) <- paste0("X_", axis)
  structure(values, wavenumbers = axis)
}

# A table that may be given as a file, or as a list of spectra.
as_ftir_table <- function(x, name = deparse(substitute(x))) {
  if (is.character(x) && is.null(dim(x))) return(read_ftir_table(check_path(x, name)))
  if (is.list(x) && length(x) && isS4(x[[1]])) tabulate_spectra(x) else check_table(x, name)
}

# The axis and the matrix of absorbances.
spectral_part <- function(table, name = deparse(substitute(table))) {
  axis <- wavenumbers_of(colnames(table))
  if (all(is.na(axis))) abort("`", name, "` has no column that is named X_ and a wavenumber, such as X_1650.5.")
  list(axis = axis[!is.na(axis)], values = numeric_matrix(table, which(!is.na(axis)), name))
}

class_column <- function(table, column, name, min_classes = 1) {
  as_classes(check_frame(table, "data")[[match_column(column, table, name = name)]], name, min_classes)
}
