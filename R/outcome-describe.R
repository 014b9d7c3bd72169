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
    describe_gaps(fitted$model$auto$gaps$fill),
    if (isTRUE(model$settings$fell_back)) {
      "The selection kept nothing, so these are merely its best-ranked features."
    }
  )
}

describe_gaps <- function(fill) {
  if (is.null(fill)) return(NULL)
  words <- c(least = "their column's least value", zero = "0", mean = "their column's mean")
  paste0("Values that are missing or 0 count as ", words[fill], ".")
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

# The sentence on the batches that were left out, whose figures are `of_each`
# and together `overall`. `spell` puts figures into words. A model that has
# grown says that of its only new batch in other words.
describe_left_batches <- function(model, overall, of_each, spell) {
  if (is.null(model$validation$batches)) return(NULL)
  of_each <- of_each[!is.na(of_each)]
  if (!is.null(model$added) && length(of_each) < 2) return(NULL)
  if (!length(of_each)) {
    return("No batch could be left out, since every group reaches into each.")
  }

  sprintf(
    "On a batch that was left out: %s (%s in %s).",
    spell(overall),
    spell(unique(range(of_each))),
    count_of(length(of_each), "batch", "batches")
  )
}

# Formats 1 and 2 do not say.
describe_origin <- function(model, made = "Trained") {
  if (is.null(model$date)) return(NULL)
  paste0(made, " on ", model$date, " by ferrospec ", model$package_version, ".")
}

describe_flagged <- function(predictions) {
  flagged <- percent(mean(!predictions$in_library))
  paste0("Flagged as not in the library: ", flagged, ".")
}
