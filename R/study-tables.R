# Data frames that hold labels beside their features, as those of ftir_table()
# do.

# A list of `x` as the workflow takes it, and the `annotations` with the values
# of the columns that they name. `expected` has the `input` and the `features`
# of the model that the table is for, if that has been trained.
take_table_apart <- function(x, annotations, name, technique = NULL,
                             expected = NULL) {
  is_for_curves <- identical(expected$input, "continuous spectra")
  if (is.matrix(x) && is_for_curves) x <- as.data.frame(x)
  if (!is.data.frame(x) || !length(x)) {
    return(list(x = x, annotations = annotations))
  }

  named <- vapply(annotations, position_of_heading, integer(1), names(x))
  as_values <- function(column) {
    list(kind = "table", values = x[[column]], heading = names(x)[[column]])
  }
  annotations[!is.na(named)] <- lapply(named[!is.na(named)], as_values)
  is_named <- seq_along(x) %in% named
  has_curves <- if (is.null(expected)) {
    has_labelled_curves(x, is_named, technique)
  } else {
    is_for_curves
  }
  fits_model <- !is.null(expected) && all(expected$features %in% names(x))
  has_features <- any(is_named, fits_model)
  if (has_curves && !all(is.na(wavenumbers_of(names(x))))) {
    x <- table_as_spectra(x, name)
  } else if (has_features) {
    x <- table_as_matrix(x, is_named, name)
  }
  list(x = x, annotations = annotations)
}

is_infrared_table <- function(table) {
  any(!is.na(wavenumbers_of(names(table))) & startsWith(names(table), "X_"))
}

# A table of nothing but features is a matrix, whatever its headings.
has_labelled_curves <- function(table, is_named, technique) {
  is_continuous <- if (is.null(technique)) {
    is_infrared_table(table)
  } else {
    technique != "mass"
  }
  is_continuous && any(is_named, are_text_columns(table))
}

position_of_heading <- function(source, headings) {
  if (source$kind != "column") return(NA_integer_)
  match_heading(source$heading, headings)
}

table_as_matrix <- function(table, is_named, name) {
  is_text <- are_text_columns(table)
  unused <- names(table)[is_text & !is_named]
  if (length(unused)) {
    message(
      "These columns of `", name, "` hold text, and are no features: ",
      enumerate(unused), "."
    )
  }
  x <- check_matrix(table[!is_text & !is_named], name)
  if (any(is_text)) rownames(x) <- table_row_names(table)
  x
}

table_as_spectra <- function(table, name) {
  axis <- wavenumbers_of(names(table))
  spectra <- list(
    axis = axis[!is.na(axis)],
    values = check_matrix(table[!is.na(axis)], name)
  )
  unit <- if (is_infrared_table(table)) "1/cm"
  describe_row <- function(row_name) {
    c(list(name = row_name, fullName = row_name), xUnit = unit)
  }
  meta <- lapply(table_row_names(table), describe_row)
  new_spectra(rows_as_curves(spectra), meta)
}

# What the rows of a table are called: by its column `name`, or else its first
# column of text that tells them apart.
table_row_names <- function(table) {
  is_telling <- function(column) {
    is_text <- is.character(column) || is.factor(column)
    is_text && !anyNA(column) && !anyDuplicated(column)
  }
  names <- table[["name"]]
  if (is.null(names)) names <- Find(is_telling, table)
  if (is.null(names)) names <- rownames(table)
  names_or_numbers(as.character(names), "spectrum_", nrow(table))
}

# NA for the name of a column of labels. Plain numbers count where no name has
# `X_`.
wavenumbers_of <- function(names) {
  names <- as.character(names)
  as_number <- function(text) suppressWarnings(as.numeric(text))
  wavenumbers <- as_number(substring(names, 3))
  wavenumbers[!startsWith(names, "X_")] <- NA
  if (!any(is.finite(wavenumbers))) wavenumbers <- as_number(names)
  replace(wavenumbers, !is.finite(wavenumbers), NA)
}

# The rows of a table as a batch, with its wavenumbers ascending.
rows_as_curves <- function(spectra) {
  in_order <- order(spectra$axis)
  values <- t(unname(spectra$values[, in_order, drop = FALSE]))
  rows <- seq_len(ncol(values))
  list(
    mass = rep(list(spectra$axis[in_order]), length(rows)),
    intensity = lapply(rows, function(row) values[, row])
  )
}
