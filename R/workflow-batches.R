# Validation by batch: each site, instrument, plate or day is predicted by a model of the others.

most_batch_splits <- 10
# The batches all but determine the class if knowing them spares this share of the errors of guessing.
confounded_from <- 0.8

# A split for each batch, or for each of ten sets of them. Groups that reach into a batch are not trained on.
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
  warn_of_confounding(study$classes, batch)
  set_of_batch <- rust_deal_batches(as.double(table(batch)), most_batch_splits)
  sets <- unname(split(levels(batch), set_of_batch))
  as_split <- function(set) {
    is_held <- batch %in% set
    list(
      role = "batch",
      test = which(is_held),
      train = which(!study$groups %in% study$groups[is_held])
    )
  }
  splits <- stats::setNames(
    lapply(sets, as_split),
    paste("the model without", vapply(sets, enumerate, character(1)))
  )
  is_empty <- lengths(lapply(splits, `[[`, "train")) == 0
  if (any(is_empty)) {
    kept_in <- enumerate(unlist(sets[is_empty]))
    warn(
      "These batches cannot be left out, since every group reaches into them: ",
      kept_in, "."
    )
  }
  splits[!is_empty]
}

is_confounded <- function(classes, batch) {
  rust_confounding(as_rust_labels(classes), as_rust_labels(batch)) >= confounded_from
}

confounding_in_words <- paste(
  "The batches all but determine the class, so the two cannot be told apart:",
  "the model may have learnt the batch."
)

warn_of_confounding <- function(classes, batch) {
  if (is_confounded(classes, batch)) warn(confounding_in_words)
  is_lonely <- colSums(table(batch, classes) > 0) == 1
  if (any(is_lonely)) {
    warn(
      "These classes are in one batch alone, so their spectra count as errors when it is left out: ",
      enumerate(levels(classes)[is_lonely]), "."
    )
  }
}

# The fields that batches add to the validation. The accuracy of a batch that could not be left out is NA.
batch_validation <- function(study, splits, fits) {
  if (nlevels(study$batches) < 2) return(NULL)
  is_right <- rep(NA, length(study$classes))
  for (index in seq_along(splits)) {
    rows <- splits[[index]]$test
    is_right[rows] <- fits[[index]]$verdict$class + 1L == as.integer(study$classes[rows])
  }
  list(
    batch_accuracy = if (length(splits)) mean(is_right, na.rm = TRUE) else NA_real_,
    batches = data.frame(
      batch = levels(study$batches),
      spectra = tabulate(study$batches),
      accuracy = vapply(
        split(is_right, study$batches),
        mean,
        numeric(1),
        USE.NAMES = FALSE
      )
    ),
    confounded = is_confounded(study$classes, study$batches)
  )
}
