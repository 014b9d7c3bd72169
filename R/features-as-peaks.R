# The representations of spectra as peaks. A feature is the height of the
# tallest peak in a bin.

peak_representation <- function(learn) {
  list(
    learn = learn,
    samples = function(rows, blueprint) {
      peaks <- record_batch(rows$records, "peaks")
      landmarks <- record_batch(rows$records, "landmarks")
      rust_align_peaks(peaks, landmarks, rows$quotients, blueprint)
    },
    table = rust_binned_peaks,
    features = function(blueprint, table) blueprint$bins,
    coincide = function(features, others, blueprint) {
      rust_within_reach(log(features), log(others), blueprint$tolerance)
    },
    shape = function(fitted) {
      sizes <- lengths(fitted$known$mass)
      if (identical(sizes, lengths(fitted$known$intensity))) {
        c(length(sizes), length(fitted$blueprint$bins))
      }
    },
    describe = function(fitted) describe_bins(fitted$blueprint$bins, "peak"),
    is_continuous = FALSE
  )
}

learn_aligned_bins <- function(rows, strata, steps, report) {
  arguments <- c(steps$reference, count = length(rows$records))
  reference <- do.call(reference_options, arguments)
  rust_learn_peak_bins(
    record_batch(rows$records, "peaks"),
    record_batch(rows$records, "landmarks"),
    rows$quotients,
    c(steps$learning, list(reference = reference)),
    new_job(report)
  )
}

# Without a reference nothing is aligned: the bins allow for the scatter that
# there is.
learn_narrow_bins <- function(rows, strata, steps, report) {
  peaks <- record_batch(rows$records, "peaks")
  bins <- rust_narrow_bins(peaks, as_rust_strata(strata), new_job(report))
  c(list(reference = numeric(), alignment = steps$learning$alignment), bins)
}
