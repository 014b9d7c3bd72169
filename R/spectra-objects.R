# MALDIquant's objects, to and from the batches that cross into Rust: a list of masses and a list of intensities.

as_batch <- function(x, class, name = deparse(substitute(x))) {
  if (inherits(x, class)) {
    abort(
      "`", name, "` must be a list of ", class,
      " objects. For one object, use list(", name, ")."
    )
  }
  if (!is.list(x) || !length(x)) {
    abort_argument(name, paste("a list of one or more", class, "objects"), x)
  }
  is_right <- vapply(x, is_mass_object, logical(1), class = class)
  if (!all(is_right)) {
    wrong <- which(!is_right)[[1]]
    abort_argument(
      paste0(name, "[[", wrong, "]]"),
      paste("a", class, "object"),
      x[[wrong]]
    )
  }
  list(
    mass = lapply(x, function(one) as.double(one@mass)),
    intensity = lapply(x, attr, "intensity")
  )
}

is_mass_object <- function(x, class) {
  isS4(x) && inherits(x, class) && is.numeric(attr(x, "mass")) && is.numeric(attr(x, "intensity"))
}

meta_data <- function(objects) {
  lapply(unname(objects), function(one) one@metaData)
}

# Each argument after the class is a slot, as a list with an element for each object. The slots are set directly,
# because new() would check again what Rust has ensured, at many times the cost of the processing.
new_mass_objects <- function(class, ...) {
  template <- methods::getClass(class)@prototype
  class_name <- attr(methods::new(class), "class")
  build <- function(...) `attributes<-`(template, list(..., class = class_name))
  unname(Map(build, ...))
}

new_spectra <- function(batch, meta) {
  new_mass_objects(
    "MassSpectrum",
    mass = batch$mass,
    intensity = batch$intensity,
    metaData = meta
  )
}

new_peak_lists <- function(lists, meta) {
  part <- function(name) lapply(lists, `[[`, name)
  new_mass_objects(
    "MassPeaks",
    snr = part("snr"),
    mass = part("mass"),
    intensity = part("intensity"),
    metaData = meta
  )
}

# The first that is not empty of: metaData's fullName, its file, the fallback.
spectrum_names <- function(objects, fallback) {
  own_name <- function(meta) {
    names <- c(
      as.character(meta[["fullName"]])[1],
      as.character(meta[["file"]])[1]
    )
    names[!is.na(names) & nzchar(names)][1]
  }
  names <- vapply(meta_data(objects), own_name, character(1))
  ifelse(is.na(names), fallback, names)
}

# Masses from numbers or from text such as "mz_1234.5"; NA for text without one.
parse_masses <- function(x) {
  if (is.numeric(x)) return(as.double(x))
  as_number <- function(text) suppressWarnings(as.numeric(text))
  masses <- as_number(as.character(x))

  is_unread <- is.na(masses)
  text <- with_decimal_points(as.character(x)[is_unread])
  has_words <- is.na(as_number(text))
  text[has_words] <- gsub("[^0-9.]", "", text[has_words])
  replace(masses, is_unread, as_number(text))
}

# Under `options(OutDec = ",")` R names a column "2001,25", which outlives the
# option. "2,001" may be in thousands, so there the present option decides.
with_decimal_points <- function(text) {
  is_decimal <- grepl("^[^0-9.,]*[0-9]+,[0-9]+[^.,]*$", text)
  if (getOption("OutDec") != ",") {
    in_thousands <- grepl("^[^0-9]*[1-9][0-9]{0,2},[0-9]{3}[^0-9]*$", text)
    is_decimal <- is_decimal & !in_thousands
  }
  replace(text, is_decimal, sub(",", ".", text[is_decimal], fixed = TRUE))
}

check_masses <- function(x, name = deparse(substitute(x))) {
  if (!length(x) || !(is.numeric(x) || is.character(x) || is.factor(x))) {
    abort_argument(name, "one or more m/z values", x)
  }
  masses <- parse_masses(x)
  if (!all(is.finite(masses))) {
    abort(
      "`", name, "` has values that are no m/z: ",
      enumerate(x[!is.finite(masses)]), "."
    )
  }
  masses
}

# A mass as it reads back from a column name, which keeps 15 digits.
as_named_mass <- function(masses) {
  as.numeric(number_names(masses))
}

# The position of each mass among column names.
match_masses <- function(masses, names) {
  masses <- as_named_mass(masses)
  found <- match(masses, as_named_mass(parse_masses(names)), incomparables = NA)
  if (!anyNA(found)) return(found)

  # A stored model may know the column "2001,25" as 200125.
  digits <- parse_masses(gsub(",", "", names, fixed = TRUE, useBytes = TRUE))
  by_digits <- match(masses, as_named_mass(digits), incomparables = NA)
  ifelse(is.na(found), by_digits, found)
}
