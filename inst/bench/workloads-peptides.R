# Simulated libraries of fractions. PepSAVIms is not in Debian, so these are timed alone.

fraction_library <- function(compounds, fractions) {
  simulate_fraction_library(compounds, fractions, seed = 1)
}

consolidate <- function(features, time_range = c(14, 45),
                        mass_range = c(2000, 15000), time_diff = 1) {
  binMS(
    features,
    mtoz = "m/z",
    charge = "Charge",
    mass = "Mass",
    time_peak_reten = "Reten",
    time_range = time_range,
    mass_range = mass_range,
    charge_range = c(2, 10),
    mtoz_diff = 0.05,
    time_diff = time_diff
  )
}

features_of_one_mz <- function() {
  features <- fraction_library(150000, 34)$mass_spec
  features[["m/z"]] <- 1000
  features
}

workload(
  "peptides: bin and filter 300,000",
  fraction_library(150000, 34),
  function(x) filterMS(consolidate(x$mass_spec), x$region)
)
workload("peptides: bin 300,000 of one m/z", features_of_one_mz(), function(x) {
  consolidate(x, c(0, 99), c(0, Inf), time_diff = 1e-4)
})

rank_all <- function(x, ...) {
  rankEN(msDat(x$mass_spec, 1, 4, 5:14), x$bioact, lambda = 0.001, ...)
}
workload("peptides: whole path of 1,000", fraction_library(500, 10), rank_all)
workload("peptides: 500 steps of 30,000", fraction_library(15000, 10), function(x) {
  rank_all(x, max_steps = 500)
})
