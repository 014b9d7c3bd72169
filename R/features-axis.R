# Curves on the axis of a model, for the one-call functions and for prffect().

# The `problems` of the `curves`, and the `values` of those that have none at
# the points of the ascending `axis`.
place_on_axis <- function(curves, axis) {
  problems <- uncovered_ranges(curves, axis)
  curves <- take_samples(curves[c("mass", "intensity")], is.na(problems))
  list(problems = problems, values = rust_curve_table(curves, axis))
}

uncovered_ranges <- function(curves, axis) {
  if (!length(curves$mass)) return(character())

  missed <- rust_first_uncovered(curves$mass, axis)
  is_short <- !is.na(missed)
  own <- Map(describe_uncovered, curves$mass[is_short], missed[is_short])

  problems <- paste0(
    "its range is ", unlist(own), ", and that of the training spectra ",
    describe_range(range(axis))
  )
  replace(rep(NA_character_, length(missed)), is_short, problems)
}

describe_uncovered <- function(own, missed) {
  is_inside <- missed > min(own) && missed < max(own)
  gap <- if (is_inside) sprintf(" with a gap at %.0f", missed)
  paste0(describe_range(range(own)), gap)
}

warn_of_unlike_values <- function(count, usual,
                                  others = "those of the training spectra") {
  if (count == 0) return(invisible())
  warn(
    "The values of ", count_spectra(count), " lie far from ", others, ", ",
    signif(usual$low, 3), " to ", signif(usual$high, 3),
    ", or are their mirror image. ",
    "They may be in another unit, such as transmittance; ",
    "where the files do not say, set `yUnit` in the metadata."
  )
}

# `table` has curves on the axis of the model.
check_curve_values <- function(fitted, table, ...) {
  usual <- rust_usual_values(fitted$known)
  warn_of_unlike_values(rust_count_unlike(usual, table), usual, ...)
}
