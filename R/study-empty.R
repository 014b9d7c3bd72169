# Profile mass spectra that hold nothing but noise.

are_empty_spots <- function(records) {
  vapply(records, function(record) isTRUE(record[["signal"]]$is_empty), logical(1))
}

# The records, with a problem for each empty spot.
without_empty_spots <- function(records) {
  for (empty in which(are_empty_spots(records) & is.na(record_problems(records)))) {
    records[[empty]]$problem <- "it is an empty spot, with hardly a peak above the noise"
  }
  records
}

warn_of_empty_spots <- function(records) {
  empty <- which(are_empty_spots(records))
  if (!length(empty)) return(invisible())

  warn(
    count_of(length(empty), "spectrum is an empty spot, and is", "spectra are empty spots, and are"),
    " trained on: ", enumerate(bench_names(identify_records(records), empty), 3),
    ". check_spectra() lists them, and `kind = \"auto\"` sets them aside."
  )
}
