# The columns of a table that are no measurements, and would carry its answer
# into the features.

# Words that head the numbers of things, in a few languages.
identifier_words <- c(
  "id", "no", "nr", "num", "number", "index", "idx", "row", "rownames", "order",
  "patient", "pat", "subject", "donor", "animal", "sample", "probe", "isolate",
  "strain", "plate", "platte", "batch", "lot", "site", "well", "spot", "run",
  "injection", "rep", "replicate", "day", "date", "year", "fold", "group",
  "class", "label", "code", "unnamed"
)

# What R and pandas call a column without a heading is among them.
are_identifier_headings <- function(headings) {
  headings <- as_utf8(na_as_blank(headings))
  spaced <- gsub("([a-z])([A-Z])", "\\1 \\2", headings)
  words <- strsplit(tolower(spaced), "[^a-z]+")
  has_word <- vapply(words, function(own) any(own %in% identifier_words), NA)

  is_blank <- grepl("^(X([.][0-9]+)?|[.]{3}[0-9]+|Unnamed.*)$", headings)
  is_blank | (has_word & !grepl("[0-9]", headings))
}

# Whether each column numbers the rows, or their patients or plates. A place on
# an axis never does.
are_identifiers <- function(x) {
  numbers <- rust_judge_columns(x)
  is_whole <- numbers != "fractions"
  found <- numbers == "running" | (numbers == "scattered" & mean(is_whole) < 0.5)
  if (is.null(colnames(x))) return(found & !all(found))

  found <- found | (is_whole & are_identifier_headings(colnames(x)))
  found <- found & is.na(axis_places(colnames(x)))
  found & !all(found)
}

# `x` without the columns that are no part of its spectrum, or that number its
# rows.
measured_columns <- function(x, name) {
  if (!is.null(colnames(x))) {
    is_spectral <- are_spectral(colnames(x))
    note_other_columns(x, !is_spectral, name)
    x <- take_columns(x, which(is_spectral))
  }

  is_identifier <- are_identifiers(x)
  if (!any(is_identifier)) return(x)

  colnames(x) <- column_names(x)
  message(
    "These columns of `", name, "` number the rows or their origin, and are ",
    "left out: ", enumerate(colnames(x)[is_identifier]), ". ",
    "If one tells the replicates or the batches, give it as such."
  )
  take_columns(x, which(!is_identifier))
}

# Whether each heading is unlike the series that most of them form, such as
# "code" beside "peak1" to "peak99".
are_odd_headings <- function(headings) {
  stems <- gsub("[0-9.]+", "", as_utf8(na_as_blank(headings)))
  is_usual <- stems %in% commonest(stems)
  !is_usual & mean(is_usual) >= 0.8
}
