# The opening of the report: whether the classifier can be used, and what has not been shown.

# A class is weak if fewer of its spectra than this are recognised. An interval is wide from this width.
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
  c(
    "<div class=\"lead\">",
    html_paragraphs(text),
    "</div>",
    html_list(describe_study(model))
  )
}

headline <- function(validation) {
  guessing <- guessing_accuracy(validation$predictions)
  if (validation$interval[[1]] <= guessing) {
    return("This study does not show that the classifier does better than always naming the largest class.")
  }
  # Rounded down, so that only a flawless result is 100%.
  whole <- function(share) paste0(floor(100 * share + 1e-9), "%")
  within <- paste(
    "The classifier was right for", whole(validation$accuracy),
    "of the spectra of samples new to it"
  )
  if (!is_worse_by_batch(validation)) return(paste0(within, "."))
  paste0(
    within, ", but for only ", whole(validation$batch_accuracy),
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
    if (diff(model$validation$interval) > wide_interval) {
      "The interval is wide, for want of independent samples."
    },
    if (!anyDuplicated(first_repeat(model)$group)) {
      "Each spectrum was taken for a sample of its own. If some are replicates, the accuracy is too high."
    },
    if (isFALSE(has_significant_marker(model$markers))) {
      describe_significance(model$markers)
    }
  )
}

# A row for each class.
class_accuracies <- function(model) {
  predictions <- model$validation$predictions
  repeats <- model$settings$repeats
  summarise <- function(calls) {
    class <- calls$truth[[1]]
    interval <- accuracy_interval(calls, repeats)
    data.frame(
      class = as.character(class),
      spectra = nrow(calls) / repeats,
      groups = length(unique(calls$group)),
      accuracy = mean(calls$class == class),
      lower = interval[[1]],
      upper = interval[[2]],
      precision = mean(predictions$truth[predictions$class == class] == class)
    )
  }
  by_class <- unname(split(predictions, predictions$truth))
  do.call(rbind, lapply(by_class, summarise))
}

# NA if the model is from before markers were tested.
has_significant_marker <- function(markers) {
  if (is.null(markers$q_value)) NA else any(markers$q_value < 0.05)
}

describe_significance <- function(markers) {
  is_any <- has_significant_marker(markers)
  if (is.na(is_any)) {
    return("These markers were not tested. Train the classifier again to test them.")
  }
  if (!is_any) {
    return("No marker is significant at a false discovery rate of 5%, so any of them may be chance.")
  }
  paste0(
    "Of ", count_of(nrow(markers), "feature"), ", ",
    plain(sum(markers$q_value < 0.05)),
    " differ between the classes at a false discovery rate ",
    "(q value) below 5%, with each group counted once."
  )
}
