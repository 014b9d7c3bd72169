# New samples that lie far from all that a model knows, and why they may do so.

# `strata` are those of the known samples, in their groups.
learn_domain <- function(fitted, strata, report = NULL) {
  rust_learn_domain(known_table(fitted), as_rust_strata(strata), new_job(report))
}

# For each row of the `table` of new samples, how far it is to be trusted: 1
# within the domain, and at most a half outside.
trust_in <- function(table, fitted, report) {
  job <- new_job(report)
  placed <- rust_place_in_domain(fitted$domain, known_table(fitted), table, job)
  if (fitted$representation == "matrix") warn_of_size(placed$size_factor)
  placed$trust
}

warn_of_size <- function(factors) {
  factors <- factors[!is.na(factors)]
  if (!length(factors)) return(invisible())

  factor <- rust_quantile(factors, 0.5)
  warn(
    "Some rows have values about ", plain(signif(max(factor, 1 / factor), 1)),
    " times as ", if (factor > 1) "large" else "small", " as those of training, ",
    "and are flagged. They may be in another unit."
  )
}

# `samples` are the new ones as the model compares them. A few of those that are
# `flagged` stand for all.
warn_of_mass_shift <- function(samples, flagged, fitted) {
  is_mass <- fitted$representation %in% c("peaks", "narrow_peaks", "profile")
  if (!is_mass || 2 * sum(flagged) < length(flagged)) return(invisible())

  new <- take_samples(samples, evenly_among(which(flagged), 24))
  known <- take_samples(fitted$known, evenly_among(seq_along(fitted$kept), 500))
  shift <- rust_mass_shift(known, new, fitted$blueprint$bins)
  if (is.null(shift)) return(invisible())

  warn(
    "The flagged spectra would be known if their masses were not about ",
    plain(round(abs(shift), -2)), " ppm too ", if (shift > 0) "high" else "low",
    ". Check the instrument's calibration."
  )
}
