# What looks wrong about a study, although a classifier can be trained on it.

# `identities` and `records` are those of the spectra that are used.
raise_doubts <- function(records, identities, has_groups) {
  warn_of_ranges(records)
  warn_of_namesakes(identities)
  if (!has_groups) note_replicates(identities$sample)
}

warn_of_spellings <- function(classes) {
  sets <- rust_spelt_alike(as_utf8(levels(classes)))
  if (!length(sets)) return(invisible())
  listed <- vapply(utils::head(sets, 5), enumerate, character(1))
  warn(
    "These classes differ only in letter case or blanks, and are kept apart: ",
    paste(listed, collapse = "; "), "."
  )
}

# Only in a file do such marks mean that a sample was not tested. What is passed from R is taken as it is.
note_marks_as_classes <- function(classes) {
  marks <- levels(classes)[rust_untested(as_utf8(levels(classes)))]
  if (!length(marks)) return(invisible())
  message(
    enumerate(marks),
    " is taken for a class. If it means \"not tested\", make it NA in a sheet."
  )
}

# The range of a peak list is only that of its peaks, so there any overlap will do.
warn_of_ranges <- function(records) {
  if (is.null(records[[1]]$range) || !is.null(records[[1]]$curve)) {
    return(invisible())
  }
  ranges <- record_ranges(records)
  usual <- ranges[, order(ranges[2, ])[[ncol(ranges) %/% 2 + 1]]]
  needed <- if (records[[1]]$centroided) {
    0
  } else {
    0.5 * pmax(ranges[2, ] - ranges[1, ], diff(usual))
  }
  unlike <- which(range_overlap(ranges, usual) < needed)
  if (!length(unlike)) return(invisible())
  warn(
    "The spectra fall into unlike mass ranges, so they may be of different kinds. ",
    "The usual one is ", describe_range(usual), ", and ",
    count_spectra(length(unlike)), " had another, such as ",
    enumerate(records[[unlike[[1]]]]$name), " with ",
    describe_range(ranges[, unlike[[1]]]), "."
  )
}

describe_range <- function(ends) {
  sprintf("%.0f to %.0f", ends[[1]], ends[[2]])
}

warn_of_namesakes <- function(identities) {
  if (!anyDuplicated(identities$name)) return(invisible())
  namesakes <- rust_in_several_folders(as_rust_identities(identities))
  if (!length(namesakes)) return(invisible())
  first <- unlist(namesakes[[1]])
  warn(
    count_of(length(namesakes), "name stands", "names stand"),
    " in several folders, such as ", enumerate(first[[1]]), " in ",
    enumerate(first[[2]]), " and ", enumerate(first[[3]]),
    ". If those hold copies or stages of the same spectra, use only one of them; ",
    "if replicates, keep them together with `groups`."
  )
}

note_replicates <- function(samples) {
  samples <- samples[!is.na(samples)]
  if (!anyDuplicated(samples)) return(invisible())
  message(
    count_spectra(length(samples)), " have only ",
    count_of(length(unique(samples)), "sample name"),
    ". If they are replicates the accuracy is flattered: ",
    "keep them together with `groups = \"sample\"`."
  )
}
