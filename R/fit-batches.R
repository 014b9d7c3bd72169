# Validation by batch: each site, instrument, plate or day is predicted by a
# model of the others.

most_batch_splits <- 10

# A split for each batch, or for each of ten sets of them. Groups that reach
# into a batch are not trained on. Any `kept_batches` are never left out.
batch_splits <- function(study) {
  if (is.null(study$batches)) return(list())
  batch <- study$batches
  if (nlevels(batch) < 2) {
    warn(
      "`batches` had no effect: there is only one batch, ",
      enumerate(levels(batch)), ", so none can be left out."
    )
    return(list())
  }

  sizes <- table(batch)[setdiff(levels(batch), study$kept_batches)]
  if (!length(sizes)) return(list())
  set_of_batch <- rust_deal_batches(as.double(sizes), most_batch_splits)
  sets <- unname(split(names(sizes), set_of_batch))
  as_split <- function(set) {
    is_held <- batch %in% set
    list(
      role = "batch",
      fold = match(set[[1]], levels(batch)),
      repeat_id = 1L,
      test = which(is_held),
      train = which(!study$groups %in% study$groups[is_held])
    )
  }
  splits <- stats::setNames(
    lapply(sets, as_split),
    paste("the model without", vapply(sets, enumerate, character(1)))
  )
  is_empty <- lengths(lapply(splits, `[[`, "train")) == 0
  if (any(is_empty) && is.null(study$is_new)) {
    kept_in <- enumerate(unlist(sets[is_empty]))
    warn(
      "These batches cannot be left out, since every group reaches into them: ",
      kept_in, "."
    )
  }
  splits[!is_empty]
}
