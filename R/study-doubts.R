# What looks wrong about a study, although a model can be trained on it.

# `identities` and `records` are those of the spectra that are used.
raise_doubts <- function(records, identities, form, has_groups) {
  warn_of_mass_ranges(records, form)
  warn_of_namesakes(identities)
  if (!has_groups) note_replicates(identities$sample)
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
