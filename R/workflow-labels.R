# The `labels`, `groups` and `batches` of train_classifier(): a vector, a function of the metadata, or a sheet.

is_sheet_path <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

# A sheet that lies among the spectra is not one of them.
sheet_paths <- function(...) {
  Filter(file.exists, as.character(Filter(is_sheet_path, list(...))))
}

read_sheet <- function(x, name) {
  if (!is_sheet_path(x)) return(x)
  frame <- rust_read_frame(check_path(x, name), "sheet", new_job("Reading"))
  sheet <- list2DF(lapply(frame$text, function(text) replace(text, text %in% c("", "NA"), NA)))
  structure(stats::setNames(sheet, frame$text_names), is_from_file = TRUE)
}

# Reads the sheets. `groups` and `batches` may also name columns of the sheet of labels.
open_annotations <- function(labels, groups, batches = NULL) {
  labels <- read_sheet(labels, "labels")
  others <- list(groups = groups, batches = batches)
  column_named <- function(value) {
    if (is.data.frame(labels) && is_sheet_path(value)) match(tolower(value), tolower(names(labels))) else NA_integer_
  }
  columns <- vapply(others, column_named, integer(1))
  part_of_sheet <- function(kept) structure(labels[kept], is_from_file = attr(labels, "is_from_file"))
  open <- function(value, column, name) {
    if (is.na(column)) read_sheet(value, name) else part_of_sheet(c(name_column(labels), column))
  }
  others <- Map(open, others, columns, names(others))
  if (!all(is.na(columns))) {
    rest <- setdiff(seq_along(labels), setdiff(columns, name_column(labels)))
    if (length(rest) >= 2) labels <- part_of_sheet(rest)
  }
  c(list(labels = labels), others)
}

column_called <- function(sheet, names) {
  stats::na.omit(match(names, tolower(names(sheet))))[1]
}

name_column <- function(sheet) {
  found <- column_called(sheet, c("name", "fullname", "file", "filename", "spectrum"))
  if (is.na(found)) 1L else found
}

value_column <- function(sheet, name) {
  others <- setdiff(seq_along(sheet), name_column(sheet))
  if (!length(others)) abort("The sheet of `", name, "` needs a column of names and a column of ", name, ".")
  headings <- switch(name,
    labels = c("label", "labels", "class", "species"),
    groups = c("group", "groups"),
    batches = c("batch", "batches")
  )
  found <- others[column_called(sheet[others], headings)]
  if (!is.na(found)) return(found)
  found <- others[[min(match(name, c("labels", "groups", "batches")), length(others))]]
  if (length(others) > 1) message("Taking the ", name, " from the column ", enumerate(names(sheet)[[found]]), ".")
  found
}

# A value for each of the `records` that is usable. NA stands only for one that a sheet does not list.
annotate <- function(source, records, is_usable, name) {
  if (is.data.frame(source)) return(look_up(source, records, name)[is_usable])
  values <- if (is.function(source)) {
    from_metadata(source, records[is_usable], name)
  } else {
    from_vector(source, records, is_usable, name)
  }
  check_labels(values, length(values), min_classes = 0, name = name)
  values
}

# By name if the names are those of the spectra, and otherwise by position.
from_vector <- function(values, records, is_usable, name) {
  is_read <- was_read(records)
  in_order <- if (length(values) == sum(is_read)) is_read else rep(TRUE, length(records))
  keys <- if (is.atomic(values) && !is.null(names(values))) spectrum_keys(records)
  is_aligned <- any(vapply(keys, function(key) identical(key[in_order], names(values)), logical(1)))
  found <- vapply(keys, function(key) sum(key[is_usable] %in% names(values)), integer(1))
  if (!is_aligned && any(found > 0)) {
    key <- keys[[which.max(found)]][is_usable]
    if (max(found) == sum(is_usable)) return(by_name(values, key, name))
    lacking <- enumerate(setdiff(key, names(values)), 3)
    warn("`", name, "` is used by position, since its names lack some of the spectra: ", lacking, ".")
  }
  check_labels(values, sum(in_order), min_classes = 1, name = name)
  unname(values)[is_usable[in_order]]
}

by_name <- function(values, key, name) {
  conflict <- which(values != values[match(names(values), names(values))])
  if (length(conflict)) abort("`", name, "` gives ", enumerate(unique(names(values)[conflict])), " two values.")
  unname(values[match(key, names(values))])
}

from_metadata <- function(describe_one, records, name) {
  values <- lapply(records, function(record) describe_one(record$meta))
  wrong <- which(!vapply(values, function(value) is.atomic(value) && length(value) == 1, logical(1)))[1]
  if (!is.na(wrong)) {
    abort(
      "The function `", name, "` must give one value, but gave ", describe(values[[wrong]]), " for ",
      enumerate(records[[wrong]]$name), "."
    )
  }
  unlist(values, use.names = FALSE)
}

# The ways in which a sheet may name each spectrum, the most telling first.
spectrum_keys <- function(records) {
  field <- function(name) vapply(records, function(record) as.character(record$meta[[name]])[1], character(1))
  file <- chartr("\\", "/", field("file"))
  in_folder <- sub("^.*/([^/]*/[^/]*)$", "\\1", file)
  aliases <- vapply(records, function(record) c(record$alias, NA_character_)[[1]], character(1))
  stem_in_folder <- sub("[.][^./]*$", "", in_folder)
  list(file, in_folder, stem_in_folder, sub("^.*/", "", file), record_names(records), field("name"), aliases)
}

look_up <- function(sheet, records, name) {
  keys <- spectrum_keys(records)
  columns <- c(name_column(check_frame(sheet, name)), value_column(sheet, name))
  has_no_header <- isTRUE(attr(sheet, "is_from_file")) && names(sheet)[[columns[[1]]]] %in% unlist(keys)
  if (has_no_header) sheet <- list2DF(Map(c, names(sheet), sheet))
  listed <- chartr("\\", "/", trimws(as.character(sheet[[columns[[1]]]])))
  values <- sheet[[columns[[2]]]]
  conflict <- which(values != values[match(listed, listed, incomparables = NA)])
  if (length(conflict)) abort("The sheet gives ", enumerate(listed[conflict]), " two different ", name, ".")

  rows <- Reduce(
    function(rows, key) ifelse(is.na(rows), match(key, listed, incomparables = NA), rows), keys,
    rep(NA, length(records))
  )
  if (all(is.na(rows))) {
    abort(
      "No name in the sheet of `", name, "` is that of a spectrum. It has ", enumerate(listed, 3),
      ", and the spectra are ", enumerate(record_names(records), 3), "."
    )
  }
  unmatched <- c(
    "Spectra that it lacks: " = enumerate(unique(record_names(records)[is.na(values[rows])])),
    "Names that no spectrum has: " = enumerate(setdiff(listed, c(listed[rows], NA)))
  )
  if (any(nzchar(unmatched))) {
    warn(
      "The sheet of `", name, "` does not match the spectra.",
      paste0(" ", names(unmatched), unmatched, ".")[nzchar(unmatched)] |> paste(collapse = "")
    )
  }
  values[rows]
}
