#' Normalise spectra on a common grid
#'
#' `normSpectra()` applies any of ten methods, and each also has a function of its own.
#'
#' | Method | Each spectrum is scaled so that |
#' |---|---|
#' | `"max"` | its minimum is 0 and its maximum 1 |
#' | `"max_set"` | its minimum is 0 and the maximum of all spectra 1 |
#' | `"custom"` | the minimum of all spectra is 0 and its peak at `norm_mz` 1 |
#' | `"custom_imprecise"` | the same holds for its one peak whose m/z starts with the digits of `norm_mz` |
#' | `"TIC"` | its sum is the greatest of the sums |
#' | `"rel_TIC"` | its sum is 1 |
#' | `"RMS"` | its sum of squares is one less than the number of rows |
#' | `"median"` | the median of its non-zero values is the greatest such median |
#' | `"stdev"` | its non-zero values between `lower` and `upper` have a standard deviation of 1 |
#' | `"quantile"` | its tallest, second tallest, ... peak is the mean of those of all spectra |
#'
#' `"quantile"` keeps as many peaks as the sparsest spectrum has, and sets the lower ones to 0. With `"stdev"`, a
#' spectrum that does not vary in the region becomes `NA`, with a warning.
#'
#' @inheritParams spectra_to_frames
#' @param spectra_cols The names of the columns of intensities: at least two for `"TIC"`, `"median"` and `"quantile"`.
#' @param method One of the names in the table.
#' @param norm_mz The m/z of the reference peak. Give it as text to keep trailing zeros.
#' @param showHI Whether peaks above the reference keep their height. By default they are cut off at 1.
#' @param lower,upper The ends of a region of m/z that holds only noise, which are not part of it.
#'
#' @return A data frame of `full_mz` and the normalised `spectra_cols`.
#' @family data frame functions
#' @examples
#' spectra <- data.frame(full_mz = c(101.25, 102.5, 103.75), before = c(2, 8, 4), after = c(0, 30, 60))
#' normSpectra(spectra, "full_mz", "TIC", spectra_cols = c("before", "after"))
#' norm_custimp(spectra, "full_mz", "102", c("before", "after"), showHI = TRUE)
#' @export
normSpectra <- function(dat, mass_dat, method = NULL, norm_mz = NULL,
                        upper = NULL, lower = NULL, spectra_cols = NULL,
                        showHI = FALSE) {
  check_supplied()
  method <- check_method(method, normalisations)
  is_custom <- startsWith(method, "custom")
  used <- c(
    if (is_custom) c("norm_mz", "showHI"),
    if (method == "stdev") c("lower", "upper")
  )
  optional <- list(
    norm_mz = norm_mz,
    upper = upper,
    lower = lower,
    showHI = if (!isFALSE(showHI)) showHI
  )
  note_given_unused(optional, used, method)
  options <- if (is_custom) {
    list(custom = reference_peak(norm_mz, method == "custom_imprecise", showHI))
  } else if (method == "stdev") {
    from <- check_number(lower, finite = FALSE)
    to <- check_number(upper, above = lower, finite = FALSE)
    list(stdev = c(from, to))
  } else {
    tolower(method)
  }
  mass <- frame_column(dat, mass_dat)
  least <- if (method %in% c("TIC", "median", "quantile")) 2 else 1
  columns <- frame_columns(dat, spectra_cols, least)
  scaled <- rust_normalise_columns(
    mass,
    columns,
    enc2utf8(names(columns)),
    options,
    new_job("Normalising")
  )
  list2DF(c(list(full_mz = mass), stats::setNames(scaled, names(columns))))
}

normalisations <- c(
  "max", "max_set", "custom", "custom_imprecise", "TIC", "rel_TIC", "RMS",
  "median", "stdev", "quantile"
)

reference_peak <- function(norm_mz, is_imprecise, showHI) {
  text <- if (is_number(norm_mz)) {
    format(norm_mz, digits = 15, scientific = FALSE, decimal.mark = ".")
  } else {
    norm_mz
  }
  if (!is_string(text) || !grepl("^[0-9]{1,15}([.][0-9]{0,15})?$", text)) {
    abort_argument("norm_mz", "an m/z", norm_mz)
  }
  decimals <- if (is_imprecise) nchar(sub("^[0-9]*[.]?", "", text))
  list(
    mz = as.double(norm_mz),
    decimals = decimals,
    keep_higher = check_flag(showHI)
  )
}

#' @rdname normSpectra
#' @export
norm_max <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "max", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_max_set <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "max_set", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_TIC <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "TIC", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_rel_TIC <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "rel_TIC", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_RMS <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "RMS", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_median <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "median", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_quantile <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  normSpectra(dat, mass_dat, "quantile", spectra_cols = spectra_cols)
}

#' @rdname normSpectra
#' @export
norm_custom <- function(dat, mass_dat, norm_mz, spectra_cols, showHI = FALSE) {
  check_supplied()
  normSpectra(
    dat,
    mass_dat,
    "custom",
    norm_mz,
    spectra_cols = spectra_cols,
    showHI = showHI
  )
}

#' @rdname normSpectra
#' @export
norm_custimp <- function(dat, mass_dat, norm_mz, spectra_cols, showHI = FALSE) {
  check_supplied()
  normSpectra(
    dat,
    mass_dat,
    "custom_imprecise",
    norm_mz,
    spectra_cols = spectra_cols,
    showHI = showHI
  )
}

#' @rdname normSpectra
#' @export
norm_stdev <- function(dat, mass_dat, lower = 900, upper = 1100, spectra_cols) {
  check_supplied()
  normSpectra(
    dat,
    mass_dat,
    "stdev",
    lower = lower,
    upper = upper,
    spectra_cols = spectra_cols
  )
}
