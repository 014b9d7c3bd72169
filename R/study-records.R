# Parts of the records that reduce_chunk() makes, one for each spectrum.

# What a usable spectrum was taken for.
record_form <- function(record) {
  switch(record$form,
    peak_list = "peak lists",
    curve = "continuous spectra",
    "profile spectra"
  )
}

record_names <- function(records) {
  vapply(records, `[[`, character(1), "name")
}

# A column for each, with its two ends.
record_ranges <- function(records) {
  vapply(records, `[[`, numeric(2), "range")
}

# NA for a spectrum that can be used.
record_problems <- function(records) {
  problem_of <- function(record) c(record[["problem"]], NA_character_)[[1]]
  vapply(records, problem_of, character(1))
}

was_read <- function(records) {
  !text_in_each(records, "form") %in% "unread"
}

# One part of each record as a batch. A record without landmarks of its own
# aligns by its peaks.
record_batch <- function(records, part) {
  lists <- lapply(records, function(record) {
    if (is.null(record[[part]])) record$peaks else record[[part]]
  })
  list(
    mass = lapply(lists, `[[`, "mass"),
    intensity = lapply(lists, `[[`, "intensity")
  )
}

# Only what annotations are matched by, and its `problem`.
describe_record <- function(record, problem) {
  fields <- intersect(c("name", "alias", "meta", "form", "signature", "signal"), names(record))
  c(record[fields], problem = if (!is.na(problem)) problem)
}
