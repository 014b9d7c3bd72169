# What continuous spectra must have in common: the kind of their values, and
# their range.

# What the metadata of each spectrum calls its units, for Rust to make sense of.
unit_names <- function(metas) {
  named <- function(field) {
    names <- text_in_each(metas, field)
    as_utf8(na_as_blank(names))
  }
  list(x = named("xUnit"), y = named("yUnit"))
}

commonest <- function(values) {
  if (!all(is.na(values))) names(which.max(table(values)))
}

# The problem of each spectrum whose values are known to be of another kind than
# the `usual`, such as a background.
odd_quantities <- function(quantities, usual = commonest(quantities)) {
  family <- function(quantity) {
    sub("Raman intensity", "counts", quantity, fixed = TRUE)
  }
  is_known <- !is.na(quantities) & !is.null(usual)
  is_odd <- is_known & !family(quantities) %in% family(usual)
  problems <- paste0(
    "its values are ", quantities, ", and those of the others ", usual
  )
  ifelse(is_odd, problems, NA_character_)
}

is_usable_curve <- function(records) {
  has_curve <- function(record) !is.null(record[["curve"]])
  is.na(record_problems(records)) & vapply(records, has_curve, logical(1))
}

# The records, with a problem for each curve that is of another kind than most,
# is much shorter, or has a long gap.
with_odd_curves <- function(records) {
  curves <- which(is_usable_curve(records))
  if (!length(curves)) return(records)

  ends <- record_ranges(records[curves])
  usual <- usual_range(ends)
  is_short <- coverage_of(ends, usual) < least_coverage
  problems <- odd_quantities(text_in_each(records[curves], "quantity"))
  own <- describe_range(ends[, is_short])
  problems[is_short] <- paste0(
    "its range is ", own, ", and the usual ", describe_range(usual)
  )
  is_left <- is.na(problems)
  if (any(is_left)) problems[is_left] <- long_gaps(records[curves[is_left]])

  for (odd in which(!is.na(problems))) {
    records[[curves[[odd]]]]$problem <- problems[[odd]]
  }
  records
}

# Which records hold a curve, and are set aside only because it does not go with
# the others.
are_odd_curves <- function(records) {
  has_curve <- vapply(records, function(record) !is.null(record[["curve"]]), logical(1))
  problems <- record_problems(records)
  !is.na(problems) & (has_curve | startsWith(problems, "it has a long gap"))
}

# The problem of each curve that lacks a stretch which the usual one has.
long_gaps <- function(records) {
  shared <- rust_ranges(record_ranges(records))$shared
  if (shared[[1]] > shared[[2]]) return(NA_character_)

  axes <- record_batch(records, "curve")$mass
  missed <- rust_first_uncovered(axes, rust_common_axis(axes, shared))
  ifelse(is.na(missed), NA, sprintf("it has a long gap at %.0f", missed))
}

# The `range` that all curves cover, the `unit` in which they came, and the
# `quantity` of their values.
describe_curves <- function(records) {
  units <- text_in_each(lapply(records, `[[`, "meta"), "xUnit")
  list(
    range = shared_range(record_ranges(records), record_names(records)),
    unit = commonest(units),
    quantity = commonest(text_in_each(records, "quantity"))
  )
}
