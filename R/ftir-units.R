# Infrared spectra on their way to a common footing: absorbance, on the wavenumbers of the training spectra.

# What the metadata of each spectrum calls its units, for Rust to make sense of.
unit_names <- function(metas) {
  named <- function(field) {
    names <- text_in_each(metas, field)
    as_utf8(na_as_blank(names))
  }
  list(x = named("xUnit"), y = named("yUnit"))
}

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

commonest <- function(values) {
  if (!all(is.na(values))) names(which.max(table(values)))
}

# The problem of each spectrum whose values are known to be of another kind than the `usual`, such as a background.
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

# The problem of each of the `curves` that does not cover the ascending `axis`, to within two steps.
uncovered_ranges <- function(curves, axis) {
  if (!length(curves$mass)) return(character())
  missed <- rust_first_uncovered(curves$mass, axis)
  describe_one <- function(own, point) {
    is_inside <- point > min(own) && point < max(own)
    gap <- if (is_inside) sprintf(" with a gap at %.0f", point)
    needed <- describe_range(range(axis))
    paste0(
      "its range is ", describe_range(range(own)), gap,
      ", and that of the training spectra ", needed
    )
  }
  is_short <- !is.na(missed)
  described <- Map(describe_one, curves$mass[is_short], missed[is_short])
  replace(rep(NA_character_, length(missed)), is_short, unlist(described))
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

# The rows of a table as a batch, with its wavenumbers ascending.
rows_as_curves <- function(spectra) {
  in_order <- order(spectra$axis)
  values <- t(unname(spectra$values[, in_order, drop = FALSE]))
  rows <- seq_len(ncol(values))
  list(
    mass = rep(list(spectra$axis[in_order]), length(rows)),
    intensity = lapply(rows, function(row) values[, row])
  )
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
  table <- if (length(dim(x)) == 2) spectral_part(x, name)
  if (!is.null(table) && all(axis %in% table$axis)) {
    values <- table$values[, match(axis, table$axis), drop = FALSE]
  } else {
    curves <- if (is.null(table)) {
      as_curves(x, name, converts)
    } else {
      rows_as_curves(table)
    }
    if (!all(is.finite(axis))) abort_damaged("its wavenumbers are not whole")
    ascending <- as.double(sort(axis))
    problems <- uncovered_ranges(curves, ascending)
    first <- which(!is.na(problems))[1]
    if (!is.na(first)) {
      whose <- if (is.null(table)) {
        paste0("of ", enumerate(curves$names[[first]]), ", ")
      }
      return(list(fits = FALSE, problem = paste0(whose, problems[[first]])))
    }
    if (!is.null(table)) {
      message(
        "`", name,
        "` has other wavenumbers than the training spectra, and is interpolated."
      )
    }
    values <- rust_curve_table(curves, ascending)
    values <- values[, match(axis, ascending), drop = FALSE]
  }
  unlike <- if (is.null(usual)) 0 else rust_count_unlike(usual, values)
  list(fits = unlike == 0, values = values, unlike = unlike)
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
