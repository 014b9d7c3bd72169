# What looks wrong about a study, although a model can be trained on it.

# `identities` are those of the spectra that are used.
raise_doubts <- function(identities, form, has_groups) {
  warn_of_namesakes(identities)
  if (!has_groups) note_replicates(identities$sample)
  if (!has_groups && form == "matrix") note_repeated_rows(identities$name)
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

note_repeated_rows <- function(names) {
  if (!anyDuplicated(names)) return(invisible())
  message(
    count_of(length(names), "row"), " have only ",
    count_of(length(unique(names)), "name"), ". If they are replicates the ",
    "result is flattered: keep them together with `groups`."
  )
}

# A folder is read in the order of its letters, in which s10 comes before s2.
# People count otherwise.
note_file_order <- function(values, identities, name) {
  names <- as_utf8(na_as_blank(identities$file))
  if (!all(nzchar(names))) return(invisible())
  padded <- gsub("([0-9]+)", paste0(strrep("0", 15), "\\1"), names)
  as_counted <- order(gsub("0+([0-9]{15})", "\\1", padded), method = "radix")
  is_as_spelt <- identical(order(names, method = "radix"), seq_along(names))
  if (!is_as_spelt || !is.unsorted(as_counted)) return(invisible())

  rows <- seq_along(names)
  first <- which(as_counted != rows)[[1]]
  shown <- intersect(first + -1:1, rows)
  pairs <- paste0(shown, ". ", identities$name[shown], " = ", values[shown])
  message(
    "`", name, "` is matched by position, and the files are not in the order ",
    "of their numbers: ", toString(pairs), ". If that is wrong, name its ",
    "elements after the files, or give a sheet."
  )
}
