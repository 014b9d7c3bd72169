#' Convert between data frames and MALDIquant's objects
#'
#' These connect the data frame functions to the rest of the package: [read_spectra()] comes before them, and the
#' classifiers after.
#'
#' @param spectra A list of `MassSpectrum` or `MassPeaks` objects.
#' @param dat A data frame with a column of m/z, and a column of intensities for each spectrum.
#' @param mass_dat The name of the column of m/z.
#' @param spectra_cols The names of the columns of intensities; by default all other columns.
#' @param peaks Whether to return peak lists, without the rows in which a spectrum is zero.
#'
#' @return `spectra_to_frames()` returns a named list of data frames of `mass` and `Intensity`. `frame_to_spectra()`
#'   returns a named list of `MassSpectrum` or `MassPeaks` objects, sorted by mass.
#' @family data frame functions
#' @examples
#' frames <- spectra_to_frames(simulate_maldi_spectra(n_per_class = 1, seed = 1)$spectra)
#' mapped <- map_spectra(frames, min_mz = 1990, max_mz = 12010, res = 5, dig = 0)
#' frame_to_spectra(mapped)[[1]]
#' @export
spectra_to_frames <- function(spectra) {
  check_supplied()
  batch <- as_batch(spectra, "AbstractMassObject")
  unequal <- which(lengths(batch$mass) != lengths(batch$intensity))
  if (length(unequal)) {
    abort(
      "Spectrum ", unequal[[1]], " does not have an intensity for each mass."
    )
  }
  as_frame <- function(mass, intensity) {
    data.frame(mass, Intensity = as.double(intensity))
  }
  frames <- Map(as_frame, batch$mass, batch$intensity)
  own_names <- spectrum_names(spectra, spectrum_numbers(spectra))
  stats::setNames(frames, column_names_for(spectra, own_names))
}

# The names of a list, completed from `fallback` and made distinct, also from that of the masses.
column_names_for <- function(items, fallback) {
  own <- if (is.null(names(items))) character(length(items)) else names(items)
  completed <- ifelse(is.na(own) | !nzchar(own), fallback, own)
  make.unique(c("full_mz", completed))[-1]
}

#' @rdname spectra_to_frames
#' @export
frame_to_spectra <- function(dat, mass_dat = "full_mz",
                             spectra_cols = setdiff(names(dat), mass_dat),
                             peaks = FALSE) {
  check_supplied()
  mass <- frame_column(dat, mass_dat)
  rows <- order(mass)
  mass <- mass[rows]
  columns <- lapply(frame_columns(dat, spectra_cols), `[`, rows)
  meta <- named_meta_data(names(columns))
  as_peaks <- function(y) {
    list(
      mass = mass[y != 0],
      intensity = y[y != 0],
      snr = rep(NA_real_, sum(y != 0))
    )
  }
  objects <- if (check_flag(peaks)) {
    new_peak_lists(lapply(columns, as_peaks), meta)
  } else {
    new_spectra(list(mass = list(mass), intensity = columns), meta)
  }
  stats::setNames(objects, names(columns))
}

check_frame <- function(dat, name = deparse(substitute(dat))) {
  if (!is.data.frame(dat) || !all(dim(dat) > 0)) {
    abort_argument(name, "a data frame with at least one row", dat)
  }
  dat
}

# The named list of the `wanted` columns of a data frame, as doubles.
frame_columns <- function(dat, wanted, least = 1, allow_na = FALSE,
                          name = deparse(substitute(wanted))) {
  positions <- match_columns(wanted, check_frame(dat), name = name)
  if (length(positions) < least) {
    abort("`", name, "` must name at least ", least, " columns.")
  }
  columns <- numeric_columns(dat, positions, name, allow_na)
  stats::setNames(columns, names(dat)[positions])
}

frame_column <- function(dat, wanted, name = deparse(substitute(wanted))) {
  position <- match_column(wanted, check_frame(dat), name = name)
  as.double(numeric_column(dat, position, name))
}
