# Who each spectrum is: the names by which sheets find it, and by which its
# prediction is traced.

# A list of character vectors with an element for each record, which is NA where
# nothing is known.
identify_records <- function(records) {
  metas <- lapply(records, `[[`, "meta")
  list(
    name = record_names(records),
    short_name = text_in_each(metas, "name"),
    alias = text_in_each(records, "alias"),
    sample = text_in_each(metas, "sampleName"),
    uid = text_in_each(metas, "analyteUid"),
    spot = text_in_each(metas, "spot"),
    file = text_in_each(metas, "file")
  )
}

# Other programs' metadata may have anything under a name, so only its first
# value is taken.
text_in_each <- function(lists, name) {
  values <- lapply(lists, `[[`, name)
  is_given <- lengths(values) > 0
  texts <- unlist(values, use.names = FALSE)
  if (!is.character(texts) || length(texts) != sum(is_given)) {
    first_text <- function(value) as.character(value)[[1]]
    texts <- vapply(values[is_given], first_text, character(1))
  }
  texts[!nzchar(texts)] <- NA
  replace(rep(NA_character_, length(values)), is_given, texts)
}

as_rust_identities <- function(identities, rows = TRUE) {
  lapply(identities, function(texts) as_utf8(texts[rows]))
}

# The last columns of a table of predictions. Where a file names no sample, the
# spectrum's own name stands for it. The rows of a matrix have neither a file
# nor an alias, and come from nowhere.
origins_of <- function(identities) {
  is_from_matrix <- is.na(identities$file) & is.na(identities$alias)
  sample <- identities$sample
  is_own_sample <- is.na(sample) & !is_from_matrix
  sample[is_own_sample] <- identities$short_name[is_own_sample]
  data.frame(sample = sample, spot = identities$spot, file = identities$file)
}

origin_columns <- c("sample", "spot", "file")

# How a person would look for each spectrum: by its sample and spot if it has
# both, and otherwise by its name.
bench_names <- function(identities, rows) {
  sample <- identities$sample[rows]
  spot <- identities$spot[rows]
  is_placed <- !is.na(sample) & !is.na(spot)
  places <- paste0(sample, " (", spot, ")")
  replace(identities$name[rows], is_placed, places[is_placed])
}
