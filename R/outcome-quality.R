# The quality of usable spectra. Each kind of input has a row for each, with
# the `signal`, `peaks` and `spikes` that apply to it, and a `reason` for doubt
# that is blank if there is none.

# A mass spectrum is weak with fewer clear peaks than this, unless one is so
# tall, and most of its collection have as few: those are pure compounds.
least_peaks <- 5
tall_peak <- 30

# A curve is mostly noise below this signal. Up to the second, it is noisy if
# the usual one has so many times its signal.
least_signal <- 10
clean_signal <- 300
noisy_factor <- 10

# `table` is needed for all but mass spectra.
judge_spectra <- function(study, table) {
  if (study$input == "profile spectra") return(judge_profiles(study$records))
  if (study$input == "peak lists") {
    peaks <- lengths(record_batch(study$records, "peaks")$mass)
    return(quality_rows(peaks = peaks, reason = doubt_few_peaks(peaks)))
  }
  if (holds_curves(study)) return(judge_curves(table))
  quality_rows(peaks = as.integer(rowSums(table != 0)))
}

quality_rows <- function(signal = NA_real_, peaks = NA_integer_,
                     spikes = NA_integer_, reason = "") {
  data.frame(signal = signal, peaks = peaks, spikes = spikes, reason = reason)
}

# NA where a profile has too few points to tell.
signal_part <- function(records, name) {
  part_of <- function(record) as.double(c(record[["signal"]][[name]], NA)[[1]])
  vapply(records, part_of, numeric(1))
}

judge_profiles <- function(records) {
  clear <- signal_part(records, "clear_peaks")
  are_pure <- !all(is.na(clear)) && median_of(clear) < least_peaks
  is_pure <- are_pure & signal_part(records, "tallest") >= tall_peak

  counted <- vapply(replace(clear, is.na(clear), 0), count_of, character(1), "clear peak")
  quality_rows(
    signal = signal_part(records, "ratio"),
    peaks = as.integer(signal_part(records, "peaks")),
    reason = reason_if(clear < least_peaks & !is_pure, paste("it is weak, with", counted))
  )
}

doubt_few_peaks <- function(peaks) {
  is_few <- peaks < median_of(peaks) / 4 | (peaks < least_peaks & median_of(peaks) >= 2 * least_peaks)
  reason_if(is_few, paste0("it has few peaks: ", peaks, ", and the usual list ", round(median_of(peaks))))
}

judge_curves <- function(table) {
  found <- rust_judge_curves(table, new_job("Judging spectra"))
  signal <- found$signal
  is_noisy <- signal < min(clean_signal, median_of(signal) / noisy_factor)

  spikes <- vapply(found$spikes, count_of, character(1), "spike")
  reason <- join_reasons(
    reason_if(signal < least_signal, "it is mostly noise"),
    reason_if(is_noisy & signal >= least_signal, "it is far noisier than the others"),
    reason_if(found$is_saturated, "it is saturated: its top is cut off"),
    reason_if(found$spikes > 0, paste("it has", spikes))
  )
  quality_rows(signal, found$peaks, found$spikes, reason)
}

doubt_outliers <- function(table) {
  is_far <- rust_outlying_rows(table, new_job("Looking for outliers"))
  reason_if(is_far, "it lies far from the other spectra")
}

# The `agreement` of each spectrum with its replicates, and any `reason`.
judge_replicates <- function(study, table, groups) {
  if (!anyDuplicated(groups)) return(list(agreement = NA_real_, reason = ""))

  content <- table_content(study, table)
  job <- new_job("Comparing replicates")
  found <- rust_agreement(table, match(groups, groups) - 1L, content, job)
  list(
    agreement = replace(found$correlation, is.nan(found$correlation), NA),
    reason = reason_if(found$is_low, "it disagrees with its replicates")
  )
}

median_of <- function(values) {
  rust_quantile(as.double(values[!is.na(values)]), 0.5)
}
