# The opening of the report: whether the classifier can be used, and what has
# not been shown.

# An interval is wide from this width.
wide_interval <- 0.2

report_verdict <- function(model) {
  text <- c(
    headline(model),
    describe_performance(model),
    describe_class_addition(model),
    paste(batch_verdict(model), collapse = " "),
    describe_doubts(model)
  )
  report_lead(text, describe_study(model, describe_classes(model$fitted$target)))
}

headline <- function(model) {
  if (!is.null(model$rule)) {
    return(paste0(
      "Under its rule the classifier answered ", percent(model$rule$answered),
      " of the spectra of samples new to it, and was right in ",
      percent(model$rule$accuracy), " of those."
    ))
  }

  validation <- model$validation
  guessing <- guessing_accuracy(validation$predictions)
  if (validation$interval[[1]] <= guessing) {
    return("This study does not show that the classifier does better than always naming the largest class.")
  }
  within <- paste(
    "The classifier was right for", percent(validation$accuracy),
    "of the spectra of samples new to it"
  )
  by_class <- class_accuracies(validation$predictions)
  weakest <- by_class[which.min(by_class$accuracy), ]
  if (weakest$accuracy < seldom_below && nrow(by_class) <= few_classes) {
    return(paste0(
      within, ", but recognised only ", percent(weakest$accuracy), " of ",
      enumerate(weakest$class), "."
    ))
  }

  is_worse <- is_worse_by_batch(validation) && !is.null(describe_batches(model))
  if (!is_worse) return(paste0(within, "."))
  paste0(
    within, ", but for only ", percent(validation$batch_accuracy),
    " in a batch new to it."
  )
}

batch_verdict <- function(model) {
  batches <- describe_batches(model)
  if (!is.null(batches)) return(batches)
  paste(
    "Other sites, instruments and days are untested, and accuracy is often much lower there.",
    "Test the classifier on your own samples before you rely on it."
  )
}

describe_doubts <- function(model) {
  c(
    describe_uncalibrated(model),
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
