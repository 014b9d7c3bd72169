# What users say of their spectra: the `labels` or `values`, the `groups`,
# `batches` and `folds`. Each is a vector, a function of the metadata, a sheet,
# or the name of a column.

# The annotations that a model can learn to predict, and the arguments that name
# their columns in a sheet.
column_arguments <- c(labels = "label_column", values = "value_column")

target_name <- function(annotations) {
  intersect(names(annotations), names(column_arguments))
}

# Reads the sheets, so that a fault in one shows before any spectrum is
# processed. `...` are the annotations by name, and `column` is the heading of
# the first in its sheet. Where several outcomes are welcome, `table` is what
# was given as the spectra, and the first annotation may get several headings.
open_annotations <- function(..., column = NULL, table = NULL) {
  given <- list(...)
  first <- names(given)[[1]]
  if (first %in% names(column_arguments) && is.null(given[[1]])) {
    needed <- paste0("a vector of ", first, ", a function or a sheet")
    abort_argument(first, needed, NULL)
  }

  given <- given[given_names(given)]
  sources <- Map(open_annotation, given, names(given))
  if (names_columns(given[first][[1]], table)) {
    sources[[first]] <- list(kind = "column", heading = given[[first]])
  }
  if (is.null(column)) return(sources)

  check_headings(column, column_arguments[[first]], is.null(table))
  if (sources[[first]]$kind == "sheet") {
    sources[[first]]$heading <- column
  } else {
    reason <- paste0("`", first, "` is no sheet")
    warn_unused(column_arguments[[first]], reason)
  }
  sources
}

names_columns <- function(source, table) {
  if (isS4(table) || !is.data.frame(table) || !is.character(source)) return(FALSE)
  is_list <- !length(source) %in% c(0, 1, nrow(table)) && !anyDuplicated(source)
  is_list && !all(is.na(match_heading(source, names(table))))
}

check_headings <- function(headings, name, is_single) {
  if (is_single || length(headings) < 2) return(check_string(headings, name))
  if (!is.character(headings) || !are_distinct_names(headings)) {
    abort_argument(name, "one or more distinct headings", headings)
  }
}

# The annotations for each outcome, by its heading. NULL if there is only one.
split_outcomes <- function(annotations) {
  target <- target_name(annotations)
  headings <- annotations[[target]]$heading
  if (length(headings) < 2) return(NULL)

  lapply(stats::setNames(nm = unname(headings)), function(heading) {
    annotations[[target]]$heading <- heading
    annotations
  })
}

open_annotation <- function(source, name) {
  if (is.data.frame(source) || is_sheet_path(source)) {
    return(open_sheet(source, name))
  }
  if (is.function(source)) return(list(kind = "function", describe = source))
  if (is_string(source) && is.null(names(source))) {
    return(list(kind = "column", heading = source))
  }
  list(kind = "vector", values = source)
}

# A sheet that lies among the spectra is not one of them.
sheet_paths <- function(annotations) {
  as.character(unlist(lapply(annotations, `[[`, "path")))
}

# For each annotation, the `values` of the usable records. Where one is NA,
# `problems` has the reason.
annotate <- function(annotations, records, identities, is_usable) {
  in_sheets <- look_up_all(annotations, identities, is_usable)
  spectra <- list(
    records = records,
    identities = identities,
    is_usable = is_usable
  )

  found <- list()
  for (name in names(annotations)) {
    found[[name]] <- if (is.null(in_sheets[[name]]$values)) {
      headings <- in_sheets[[name]]$headings
      annotate_one(annotations[[name]], name, spectra, headings)
    } else {
      in_sheets[[name]]
    }
  }

  for (name in intersect(names(found), c("groups", "batches"))) {
    found[[name]]$values <- in_one_spelling(found[[name]]$values, name)
  }
  found
}

# Two spellings of one patient would put the replicates on both sides of a fold.
in_one_spelling <- function(values, name) {
  if (!is.character(values) && !is.factor(values)) return(values)
  texts <- as.character(values)
  distinct <- unique(texts[!is.na(texts)])
  spelt <- as_utf8(distinct)
  sets <- rust_spelt_alike(spelt)
  if (!length(sets)) return(values)

  listed <- vapply(utils::head(sets, 3), enumerate, character(1))
  message(
    "Some `", name, "` differ only in letter case or blanks, and are taken for ",
    "one: ", paste(listed, collapse = "; "), if (length(sets) > 3) "; and others", "."
  )
  firsts <- rep(vapply(sets, `[[`, character(1), 1), lengths(sets))
  usual <- distinct
  usual[match(unlist(sets), spelt)] <- distinct[match(firsts, spelt)]
  replace(values, TRUE, usual[match(texts, distinct)])
}

# The sheet of the target also answers for annotations that name a column.
look_up_all <- function(annotations, identities, is_usable) {
  kinds <- vapply(annotations, `[[`, character(1), "kind")
  found <- list()
  for (name in names(annotations)[kinds == "sheet"]) {
    columns <- annotations[name]
    if (name %in% target_name(annotations)) {
      columns <- c(columns, annotations[kinds == "column"])
    }
    headings <- lapply(columns, `[[`, "heading")
    in_sheet <- look_up(annotations[[name]], headings, identities, is_usable)
    found <- c(found, in_sheet)
  }
  found
}

annotate_one <- function(source, name, spectra, sheet_headings) {
  usable <- spectra$records[spectra$is_usable]
  switch(source$kind,
    "column" = from_own_column(
      source$heading, usable, name, sheet_headings,
      may_be_value = isTRUE(source$may_be_value) || length(spectra$records) == 1
    ),
    "table" = from_table_column(source, spectra, name),
    "function" = complete_annotation(
      from_metadata(source$describe, usable, name),
      name
    ),
    "vector" = complete_annotation(
      from_vector(source$values, spectra, name),
      name
    )
  )
}

complete_annotation <- function(values, name) {
  check_annotation(values, length(values), name, min_classes = 0)
  list(values = values, problems = rep(NA_character_, length(values)))
}

# A missing value is a sample that was not measured. Anything else must be
# complete.
check_annotation <- function(values, count, name, min_classes) {
  if (name != "values") return(check_labels(values, count, min_classes, name))

  if (!is.atomic(values) || is.null(values)) {
    abort_argument(name, "a vector of numbers, a function or a sheet", values)
  }
  if (length(values) != count) {
    abort(
      "`", name, "` has ", count_of(length(values), "value"), " for ",
      count_of(count, "sample"), "."
    )
  }
}

# By name if the names are those of the spectra, and otherwise by position.
from_vector <- function(values, spectra, name) {
  identities <- spectra$identities
  is_usable <- spectra$is_usable
  is_read <- was_read(spectra$records)
  in_order <- is_read | length(values) != sum(is_read)

  if (is.atomic(values) && !is.null(names(values))) {
    keys <- as_utf8(na_as_blank(names(values)))
    fit <- rust_match_names(keys, as_rust_identities(identities, in_order))
    elements <- fit$elements[is_usable[in_order]] + 1L
    if (!fit$is_aligned && !anyNA(elements)) {
      return(by_name(values, elements, name))
    }
    if (!fit$is_aligned && !all(is.na(elements))) {
      lacking <- unique(identities$name[is_usable][is.na(elements)])
      warn(
        "`", name,
        "` is used by position, since its names lack some of the spectra: ",
        enumerate(lacking, 3), "."
      )
    }
  }
  check_annotation(values, sum(in_order), name, min_classes = 1)
  if (name %in% names(column_arguments)) {
    note_file_order(values, lapply(identities, `[`, in_order), name)
  }
  unname(values)[is_usable[in_order]]
}

by_name <- function(values, elements, name) {
  conflict <- which(values != values[match(names(values), names(values))])
  if (length(conflict)) {
    abort(
      "`", name, "` gives ", enumerate(unique(names(values)[conflict])),
      " two values."
    )
  }
  unname(values[elements])
}

from_metadata <- function(describe_one, records, name) {
  values <- lapply(records, function(record) describe_one(record$meta))
  is_one <- function(value) is.atomic(value) && length(value) == 1
  wrong <- Position(Negate(is_one), values)
  if (!is.na(wrong)) {
    abort(
      "The function `", name, "` must give one value, but gave ",
      describe(values[[wrong]]), " for ", enumerate(records[[wrong]]$name), "."
    )
  }
  unlist(values, use.names = FALSE)
}

from_table_column <- function(source, spectra, name) {
  values <- source$columns[[match(source$heading, names(source$columns))]][spectra$is_usable]
  untested <- spectra$identities$name[spectra$is_usable][is.na(values)]
  with_untested(values, is.na(values), untested, source$heading, name)
}

# What the spectra bring along: the `fields` of their table or record, and their
# sample, spot and file. A `heading` that none has `may_be_value` for all.
from_own_column <- function(heading, records, name, sheet_headings, may_be_value) {
  fields <- lapply(records, function(record) as.list(record$meta[["fields"]]))
  origins <- origins_of(identify_records(records))
  origins <- Filter(function(values) !all(is.na(values)), origins)
  field_names <- unique(unlist(lapply(fields, names)))
  own <- c(field_names, names(origins))
  column <- match_heading(heading, own)
  if (is.na(column) && may_be_value && is.null(sheet_headings)) {
    return(same_for_all(heading, length(records), name))
  }
  if (is.na(column)) abort_no_column(name, heading, c(sheet_headings, own))

  values <- if (column > length(field_names)) {
    origins[[own[[column]]]]
  } else {
    text_in_each(fields, own[[column]])
  }
  is_untested <- rust_untested(as_utf8(na_as_blank(values)))
  values[is_untested] <- NA
  untested <- record_names(records[is_untested])
  with_untested(values, is_untested, untested, own[[column]], name)
}

same_for_all <- function(value, count, name) {
  if (count > 1) {
    message(
      "`", name, "` is ", enumerate(value), ", which names no column, and is ",
      "taken for all ", count_spectra(count), "."
    )
  }
  complete_annotation(rep(value, count), name)
}

# Letter case counts only if that finds one.
match_heading <- function(heading, headings) {
  exactly <- match(heading, headings)
  ifelse(is.na(exactly), match(tolower(heading), tolower(headings)), exactly)
}

abort_no_column <- function(name, heading, headings) {
  headings <- headings[nzchar(headings)]
  sought <- if (name %in% column_arguments) "column" else "file or column"
  abort(
    "`", name, "` is ", enumerate(heading), ", and there is no such ",
    sought, ".",
    if (length(headings)) paste0(" The columns are ", enumerate(headings, 20), "."),
    kind = c("input", "column")
  )
}

# The annotation of a column in which some spectra, which `untested` names, have
# no value.
with_untested <- function(values, is_untested, untested, heading, name) {
  if (any(is_untested)) {
    warn(
      count_spectra(sum(is_untested)), " had no value for `", name, "`",
      if (nzchar(heading)) paste(" in the column", enumerate(heading)), ": ",
      enumerate(untested, 3), "."
    )
  }
  problem <- if (name == "groups") "it has no group" else "it was not tested"
  problems <- c(NA, problem)[1 + is_untested]
  list(values = values, problems = problems, heading = heading)
}
