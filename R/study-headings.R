# What the headings of a table say of its columns.

# Such as 900, X900, X_900, mz_900, 900 nm, and the NIR.900 nm of a column that
# is a matrix.
axis_heading <- local({
  number <- "(-?[0-9]+(?:[.][0-9]+)?(?:e[-+]?[0-9]+)?)"
  unit <- "[ ._]?(?:nm|1/cm|cm.{0,2}1)"
  prefix <- paste0("(?:(?:x|mz|m/z|nm|wl|wn|w)[ ._]?|\\D+[.](?=.*", unit, "$))")
  paste0("(?i)^", prefix, "?", number, "(?:", unit, ")?$")
})

# The place of each heading on an axis, or NA.
axis_places <- function(headings) {
  headings <- as_utf8(na_as_blank(as.character(headings)))
  headings <- with_decimal_points(headings)
  if (is_infrared_table(headings)) return(wavenumbers_of(headings))

  is_place <- grepl(axis_heading, headings, perl = TRUE)
  numbers <- sub(axis_heading, "\\1", headings[is_place], perl = TRUE)
  replace(rep(NA_real_, length(headings)), is_place, as.numeric(numbers))
}

# NA for the name of a column of labels. Plain numbers count where no name has
# `X_`.
wavenumbers_of <- function(names) {
  names <- as.character(names)
  as_number <- function(text) suppressWarnings(as.numeric(with_decimal_points(text)))
  wavenumbers <- as_number(substring(names, 3))
  wavenumbers[!startsWith(names, "X_")] <- NA
  if (!any(is.finite(wavenumbers))) wavenumbers <- as_number(names)
  replace(wavenumbers, !is.finite(wavenumbers), NA)
}

is_infrared_table <- function(headings) {
  headings <- as.character(headings)
  any(!is.na(wavenumbers_of(headings)) & startsWith(headings, "X_"))
}

is_numbering <- function(places) {
  isTRUE(places[1] %in% 0:1 && all(diff(places) == 1))
}

# The share of the steps that go the commoner way.
steadiness <- function(places) {
  steps <- diff(places)
  if (length(steps)) max(mean(steps >= 0), mean(steps <= 0)) else 1
}

# Whether the columns lie on an "axis", are only "numbered", or are "named".
column_layout <- function(headings) {
  if (is.null(headings)) return("numbered")

  places <- axis_places(headings)
  if (!anyNA(places) && steadiness(places) == 1 && !is_numbering(places)) {
    return("axis")
  }

  # Such as V1, V2, or the ranges of two detectors that overlap.
  headings <- as_utf8(na_as_blank(headings))
  stems <- sub("[0-9][0-9.]*", "", headings)
  numbers <- parse_masses(sub("^\\D*([0-9][0-9.]*).*", "\\1", headings))
  is_series <- all(stems == stems[[1]]) && !anyNA(numbers)
  if (is_series && steadiness(numbers) >= 0.95) "numbered" else "named"
}

# Whether each column is a part of a spectrum that has other columns beside it.
# Few or scattered numbers among the headings may be the names of compounds.
are_spectral <- function(headings) {
  places <- axis_places(headings)
  is_place <- !is.na(places)
  places <- places[is_place]

  is_spectrum <- length(places) >= 5 && !is_numbering(places) &&
    if (steadiness(places) == 1) mean(is_place) > 0.5 else mean(is_place) > 0.9
  is_place | !is_spectrum
}
