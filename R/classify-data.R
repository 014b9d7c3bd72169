# Labels, names and options as they cross into Rust, which counts from 0.

as_rust_labels <- function(labels) {
  list(
    of_row = as.integer(labels) - 1L,
    classes = nlevels(labels),
    groups = attr(labels, "ferrospec_groups")
  )
}

# A factor in the order of its levels, or else sorted: numbers by value, and text alike in every locale.
as_classes <- function(values, name, min_classes = 1) {
  check_labels(values, length(values), min_classes, name)
  if (is.factor(values)) return(factor(unname(values), ordered = FALSE))
  distinct <- unique(values)
  keys <- if (is.character(distinct)) as_utf8(distinct) else distinct
  sorted <- distinct[order(keys, method = "radix")]
  factor(as.character(values), unique(as.character(sorted)))
}

# Classes whose folds keep each of the `groups` together, in every selector and learner.
in_groups <- function(classes, groups) {
  structure(classes, ferrospec_groups = match(groups, unique(groups)) - 1L)
}

without_groups <- function(classes) {
  structure(classes, ferrospec_groups = NULL)
}

# An enum's variant with its fields, as Rust reads it.
rust_variant <- function(name, fields) {
  stats::setNames(list(fields), name)
}

from_rust_classes <- function(classes, levels) {
  factor(levels[classes + 1L], levels)
}

# The names, with `prefix` and the position in place of any that is absent.
names_or_numbers <- function(names, prefix, count) {
  numbered <- paste0(prefix, seq_len(count))
  if (is.null(names)) return(numbered)
  ifelse(is.na(names) | !nzchar(names), numbered, names)
}

column_names <- function(x, prefix = "V") {
  names_or_numbers(colnames(x), prefix, ncol(x))
}

sampling_methods <- c("no", "up", "down", "smote")

# Older scripts give NULL for none.
check_sampling <- function(Sampling) {
  if (is.null(Sampling)) "no" else check_choice(Sampling, sampling_methods)
}

check_trees <- function(x, name = deparse(substitute(x))) {
  check_count(x, max = 1e7, name = name)
}

check_mtry <- function(mtry, columns) {
  if (!is.null(mtry)) check_count(mtry, max = columns)
}

# The manual spells the logical values as text; both forms work.
check_folds_parallel <- function(folds_parallel) {
  if (isTRUE(folds_parallel) || isFALSE(folds_parallel)) return(folds_parallel)
  check_choice(folds_parallel, c("auto", "TRUE", "FALSE")) != "FALSE"
}
