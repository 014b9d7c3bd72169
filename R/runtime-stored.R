# What every stored object is checked for. Rust checks the fitted parameters.

# Each of `...` is a condition, named after what is wrong if it fails. They are tried in turn, once the format is known
# to be readable, and one that cannot even be evaluated has failed.
check_stored <- function(object, supported, ...) {
  version <- if (is.list(object)) object[["format_version"]]
  if (!is_number(version) || version < 1) {
    abort_damaged("it has no format version")
  }
  if (version > supported) {
    abort(
      "The model has format version ", version,
      ", and this ferrospec reads up to ", supported,
      ". Update ferrospec to use it.",
      kind = "model"
    )
  }
  for (index in seq_len(...length())) {
    holds <- tryCatch(
      ...elt(index),
      error = function(error) FALSE,
      warning = function(warning) FALSE
    )
    if (!isTRUE(holds)) abort_damaged(...names()[[index]])
  }
}

abort_damaged <- function(damage) {
  abort("The model is damaged: ", damage, ".", kind = "model")
}

# `columns` has the position in new data of each of a model's `features`, or NA.
check_features_found <- function(columns, features, what, name = "newdata") {
  if (anyNA(columns)) {
    abort(
      "`", name, "` lacks these ", what, ": ",
      enumerate(features[is.na(columns)]), "."
    )
  }
  columns
}

# The last fields of what users store.
made_now <- function() {
  list(
    package_version = as.character(utils::packageVersion("ferrospec")),
    date = format(Sys.Date())
  )
}
