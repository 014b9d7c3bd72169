#' Put spectra on a common grid of m/z
#'
#' `createSpecDF()` makes an empty grid, `mapSpectrum()` fills one of its columns from a spectrum, and `rmveEmpty()`
#' drops the rows that stayed empty. `map_spectra()` gives the result of all three for a list of spectra, without ever
#' building the grid: its time and memory follow the number of points.
#'
#' Each m/z is rounded to `dig` decimals, and goes to the nearest row that is at most `thresh / 2` away, the lower in a
#' tie. A row gets the greatest intensity that is sent to it. Points with no row in reach are dropped, with a warning.
#'
#' @param min_mz,max_mz,res The first m/z of the grid, the greatest that it may have, and its step.
#' @param dig The number of decimals of the m/z. Use the same for the grid and for the mapping.
#' @param thresh The width of a row. Use the step of the grid.
#' @param dat A data frame: a spectrum for `mapSpectrum()`, and a grid for `rmveEmpty()`.
#' @param massCol,intenseCol,mass_col,intensity_col The names of the spectrum's columns of m/z and of intensity.
#' @param spec_df The grid, a data frame with the column `full_mz`.
#' @param colName The column of `spec_df` to fill. Rows that get no point keep their value.
#' @param mass The name of the grid's column of m/z.
#' @param spectra A list of data frames, or of `MassSpectrum` or `MassPeaks` objects. Its names become those of the
#'   columns.
#'
#' @return A data frame of `full_mz` and intensities. That of `createSpecDF()` has one column of zeros, `Sample`.
#' @family data frame functions
#' @examples
#' spectra <- simulate_irregular_spectra(n = 2, seed = 1)$spectra
#' grid <- createSpecDF(200, 1000, res = 0.01, dig = 2)
#' grid <- mapSpectrum(spectra[[1]], "mass", "Intensity", dig = 2, thresh = 0.01, spec_df = grid,
#'                     colName = "Sample")
#' tail(rmveEmpty(grid))
#'
#' tail(map_spectra(spectra, 200, 1000, res = 0.01, dig = 2))
#' @export
createSpecDF <- function(min_mz = 53.76, max_mz = 1100, res = 1e-04, dig = 4) {
  grid <- check_grid(min_mz, max_mz, res, dig)
  list2DF(rust_grid(grid, new_job("Making the grid")))
}

check_grid <- function(min_mz, max_mz, res, dig) {
  list(
    min_mz = check_number(min_mz),
    max_mz = check_number(max_mz, min = min_mz),
    res = check_number(res, above = 0),
    dig = check_count(dig, min = 0, max = 15)
  )
}

#' @rdname createSpecDF
#' @export
mapSpectrum <- function(dat, massCol, intenseCol, dig = 4, thresh = 1e-04,
                        spec_df, colName) {
  check_supplied()
  axis <- frame_column(check_frame(spec_df), "full_mz", name = "spec_df")
  target <- match_column(colName, spec_df)
  if (names(spec_df)[[target]] == "full_mz") {
    abort("`colName` must name a column of intensities, not \"full_mz\".")
  }
  options <- list(
    dig = check_count(dig, min = 0, max = 15),
    thresh = check_number(thresh, min = 0)
  )
  column <- numeric_column(spec_df, target, "colName", allow_na = TRUE)
  mapped <- rust_map_onto_axis(
    axis,
    as.double(column),
    frame_column(dat, massCol),
    frame_column(dat, intenseCol),
    options,
    new_job("Mapping")
  )
  warn_dropped(mapped$dropped)
  spec_df[[target]] <- mapped$column
  spec_df
}

warn_dropped <- function(count) {
  if (count) {
    warn(
      "Dropped ", count_of(count, "point"),
      " with no row of the grid within `thresh` / 2."
    )
  }
}

#' @rdname createSpecDF
#' @export
rmveEmpty <- function(dat, mass = "full_mz") {
  check_supplied()
  spectra <- setdiff(seq_along(check_frame(dat)), match_column(mass, dat))
  if (!length(spectra)) abort("`dat` has no column of intensities.")
  columns <- numeric_columns(dat, spectra, "dat")
  rows <- as.integer(rust_occupied_rows(columns)) + 1L
  # `[` would write out all of a grid's automatic row names.
  if (!identical(class(dat), "data.frame") || .row_names_info(dat) > 0) {
    return(dat[rows, , drop = FALSE])
  }
  structure(frame_of_rows(dat, rows), row.names = rows)
}

#' @rdname createSpecDF
#' @export
map_spectra <- function(spectra, min_mz = 53.76, max_mz = 1100, res = 1e-04,
                        dig = 4, thresh = res, mass_col = "mass",
                        intensity_col = "Intensity") {
  check_supplied()
  grid <- check_grid(min_mz, max_mz, res, dig)
  options <- list(dig = grid$dig, thresh = check_number(thresh, min = 0))
  if (!is.list(spectra) || is.data.frame(spectra) || !length(spectra)) {
    abort_argument("spectra", "a list of one or more spectra", spectra)
  }
  if (isS4(spectra[[1]])) spectra <- spectra_to_frames(spectra)
  part <- function(column, name) {
    lapply(seq_along(spectra), function(i) {
      if (is.data.frame(spectra[[i]]) && !nrow(spectra[[i]])) return(numeric())
      spectrum <- check_frame(spectra[[i]], paste0("spectra[[", i, "]]"))
      frame_column(spectrum, column, name)
    })
  }
  batch <- list(
    mass = part(mass_col, "mass_col"),
    intensity = part(intensity_col, "intensity_col")
  )
  found <- rust_map_onto_grid(grid, batch, options, new_job("Mapping"))
  warn_dropped(found$dropped)
  names(found$columns) <- column_names_for(spectra, spectrum_numbers(spectra))
  mapped <- list2DF(c(list(full_mz = found$mz), found$columns))
  if (any(found$rows >= .Machine$integer.max)) return(mapped)
  structure(mapped, row.names = as.integer(found$rows) + 1L)
}
