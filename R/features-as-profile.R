# The representation of profile mass spectra as sums in bins, whose width
# follows that of the peaks.

profile_representation <- function() {
  part <- function(rows, name) {
    lapply(rows$records, function(record) record$profile[[name]])
  }
  dense_representation(
    learn = function(rows, strata, steps, report) {
      rust_learn_grid(part(rows, "span"))
    },
    samples = function(rows, blueprint) {
      rust_profile_table(part(rows, "span"), part(rows, "heights"), blueprint$grid)
    },
    describe = function(fitted) describe_bins(fitted$blueprint$bins, "bin")
  )
}
