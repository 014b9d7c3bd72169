# The ranges of spectra. `ends` has a column for each, with its two ends.

# The share of the usual range that a spectrum must have. A shorter curve would
# cost all others too much of theirs.
least_coverage <- 0.8

usual_range <- function(ends) {
  rust_ranges(ends)$usual
}

# The share of the `wanted` range that each covers. It is negative where they
# lie apart.
coverage_of <- function(ends, wanted) {
  rust_overlap(ends, wanted)$of_wanted
}

# The range that all cover, with a message if some of them have clearly more.
shared_range <- function(ends, names) {
  ranges <- rust_ranges(ends)
  if (ranges$share < 0.99 && ranges$shared[[1]] <= ranges$shared[[2]]) {
    message(
      "Of ", describe_range(ranges$whole), ", only ",
      describe_range(ranges$shared),
      " is used, which all spectra cover. The shortest is ",
      enumerate(names[[ranges$shortest + 1]]), "."
    )
  }
  ranges$shared
}

# The range of a peak list is only that of its peaks, so there any overlap will
# do.
warn_of_mass_ranges <- function(records, form) {
  if (!form %in% c("peak lists", "profile spectra")) return(invisible())

  ends <- record_ranges(records)
  # Between two kinds of spectra, the medians are a range that none has.
  usual <- ends[, which.max(rust_overlap(ends, usual_range(ends))$of_longer)]
  needed <- if (form == "peak lists") 0 else 0.5
  unlike <- which(rust_overlap(ends, usual)$of_longer < needed)
  if (!length(unlike)) return(invisible())

  warn(
    "The spectra fall into unlike mass ranges, so they may be of different ",
    "kinds. The usual one is ", describe_range(usual), ", and ",
    count_spectra(length(unlike)), " had another, such as ",
    enumerate(records[[unlike[[1]]]]$name), " with ",
    describe_range(ends[, unlike[[1]]]), "."
  )
}
