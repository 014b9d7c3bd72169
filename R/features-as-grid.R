# The representation of peak lists on a fixed grid, which any later list fits.
# So does a profile: its tallest peaks count, as many as the usual list has.

peak_grid_representation <- function() {
  dense_representation(
    learn = function(rows, strata, steps, report) {
      rust_learn_peak_grid(record_batch(rows$records, "peaks"), as_rust_strata(strata))
    },
    samples = function(rows, blueprint) {
      peaks <- record_batch(rows$records, "peaks")
      is_list <- vapply(rows$records, record_form, character(1)) == "peak lists"
      most <- ifelse(is_list, pmin(lengths(peaks$mass), c(blueprint$most_peaks, Inf)[[1]]), blueprint$usual_peaks[1])
      rust_spread_peaks(peaks, blueprint$bins, most)
    },
    describe = function(fitted) {
      most <- fitted$blueprint$most_peaks
      limit <- if (!is.null(most)) paste(" for the", most, "tallest peaks of each")
      paste0(describe_bins(fitted$blueprint$bins, "bin"), limit)
    }
  )
}
