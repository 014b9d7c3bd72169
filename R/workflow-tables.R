# Data frames that hold labels beside their features, as those of ftir_table() do.

# A list of `x` as the workflow takes it, and the `annotations` with the values of the columns that they name.
# `model` is the classifier that the table is for, if it has been trained.
take_table_apart <- function(x, annotations, name, technique = NULL, model = NULL) {
  is_for_curves <- identical(model$settings$input, "continuous spectra")
  if (is.matrix(x) && is_for_curves) x <- as.data.frame(x)
  if (!is.data.frame(x) || !length(x)) return(list(x = x, annotations = annotations))

  named <- vapply(annotations, function(source) position_of_heading(source, names(x)), integer(1))
  as_values <- function(column) list(kind = "values", values = x[[column]], heading = names(x)[[column]])
  annotations[!is.na(named)] <- lapply(named[!is.na(named)], as_values)
  is_text <- !vapply(x, function(column) is.numeric(column) || is.logical(column), logical(1))
  is_label <- is_text | seq_along(x) %in% named
  is_spectral <- !is.na(wavenumbers_of(names(x)))
  is_infrared <- any(is_spectral & startsWith(names(x), "X_"))

  wants_curves <- if (is.null(technique)) is_infrared else technique != "mass"
  if (any(is_spectral) && (is_for_curves || (is.null(model) && wants_curves && any(is_label)))) {
    x <- table_as_spectra(x, is_spectral, if (is_infrared) "1/cm", name)
  } else if (!all(is.na(named)) || (!is.null(model) && all(model$fitted$features %in% names(x)))) {
    note_text_columns(names(x)[is_text & !seq_along(x) %in% named], name)
    row_names <- if (any(is_text)) table_row_names(x)
    x <- check_matrix(x[!is_label], name)
    if (!is.null(row_names)) rownames(x) <- row_names
  }
  list(x = x, annotations = annotations)
}

position_of_heading <- function(source, headings) {
  if (source$kind != "column") return(NA_integer_)
  match(source$heading, headings, nomatch = match(tolower(source$heading), tolower(headings)))
}

note_text_columns <- function(headings, name) {
  if (!length(headings)) return(invisible())
  message("These columns of `", name, "` hold text, and are no features: ", enumerate(headings), ".")
}

table_as_spectra <- function(table, is_spectral, unit, name) {
  spectra <- list(axis = wavenumbers_of(names(table))[is_spectral], values = check_matrix(table[is_spectral], name))
  describe_row <- function(row_name) c(list(name = row_name, fullName = row_name), xUnit = unit)
  new_spectra(rows_as_curves(spectra), lapply(table_row_names(table), describe_row))
}
