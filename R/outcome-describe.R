# What a model says of itself, in sentences. Printing and the report share them.

describe_size <- function(predictions) {
  groups <- length(unique(predictions$group))
  spectra <- nrow(predictions)
  grouping <- if (groups < spectra) {
    paste(" in", count_of(groups, "group"))
  } else {
    ", each taken for a sample of its own"
  }
  paste0(count_spectra(spectra), grouping)
}

describe_excluded <- function(excluded) {
  if (nrow(excluded)) paste0("Set aside: ", count_spectra(nrow(excluded)), ".")
}

# `target` is a sentence on what was to be learnt.
describe_study <- function(model, target) {
  settings <- model$settings
  repeats <- if (settings$repeats > 1) paste(",", settings$repeats, "times")
  size <- describe_size(first_repeat(model))
  c(
    paste0(size, ", held out in ", settings$folds, " folds", repeats, "."),
    target,
    describe_excluded(model$excluded)
  )
}

has_selection <- function(model) {
  !is.null(model$settings$select) && !identical(model$settings$select, "none")
}

# In plain words. The recipe has the rest.
describe_learner <- function(model) {
  fitted <- model$fitted
  kind <- model$settings$kind
  learner <- if (kind == "auto") {
    paste("a vote of", count_of(nrow(model$recipe), "model"))
  } else {
    model$recipe$learner[[1]]
  }
  selected <- if (has_selection(model)) paste(length(fitted$columns), "of ")
  source <- representation(fitted$representation)$describe(fitted)

  c(
    paste0("Learner \"", kind, "\": ", learner, ", on ", selected, source, "."),
    if (isTRUE(model$settings$fell_back)) {
      "The selection kept nothing, so these are merely its best-ranked features."
    }
  )
}

describe_contents <- function(model) {
  kept <- count_of(length(model$fitted$kept), "training spectrum", "training spectra")
  form <- switch(model$settings$input,
    "matrix" = paste(kept, "as rows of their table"),
    "continuous spectra" = paste(kept, "whole"),
    paste(kept, "as peaks or bins")
  )
  if (isTRUE(model$settings$anonymised)) {
    return(paste0("The model holds ", form, ", without their names."))
  }
  paste0(
    "The model holds ", form, ", and the names, groups and files of all. ",
    "anonymise() removes those names."
  )
}

no_batch_left_out <-
  "No batch could be left out, since every group reaches into each."

describe_flagged <- function(predictions) {
  flagged <- percent(mean(!predictions$in_library))
  paste0("Flagged as not in the library: ", flagged, ".")
}
