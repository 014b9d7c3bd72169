# Simulated libraries of fractions. PepSAVIms is not in Debian, so these are timed alone.

consolidate <- function(features) {
  binMS(
    features,
    "m/z",
    "Charge",
    "Mass",
    "Reten",
    NULL,
    c(14, 45),
    c(2000, 15000),
    c(2, 10),
    0.05,
    1
  )
}

workload("peptides: bin and filter 300,000", simulate_fraction_library(150000, 34, seed = 1), function(x) {
  filterMS(consolidate(x$mass_spec), x$region)
})
workload("peptides: bin 300,000 of one m/z", {
  features <- simulate_fraction_library(150000, 34, seed = 1)$mass_spec
  features[["m/z"]] <- 1000
  features
}, function(x) binMS(x, "m/z", "Charge", "Mass", "Reten", NULL, c(0, 99), c(0, Inf), c(2, 10), 0.05, 1e-4))

rank_all <- function(x, ...) {
  rankEN(msDat(x$mass_spec, 1, 4, 5:14), x$bioact, lambda = 0.001, ...)
}
workload(
  "peptides: whole path of 1,000",
  simulate_fraction_library(500, 10, seed = 1),
  rank_all
)
workload("peptides: 500 steps of 30,000", simulate_fraction_library(15000, 10, seed = 1), function(x) {
  rank_all(x, max_steps = 500)
})
