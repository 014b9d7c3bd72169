# What continuous spectra must have in common: the kind of their values, and their range.

# The share of the usual range that a spectrum must have. A shorter curve would cost all others too much of theirs.
least_coverage <- 0.8

is_usable_curve <- function(records) {
  has_curve <- function(record) !is.null(record[["curve"]])
  is.na(record_problems(records)) & vapply(records, has_curve, logical(1))
}

# How much of the range `other` each column of `ends` covers. It is negative where they lie apart.
range_overlap <- function(ends, other) {
  pmin(ends[2, ], other[[2]]) - pmax(ends[1, ], other[[1]])
}

# The records, with a problem for each curve that is of another kind than most, or much shorter.
with_odd_curves <- function(records) {
  curves <- which(is_usable_curve(records))
  if (!length(curves)) return(records)
  ends <- record_ranges(records[curves])
  usual <- apply(ends, 1, stats::median)
  is_short <- range_overlap(ends, usual) < least_coverage * diff(usual)
  problems <- odd_quantities(text_in_each(records[curves], "quantity"))
  own <- apply(ends[, is_short, drop = FALSE], 2, describe_range)
  problems[is_short] <- paste0(
    "its range is ", own, ", and the usual ", describe_range(usual)
  )
  for (odd in which(!is.na(problems))) {
    records[[curves[[odd]]]]$problem <- problems[[odd]]
  }
  records
}

# The `range` that all curves cover, the `unit` in which they came, and the `quantity` of their values.
describe_curves <- function(records) {
  ends <- record_ranges(records)
  note_shared_range(ends, record_names(records))
  units <- text_in_each(lapply(records, `[[`, "meta"), "xUnit")
  list(
    range = c(max(ends[1, ]), min(ends[2, ])),
    unit = commonest(units),
    quantity = commonest(text_in_each(records, "quantity"))
  )
}

# The problem of each new curve that a model cannot take.
curve_mismatches <- function(records, fitted) {
  quantities <- text_in_each(records, "quantity")
  problems <- odd_quantities(quantities, fitted[["quantity"]])
  curves <- record_batch(records, "curve")
  ifelse(is.na(problems), uncovered_ranges(curves, fitted$library$bins), problems)
}

# `table` has curves on the axis of the model.
check_curve_values <- function(fitted, table, ...) {
  usual <- rust_usual_values(fitted$known)
  warn_of_unlike_values(rust_count_unlike(usual, table), usual, ...)
}
