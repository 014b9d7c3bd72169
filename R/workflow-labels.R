# The `labels` and `groups` of train_classifier(): a vector, a function of the metadata, or a sheet.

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

# Reads the sheets. `groups` may also name a column of the sheet of labels.
open_annotations <- function(labels, groups) {
  labels <- read_sheet(labels, "labels")
  if (is.data.frame(labels) && is_sheet_path(groups) && tolower(groups) %in% tolower(names(labels))) {
    column <- match(tolower(groups), tolower(names(labels)))
    groups <- structure(labels[c(name_column(labels), column)], is_from_file = attr(labels, "is_from_file"))
    if (ncol(labels) > 2) labels[[column]] <- NULL
  }
  list(labels = labels, groups = read_sheet(groups, "groups"))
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
  headings <- list(labels = c("label", "labels", "class", "species"), groups = c("group", "groups"))[[name]]
  found <- others[column_called(sheet[others], headings)]
  if (!is.na(found)) return(found)
  found <- others[[if (name == "groups") min(2, length(others)) else 1]]
  if (length(others) > 1) message("Taking the ", name, " from the column ", enumerate(names(sheet)[[found]]), ".")
  found
}

# A value for each of the `records` that is usable. NA stands only for one that a sheet does not list.
annotate <- function(source, records, is_usable, name) {
  if (is.data.frame(source)) return(look_up(source, records, name)[is_usable])
  values <- if (is.function(source)) {
    from_metadata(source, records[is_usable], name)
  } else {
    is_read <- !startsWith(paste(record_problems(records)), "it cannot be read")
    if (length(source) == sum(is_read)) is_usable <- is_usable[is_read]
    check_labels(source, length(is_usable), min_classes = 1, name = name)
    unname(source)[is_usable]
  }
  check_labels(values, length(values), min_classes = 0, name = name)
  values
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
  list(file, in_folder, sub("[.][^./]*$", "", in_folder), sub("^.*/", "", file), record_names(records), field("name"))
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
    abort("No name in the sheet of `", name, "` is that of a spectrum. It has ", enumerate(
      listed, 3
    ), ", and the spectra are ",
          enumerate(record_names(records), 3), ".")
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
