#' Consolidate LC-MS features into compounds
#'
#' Keeps the features inside three ranges, and merges those that are repeated sightings of one compound.
#'
#' The features are sorted by m/z, time and charge, and the first unused one starts a bin. The first unused feature
#' that has the bin's charge and is near both its mean m/z and its mean time joins it. The search then starts again,
#' until no feature fits. Intensities are summed. The result does not depend on the order of the rows.
#'
#' @inheritParams msDat
#' @inheritSection msDat Naming columns
#' @param mass,time_peak_reten The mass and the retention time, given like `mtoz`. By default the mass is
#'   `charge * (mtoz - 1.007825)`.
#' @param time_range,mass_range,charge_range The least and the greatest value to keep.
#' @param mtoz_diff,time_diff A feature joins a bin only if it is closer than this to its mean. Zero merges nothing.
#'
#' @return A list of class `binMS`: the compounds as the [msDat] `msDatObj`, by ascending m/z, and in `summ_info` the
#'   counts and settings that `summary()` shows. If no feature is inside the ranges, `msDatObj` is `NULL`, with a
#'   warning.
#' @family peptide functions
#' @examples
#' features <- simulate_fraction_library(seed = 1)$mass_spec
#' binned <- binMS(features, "m/z", "Charge", "Mass", "Reten",
#'                 time_range = c(14, 45), mass_range = c(2000, 15000), charge_range = c(2, 10),
#'                 mtoz_diff = 0.05, time_diff = 1)
#' summary(binned)
#' @export
binMS <- function(mass_spec, mtoz, charge, mass = NULL, time_peak_reten,
                  ms_inten = NULL, time_range, mass_range, charge_range,
                  mtoz_diff, time_diff) {
  check_supplied()
  settings <- list(
    time_range = check_limits(time_range),
    mass_range = check_limits(mass_range),
    charge_range = check_limits(charge_range),
    mtoz_diff = check_number(mtoz_diff, finite = FALSE),
    time_diff = check_number(time_diff, finite = FALSE)
  )
  traits <- list(
    mtoz = mtoz,
    charge = charge,
    time_peak_reten = time_peak_reten
  )
  traits$mass <- mass
  parts <- split_features(mass_spec, traits, ms_inten)
  fractions <- numeric_columns(mass_spec, parts$fractions, "ms_inten")
  traits <- lapply(parts$traits, as.double)
  bins <- rust_consolidate(traits, fractions, settings, new_job("Consolidating"))

  counts <- c(nrow(mass_spec), bins$in_range, length(bins$mz))
  names(counts) <- c(
    "n_tot", "n_time_pr", "n_mass", "n_charge", "n_tiMaCh", "n_binned"
  )
  ms <- NULL
  if (length(bins$mz)) {
    colnames(bins$intensity) <- colnames(mass_spec)[parts$fractions]
    ms <- new_ms_dat(bins$intensity, bins$mz, bins$charge)
  } else {
    warn("No feature is inside all of `time_range`, `mass_range` and `charge_range`.")
  }
  fields <- list(msDatObj = ms, summ_info = c(as.list(counts), settings))
  structure(fields, class = c("binMS", "msDat"))
}

#' @export
print.binMS <- function(x, ...) {
  warn_dots_unused(...)
  cat_line("Consolidated features: ", describe_compounds(x), ".")
  cat_line("See summary() and extractMS().")
  invisible(x)
}

#' @export
summary.binMS <- function(object, ...) {
  warn_dots_unused(...)
  info <- object$summ_info
  inside <- function(count, range) {
    ends <- plain(range)
    paste0(plain(count), " (from ", ends[[1]], " to ", ends[[2]], ")")
  }
  features <- count_of(info$n_tot, "feature")
  in_range <- c(
    "Retention time" = inside(info$n_time_pr, info$time_range),
    "Mass" = inside(info$n_mass, info$mass_range),
    "Charge" = inside(info$n_charge, info$charge_range),
    "All three" = plain(info$n_tiMaCh)
  )
  consolidation <- c(
    "m/z closer than" = plain(info$mtoz_diff),
    "Time closer than" = plain(info$time_diff),
    "Compounds" = plain(info$n_binned)
  )
  show_summary(
    text_block(paste("Of", features, "these are inside the ranges"), in_range),
    text_block("Consolidation", consolidation)
  )
}
