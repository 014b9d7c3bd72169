# The opening of the report: whether the classifier can be used, and what has
# not been shown.

# A class is weak if fewer of its spectra than this are recognised. An interval
# is wide from this width.
weak_sensitivity <- 0.8
wide_interval <- 0.2

report_verdict <- function(model) {
  validation <- model$validation
  text <- c(
    headline(validation),
    describe_accuracy("Validated accuracy", validation),
    paste(batch_verdict(validation), collapse = " "),
    describe_doubts(model)
  )
  report_lead(text, describe_study(model, describe_classes(model$fitted$target)))
}

headline <- function(validation) {
  guessing <- guessing_accuracy(validation$predictions)
  if (validation$interval[[1]] <= guessing) {
    return("This study does not show that the classifier does better than always naming the largest class.")
  }
  within <- paste(
    "The classifier was right for", percent(validation$accuracy),
    "of the spectra of samples new to it"
  )
  if (!is_worse_by_batch(validation)) return(paste0(within, "."))
  paste0(
    within, ", but for only ", percent(validation$batch_accuracy),
    " in a batch new to it."
  )
}

batch_verdict <- function(validation) {
  if (!is.null(validation$batches)) return(describe_batches(validation))
  paste(
    "Other sites, instruments and days are untested, and accuracy is often much lower there.",
    "Test the classifier on your own samples before you rely on it."
  )
}

describe_doubts <- function(model) {
  by_class <- class_accuracies(model)
  weak <- by_class[by_class$accuracy < weak_sensitivity, ]
  weak <- weak[order(weak$accuracy), ]
  named <- sprintf("%s (%.0f%%)", weak$class, 100 * weak$accuracy)
  named <- utils::head(named, 5)
  more <- if (nrow(weak) > length(named)) {
    paste(" and", nrow(weak) - length(named), "more")
  }
  c(
    if (nrow(weak)) {
      paste0(
        "These classes were recognised least often: ", toString(named),
        more, "."
      )
    },
    describe_starved(model$validation$predictions),
    if (diff(model$validation$interval) > wide_interval) {
      "The interval is wide, for want of independent samples."
    },
    if (!anyDuplicated(first_repeat(model)$group)) {
      "Each spectrum was taken for a sample of its own. If some are replicates, the accuracy is too high."
    },
    if (isFALSE(has_significant_marker(model$markers))) {
      describe_significance(model)
    }
  )
}
