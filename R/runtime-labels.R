# Labels, values and groups as they cross into Rust, which counts from 0.

as_rust_labels <- function(labels) {
  list(
    of_row = as.integer(labels) - 1L,
    classes = nlevels(labels),
    groups = attr(labels, "ferrospec_groups")
  )
}

# A factor in the order of its levels, or else sorted: numbers by value, and
# text alike in every locale.
as_classes <- function(values, name, min_classes = 1) {
  check_labels(values, length(values), min_classes, name)
  if (is.factor(values)) return(factor(unname(values), ordered = FALSE))
  distinct <- unique(values)
  keys <- if (is.character(distinct)) as_utf8(distinct) else distinct
  sorted <- distinct[order(keys, method = "radix")]
  factor(as.character(values), unique(as.character(sorted)))
}

# Labels or values whose folds keep each of the `groups` together, in every
# selector and learner.
in_groups <- function(target, groups) {
  structure(target, ferrospec_groups = match(groups, unique(groups)) - 1L)
}

without_groups <- function(target) {
  structure(target, ferrospec_groups = NULL)
}

from_rust_classes <- function(classes, levels) {
  factor(levels[classes + 1L], levels)
}

# `strata` is a factor, perhaps in groups.
as_rust_strata <- function(strata) {
  list(
    of_row = as.integer(strata) - 1L,
    count = nlevels(strata),
    groups = attr(strata, "ferrospec_groups")
  )
}

as_rust_values <- function(values) {
  list(of_row = as.double(values), groups = attr(values, "ferrospec_groups"))
}

# What a learner is to predict.
as_rust_target <- function(target) {
  if (is.factor(target)) {
    list(labels = as_rust_labels(target))
  } else {
    list(values = as_rust_values(target))
  }
}

# The kinds of row among which likeness is measured. A learner has a score for
# each.
peer_strata <- function(target) {
  if (is.factor(target)) target else one_part(length(target))
}

one_part <- function(count) {
  structure(rep(1L, count), levels = "all", class = "factor")
}
