# The representations of spectra as peaks. A feature is the height of the
# tallest peak in a bin.

peak_representation <- function(learn, relearn) {
  list(
    learn = learn,
    relearn = relearn,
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

# The samples are aligned already, and the reference stays.
relearn_aligned_bins <- function(samples, blueprint, strata, steps, report) {
  options <- c(steps$learning, list(reference = do.call(reference_options, c(steps$reference, count = 1))))
  options$alignment$method <- "none"
  quotients <- rep(1, length(samples$mass))

  found <- rust_learn_peak_bins(samples, samples, quotients, options, new_job(report))
  utils::modifyList(blueprint, found["bins"])
}

# Without a reference nothing is aligned: the bins allow for the scatter that
# there is.
learn_narrow_bins <- function(rows, strata, steps, report) {
  unaligned <- list(reference = numeric(), alignment = steps$learning$alignment)
  peaks <- record_batch(rows$records, "peaks")
  relearn_narrow_bins(peaks, unaligned, strata, steps, report)
}

relearn_narrow_bins <- function(samples, blueprint, strata, steps, report) {
  found <- rust_narrow_bins(samples, as_rust_strata(strata), new_job(report))
  utils::modifyList(blueprint, found)
}
