# Matrices and data frames, which may hold labels beside their spectra.

# A list of `x` as the workflow takes it, the `annotations` with the values of
# the columns that they name, and the `headings` of a table that became spectra.
# `expected` has the `input`, `features` and `technique` of the model that the
# table is for, if that has been trained.
take_table_apart <- function(x, annotations, name, technique = NULL,
                             expected = NULL) {
  container <- open_container(x, name)
  if (!is.null(container)) {
    annotations <- with_columns_of(annotations, container$about, nrow(container$values))
    if (!is.null(container$unit)) technique <- c(technique, "other")[[1]]
    return(part_table(container$values, annotations, name, technique, expected, container$unit))
  }

  is_table <- (is.data.frame(x) || is.matrix(x)) && length(x) > 0
  if (!is_table) return(list(x = x, annotations = annotations))
  part_table(x, annotations, name, technique, expected)
}

part_table <- function(x, annotations, name, technique, expected, unit = NULL) {
  x <- with_expected_headings(spread_matrix_columns(x), expected)
  is_named <- logical(ncol(x))
  if (is.data.frame(x)) {
    named <- named_columns(annotations, names(x))
    annotations[names(named)] <- lapply(named, table_columns, x)
    is_named <- seq_along(x) %in% unlist(named)
  }

  if (is_taken_for_curves(x, is_named, technique, expected)) {
    places <- replace(axis_places(colnames(x)), is_named, NA)
    if (is.null(expected)) note_other_columns(x, is.na(places) & !is_named, name)
    return(list(
      x = table_as_spectra(x, places, c(technique, expected$technique), name, unit),
      annotations = annotations,
      headings = colnames(x)[!is.na(places)]
    ))
  }

  fits_model <- !is.null(expected) && all(expected$features %in% names(x))
  is_unlabelled <- is.null(expected) && !length(target_name(annotations))
  if (is.data.frame(x) && any(is_named, fits_model, is_unlabelled)) {
    x <- table_as_matrix(x, is_named, name)
  }
  list(x = x, annotations = annotations)
}

# The package pls keeps a study's spectra as one column that is a matrix.
spread_matrix_columns <- function(x) {
  if (!is.data.frame(x) || !any(vapply(x, is.matrix, logical(1)))) return(x)

  parts <- lapply(seq_along(x), function(column) {
    part <- x[column]
    if (is.matrix(part[[1]])) as.data.frame(as.matrix(part)) else part
  })
  do.call(cbind, parts)
}

# A matrix without headings is taken to have those of the training table, if it
# has as many.
with_expected_headings <- function(x, expected) {
  is_bare <- is.null(colnames(x)) && ncol(x) == length(expected$features)
  if (is_bare && expected$input == "continuous spectra") {
    colnames(x) <- expected$features
  }
  x
}

# The positions among the `headings` for each annotation that names them.
named_columns <- function(annotations, headings) {
  named <- Map(positions_of_headings, annotations, names(annotations), list(headings))
  Filter(Negate(anyNA), named)
}

table_columns <- function(columns, table) {
  list(kind = "table", columns = table[columns], heading = names(table)[columns])
}

# Without a technique, a table is a matrix unless it is labelled like that of
# ftir_table().
is_taken_for_curves <- function(table, is_named, technique, expected) {
  places <- stats::na.omit(axis_places(colnames(table)[!is_named]))
  if (!length(places)) return(FALSE)
  if (!is.null(expected)) return(expected$input == "continuous spectra")

  is_labelled <- is.data.frame(table) && any(is_named, are_text_columns(table))
  if (is.null(technique)) {
    return(is_labelled && is_infrared_table(names(table)))
  }
  technique != "mass" && (is_labelled || !is_numbering(places))
}

note_other_columns <- function(table, is_other, name) {
  if (is.data.frame(table)) is_other <- is_other & !are_text_columns(table)
  if (!any(is_other)) return(invisible())

  message(
    "These columns of `", name, "` are no part of the spectrum, and are left ",
    "out: ", enumerate(colnames(table)[is_other]), "."
  )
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

table_as_spectra <- function(table, places, technique, name, unit = NULL) {
  is_place <- !is.na(places)
  values <- if (all(is_place)) table else table[, is_place, drop = FALSE]
  spectra <- list(axis = places[is_place], values = check_matrix(values, name))

  names <- if (is.data.frame(table)) {
    table_row_names(table)
  } else {
    names_or_numbers(rownames(table), "sample_", nrow(table))
  }
  if (is.null(unit)) unit <- heading_unit(colnames(table), spectra$axis, technique)
  meta <- lapply(names, function(own) {
    c(list(name = own, fullName = own), xUnit = unit)
  })
  new_spectra(rows_as_curves(spectra), meta)
}

# The near infrared ends at 2,500 nm, and starts at 4,000 / cm.
heading_unit <- function(headings, places, technique) {
  if (identical(technique, "nir")) {
    if (max(places) < 3000) "nm" else "1/cm"
  } else if (is_infrared_table(headings)) {
    "1/cm"
  }
}

# One heading that the table lacks may be that of a sheet.
positions_of_headings <- function(source, name, headings) {
  if (source$kind != "column") return(NA_integer_)

  positions <- match_heading(source$heading, headings)
  if (length(positions) > 1 && anyNA(positions)) {
    abort_no_column(name, source$heading[is.na(positions)], headings)
  }
  positions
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
