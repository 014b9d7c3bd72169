# Sheets of labels: data frames, delimited text and workbooks. Rust finds their
# key, their header and their columns.

# Any other string names a column.
is_sheet_path <- function(x) {
  if (!is_string(x) || !nzchar(x)) return(FALSE)
  path <- as_native_paths(check_paths(x))
  extension <- "[.](csv|tsv|txt|xls[xmb]?|ods)$"
  grepl(extension, path, ignore.case = TRUE, useBytes = TRUE) ||
    suppressWarnings(file.exists(path) && !dir.exists(path))
}

open_sheet <- function(x, name) {
  if (is.data.frame(x)) {
    return(list(kind = "sheet", frame = check_frame(x, name)))
  }
  path <- check_path(x, name)
  rust_check_sheet(path, new_job("Reading"))
  list(kind = "sheet", path = path)
}

# Row names count as a last column, if there are any.
frame_as_cells <- function(frame) {
  as_cells <- function(heading, values) {
    is_long_whole <- is.double(values) && !is.object(values) &&
      all(values == round(values), na.rm = TRUE)
    texts <- if (is_long_whole) sprintf("%.0f", values) else number_names(values)
    if (length(texts) != nrow(frame)) texts <- character(nrow(frame))
    as_utf8(c(heading, replace(texts, is.na(values), "")))
  }
  columns <- Map(as_cells, na_as_blank(names(frame)), frame)
  if (is.character(attr(frame, "row.names"))) {
    columns <- c(columns, list(as_cells("", rownames(frame))))
  }
  list(columns = unname(columns), worksheet = NULL, origin = "data_frame")
}

# `headings` has an element for each purpose, which is NULL if its column is to
# be guessed. Without any, all columns are found.
match_sheet <- function(sheet, argument, headings, identities,
                        is_usable = TRUE) {
  request <- function(purpose, heading) {
    list(purpose = purpose, heading = if (!is.null(heading)) as_utf8(heading))
  }
  query <- list(
    argument = argument,
    requests = unname(Map(request, names(headings), headings))
  )
  source <- if (is.null(sheet$frame)) {
    sheet["path"]
  } else {
    list(cells = frame_as_cells(sheet$frame))
  }
  job <- new_job("Matching the sheet")
  matched <- rust_match_sheet(source, as_rust_identities(identities), query, job)
  unlisted <- bench_names(identities, is_usable & !matched$is_listed)
  warn_of_mismatch(argument, unlisted, matched$strangers)
  # A data frame's columns keep their types.
  with_types <- function(found) {
    if (!is.list(found)) return(NULL)
    is_own <- !matched$is_plate_map && found$column < length(sheet$frame)
    values <- if (is_own) {
      sheet$frame[[found$column + 1L]][found$rows]
    } else {
      as.character(found$values)
    }
    list(heading = found$heading, values = values)
  }
  matched$found <- lapply(matched$found, with_types)
  matched
}

warn_of_mismatch <- function(argument, unlisted, strangers) {
  side <- function(names, count, what) {
    if (!length(names)) return(NULL)
    paste0(" ", count, " ", what, ": ", enumerate(unique(names)), ".")
  }
  sides <- c(
    side(unlisted, count_spectra(length(unlisted)), "that it lacks"),
    side(strangers, count_of(length(strangers), "name"), "that no spectrum has")
  )
  if (length(sides)) {
    warn(
      "The sheet of `", argument, "` does not match the spectra.",
      paste(sides, collapse = "")
    )
  }
}

# An annotation for each of the `headings`, the first of which is the sheet's
# own. One that the sheet lacks gets its `headings` instead.
look_up <- function(sheet, headings, identities, is_usable) {
  argument <- names(headings)[[1]]
  matched <- match_sheet(sheet, argument, headings, identities, is_usable)
  if (is.null(matched$found[[1]])) {
    abort_no_column(column_arguments[[argument]], headings[[1]], matched$headings)
  }
  is_listed <- matched$is_listed[is_usable]
  annotation <- function(name, found) {
    if (is.null(found)) return(list(headings = matched$headings))
    values <- found$values[is_usable]
    is_untested <- is_listed & is.na(values)
    untested <- bench_names(identities, which(is_usable)[is_untested])
    known <- with_untested(values, is_untested, untested, found$heading, name)
    known$problems[!is_listed] <- "the sheet lacks it"
    known
  }
  Map(annotation, names(headings), matched$found)
}
