# Infrared spectra on their way to a common footing: absorbance, on the wavenumbers of the training spectra.

# A batch with the `names` of the spectra. If it `converts` them, they are in absorbance on wavenumbers.
as_curves <- function(spectra, name, converts = TRUE) {
  batch <- as_batch(spectra, "MassSpectrum", name)
  if (!all(lengths(batch$mass))) {
    abort("Spectrum ", which.min(lengths(batch$mass)), " is empty.")
  }
  names <- spectrum_names(spectra, spectrum_numbers(spectra))
  metas <- if (converts) meta_data(spectra) else vector("list", length(spectra))
  job <- new_job("Converting")
  converted <- rust_to_absorbance(batch, unit_names(metas), as_utf8(names), job)
  problems <- odd_quantities(text_in_each(converted, "quantity"))
  odd <- which(!is.na(problems))
  if (length(odd)) {
    first <- odd[[1]]
    warn(
      count_spectra(length(odd)),
      " cannot be compared with the others, such as ",
      enumerate(names[[first]]), ": ", problems[[first]], "."
    )
  }
  c(record_batch(converted, "curve"), list(names = names))
}

# The matrix of new spectra on the `axis` of a fit, in any order. `x` is a table or a list of spectra. `usual` describes
# the values of the training spectra.
on_training_axis <- function(x, axis, usual, name) {
  is_table <- length(dim(x)) == 2
  # A fit that knows nothing of its values was trained on whatever the files held.
  converts <- !is_table && !is.null(usual)
  if (!is_table && !converts) warn_of_old_fit(x)
  placed <- place_spectra(x, axis, usual, name, converts)
  if (converts && !placed$fits) {
    as_read <- place_spectra(x, axis, usual, name, converts = FALSE)
    if (as_read$fits) {
      message(
        "The training spectra were not converted, it seems, so those of `",
        name, "` are used as they were read."
      )
      return(as_read$values)
    }
  }
  if (!is.null(placed$problem)) {
    abort(
      "`", name, "` does not cover the wavenumbers of the fit: ",
      placed$problem, "."
    )
  }
  warn_of_unlike_values(placed$unlike, usual)
  placed$values
}

# Either a `problem`, or the `values` and how many of the spectra are `unlike` the usual. It `fits` without either.
place_spectra <- function(x, axis, usual, name, converts) {
  if (!all(is.finite(axis))) abort_damaged("its wavenumbers are not whole")
  table <- if (length(dim(x)) == 2) spectral_part(x, name)

  if (!is.null(table) && all(axis %in% table$axis)) {
    values <- table$values[, match(axis, table$axis), drop = FALSE]
  } else {
    curves <- if (is.null(table)) {
      as_curves(x, name, converts)
    } else {
      rows_as_curves(table)
    }
    ascending <- as.double(sort(axis))
    placed <- place_on_axis(curves, ascending)
    if (!all(is.na(placed$problems))) {
      problem <- first_problem(placed$problems, curves$names)
      return(list(fits = FALSE, problem = problem))
    }
    if (!is.null(table)) {
      message(
        "`", name, "` has other wavenumbers than the training spectra, ",
        "and is interpolated."
      )
    }
    values <- placed$values[, match(axis, ascending), drop = FALSE]
  }

  unlike <- if (is.null(usual)) 0 else rust_count_unlike(usual, values)
  list(fits = unlike == 0, values = values, unlike = unlike)
}

first_problem <- function(problems, names) {
  first <- which(!is.na(problems))[[1]]
  whose <- if (!is.null(names)) paste0("of ", enumerate(names[[first]]), ", ")
  paste0(whose, problems[[first]])
}

warn_of_old_fit <- function(spectra) {
  as_batch(spectra, "MassSpectrum", "newdata")
  units <- unit_names(meta_data(spectra))$y
  if (!any(grepl("transmittance|reflectance", units))) return(invisible())
  warn(
    "These spectra are not in absorbance, ",
    "and a fit of version 0.1.0 takes them as they are. ",
    "If it was trained on absorbances, ",
    "pass `ftir_table(newdata)`, which converts them."
  )
}
