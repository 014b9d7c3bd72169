# An msDat of the given rows, in which compound k has m/z k.
profiles <- function(..., charge = 2) {
  rows <- rbind(..., deparse.level = 0)
  colnames(rows) <- paste0("f", seq_len(ncol(rows)))
  msDat(rows, as.numeric(seq_len(nrow(rows))), rep_len(charge, nrow(rows)))
}

random_profiles <- function(seed, compounds = 30, fractions = 8) {
  withr::with_seed(seed, profiles(matrix(rexp(compounds * fractions), compounds)))
}

bin_all <- function(features, ..., time_range = c(0, Inf), mtoz_diff = 0.05, time_diff = 1) {
  binMS(features, "m/z", "Charge", "Mass", "Reten", ..., time_range = time_range, mass_range = c(0, Inf),
        charge_range = c(1, 9), mtoz_diff = mtoz_diff, time_diff = time_diff)
}

fraction_library <- simulate_fraction_library(compounds = 300, seed = 1)
