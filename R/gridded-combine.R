#' Average or subtract spectra on a common grid
#'
#' @param dat A data frame with a column of intensities for each spectrum.
#' @param method `"mean"` or `"sum"`. Zeros count, and `NA` is skipped.
#' @param spectra_cols The names of two or more columns.
#' @param Blank_Var,Sample The names of the columns of the blank and of the sample.
#' @param Sub_Sample The name of an existing column, which is overwritten by the difference.
#' @param showNeg Whether to keep negative differences. By default they become 0.
#'
#' @return `dat`: from `avgSpectra()` with a new column `Average` or `Sum`, numbered if that name is taken, and from
#'   `subSpectra()` with `Sub_Sample` filled.
#' @family data frame functions
#' @examples
#' spectra <- data.frame(full_mz = 101:103, blank1 = c(2, 0, 4), blank2 = c(4, 0, 8),
#'                       sample = c(3, 9, 5), net = 0)
#' spectra <- avgSpectra(spectra, "mean", c("blank1", "blank2"))
#' subSpectra(spectra, "Average", "sample", "net")
#' @export
avgSpectra <- function(dat, method = "mean", spectra_cols) {
  check_supplied()
  method <- check_method(method, c("mean", "sum"))
  columns <- frame_columns(dat, spectra_cols, least = 2, allow_na = TRUE)
  heading <- c(mean = "Average", sum = "Sum")[[method]]
  name <- utils::tail(make.unique(c(names(dat), heading)), 1)
  dat[[name]] <- rust_combine_columns(columns, method)
  dat
}

# A method of this family is spelt in full.
check_method <- function(method, methods) {
  if (!is_string(method) || !method %in% methods) {
    needed <- paste("one of", enumerate(methods, most = Inf))
    abort_argument("method", needed, method)
  }
  as.character(method)
}

#' @rdname avgSpectra
#' @export
subSpectra <- function(dat, Blank_Var, Sample, Sub_Sample, showNeg = FALSE) {
  check_supplied()
  difference <- rust_subtract(
    frame_column(dat, Sample),
    frame_column(dat, Blank_Var),
    if (check_flag(showNeg)) -Inf else 0
  )
  dat[[match_column(Sub_Sample, dat)]] <- difference
  dat
}

#' Find the most intense peaks
#'
#' @inheritParams spectra_to_frames
#' @param spectra_cols The names of the columns of intensities: at least two for `find_max_set()`.
#'
#' @return A data frame of `Intensity (Max)` and `Mass`, with rows named after the spectra. `find_max()` gives a row for
#'   each, and `find_max_set()` only that of the most intense. The first wins a tie.
#' @family data frame functions
#' @examples
#' spectra <- data.frame(full_mz = 101:103, before = c(2, 7, 4), after = c(9, 0, 8))
#' find_max(spectra, "full_mz", c("before", "after"))
#' find_max_set(spectra, "full_mz", c("before", "after"))
#' @export
find_max <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  found <- tabulate_maxima(
    frame_column(dat, mass_dat),
    frame_columns(dat, spectra_cols)
  )
  found$table
}

#' @rdname find_max
#' @export
find_max_set <- function(dat, mass_dat, spectra_cols) {
  check_supplied()
  found <- tabulate_maxima(
    frame_column(dat, mass_dat),
    frame_columns(dat, spectra_cols, least = 2)
  )
  found$table[found$greatest, ]
}

tabulate_maxima <- function(mass, columns) {
  found <- rust_maxima(columns)
  table <- data.frame(
    "Intensity (Max)" = found$intensity,
    Mass = mass[found$rows + 1L],
    row.names = make.unique(names(columns)),
    check.names = FALSE
  )
  list(table = table, greatest = found$greatest + 1L)
}
