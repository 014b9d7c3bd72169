#' Make a table of infrared spectra
#'
#' The infrared functions take a data frame with a row for each spectrum. A column whose name is `X_` and a wavenumber
#' holds absorbances, and any other holds labels. This function makes that table from an instrument's files, from the
#' result of [read_spectra()], or from a file of the same layout, whose headings may also be plain numbers.
#'
#' Spectra whose metadata give their units are brought to absorbance on wavenumbers, with a message: transmittance
#' \eqn{T} and reflectance become \eqn{-\log_{10} T}, and wavelengths become their inverse.
#'
#' @param x Paths as [read_spectra()] takes them, a list of `MassSpectrum` objects, or the path of a table. Spectra are
#'   interpolated onto the wavenumbers of the first, over the range that all of them cover.
#' @param ... Further columns of labels, by name, each with an element for every spectrum. One may instead be a sheet,
#'   as [train_classifier()] takes it: all its columns are added, and spectra that it lacks are left out with a warning.
#'
#' @return A data frame. For spectra its first column is their `name`.
#' @family infrared functions
#' @examples
#' spectra <- lapply(1:2, function(k) MALDIquant::createMassSpectrum(1000:1003, k * c(1, 4, 9, 4)))
#' ftir_table(spectra, diagnosis = c("healthy", "ill"))
#'
#' percent <- MALDIquant::createMassSpectrum(1000:1002, c(100, 10, 1), list(yUnit = "% transmittance"))
#' ftir_table(list(percent))
#' @export
ftir_table <- function(x, ...) {
  check_supplied()
  labels <- list(...)
  holds_sheet <- function(one) is.data.frame(one) || is_sheet_path(one)
  is_sheet <- vapply(labels, holds_sheet, logical(1))
  if (sum(is_sheet) > 1) abort("Only one sheet of labels can be given.")
  sheet <- if (any(is_sheet)) open_sheet(labels[[which(is_sheet)]], "...")
  input <- open_ftir(x, "x", except = as.character(sheet$path))
  table <- if (is.character(x) && is.data.frame(input)) {
    input
  } else {
    tabulate_spectra(input, "x")
  }
  for (name in names(labels)[!is_sheet]) {
    check_labels(labels[[name]], nrow(table), min_classes = 1, name = name)
  }
  table <- with_columns(table, labels[!is_sheet])
  if (is.null(sheet)) table else with_sheet(table, sheet, input)
}

# The columns of labels go before those of the spectra.
with_columns <- function(table, labels) {
  if (!length(labels)) return(table)
  if (!has_distinct_names(labels) || any(names(labels) %in% names(table))) {
    abort("Each column of labels needs a name that the table does not have yet.")
  }
  is_label <- is.na(wavenumbers_of(names(table)))
  list2DF(c(table[is_label], labels, table[!is_label]))
}

# `input` is what the table was made from.
with_sheet <- function(table, sheet, input) {
  metas <- if (is.data.frame(input)) {
    vector("list", nrow(table))
  } else {
    meta_data(input)
  }
  as_record <- function(name, meta) list(name = name, meta = meta)
  records <- unname(Map(as_record, table_row_names(table), metas))
  matched <- match_sheet(sheet, "...", list(), identify_records(records))
  columns <- lapply(matched$found, function(found) found$values)
  if (is.null(sheet$frame)) columns <- lapply(columns, as_labels)

  headings <- text_in_each(matched$found, "heading")
  headings <- names_or_numbers(headings, "V", length(columns))
  all_names <- make.unique(c(names(table), headings))
  names(columns) <- utils::tail(all_names, length(columns))
  listed_names <- replace(table[["name"]], !matched$is_listed, NA)
  is_repeat <- vapply(columns, identical, logical(1), listed_names)
  columns <- columns[!(is_repeat & headings == "name")]
  list2DF(with_columns(table, columns)[matched$is_listed, , drop = FALSE])
}

# A table or a list of spectra, from either or from paths.
open_ftir <- function(x, name, except = character()) {
  if (inherits(x, "MassSpectrum")) return(list(x))
  if (!is.character(x) || !is.null(dim(x))) return(x)
  paths <- check_paths(x, name)
  may_be_table <- length(paths) == 1 && rust_may_be_table(paths)
  table <- if (may_be_table) read_ftir_table(paths)
  if (is.null(table)) read_files(paths, except = except) else table
}

# NULL if no row of the file is headed by wavenumbers.
read_ftir_table <- function(path) {
  frame <- rust_read_frame(path, "spectra", new_job("Reading"))
  if (is.null(frame)) return(NULL)
  labels <- lapply(frame$text, as_labels)
  names(labels) <- names_or_numbers(frame$text_names, "V", length(labels))
  is_prefixed <- all(grepl("^[Xx]_", frame$number_names))
  colnames(frame$numbers) <- if (is_prefixed) {
    chartr("x,", "X.", frame$number_names)
  } else {
    paste0("X_", number_names(frame$places))
  }
  list2DF(c(labels, as.data.frame(frame$numbers)))
}

# Labels become numbers only if that loses nothing, so that patient 007 stays apart from patient 7.
as_labels <- function(text) {
  text[text %in% c("", "NA")] <- NA
  numbers <- suppressWarnings(utils::type.convert(text, as.is = TRUE))
  is_lossless <- is.numeric(numbers) && identical(number_names(numbers), text)
  if (is_lossless) numbers else text
}

tabulate_spectra <- function(x, name) {
  curves <- as_curves(x, name)
  ends <- vapply(curves$mass, range, numeric(2))
  shared <- shared_range(ends, curves$names)
  axis <- unique(curves$mass[[1]])
  axis <- axis[which(axis >= shared[[1]] & axis <= shared[[2]])]
  if (!length(axis)) {
    abort("The spectra of `", name, "` have no range of wavenumbers in common.")
  }
  values <- with_wavenumbers(rust_curve_table(curves, axis), axis)
  list2DF(c(list(name = curves$names), as.data.frame(values)))
}

with_wavenumbers <- function(values, axis) {
  colnames(values) <- paste0("X_", number_names(axis))
  structure(values, wavenumbers = axis)
}

# A table that may be given as paths, or as a list of spectra.
as_ftir_table <- function(x, name = deparse(substitute(x))) {
  input <- check_ftir_input(x, name)
  if (length(dim(input)) == 2) input else tabulate_spectra(input, name)
}

check_ftir_input <- function(x, name) {
  input <- open_ftir(x, name)
  are_spectra <- is.list(input) && length(input) && isS4(input[[1]])
  if (are_spectra) input else check_table(input, name)
}

# The axis and the matrix of absorbances.
spectral_part <- function(table, name = deparse(substitute(table))) {
  axis <- wavenumbers_of(colnames(table))
  if (all(is.na(axis))) {
    abort(
      "`", name,
      "` has no column that is named X_ and a wavenumber, such as X_1650.5."
    )
  }
  columns <- which(!is.na(axis))
  list(axis = axis[columns], values = numeric_matrix(table, columns, name))
}

class_column <- function(table, column, name, min_classes = 1) {
  check_frame(table, "data")
  position <- match_column(column, table, name = name)
  as_classes(table[[position]], name, min_classes)
}
