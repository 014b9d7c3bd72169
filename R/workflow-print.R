# What a classifier says of itself, in sentences. Printing and the report share them.

#' @export
print.ferrospec_classifier <- function(x, ...) {
  warn_dots_unused(...)
  model <- open_classifier(x, "x")
  kind <- model$settings$kind
  lines <- c(
    describe_accuracy("Validated accuracy", model$validation),
    describe_batches(model$validation),
    describe_study(model),
    describe_learner(model),
    if (kind == "auto") describe_vote(model$recipe),
    if (kind == "rf") "`kind = \"auto\"` is usually more accurate than this forest."
  )
  writeLines(lines)
  invisible(x)
}

percent <- function(share) {
  sprintf("%.1f%%", 100 * share)
}

count_spectra <- function(count) {
  count_of(count, "spectrum", "spectra")
}

# What always guessing the commonest class would score.
guessing_accuracy <- function(predictions) {
  max(table(predictions$truth)) / nrow(predictions)
}

describe_accuracy <- function(title, judged) {
  interval <- paste(percent(judged$interval), collapse = " to ")
  largest <- percent(guessing_accuracy(judged$predictions))
  paste0(
    title, ": ", percent(judged$accuracy), " (95% interval ", interval,
    "). The largest class is ", largest, "."
  )
}

is_worse_by_batch <- function(validation) {
  isTRUE(validation$batch_accuracy < validation$interval[[1]])
}

describe_batches <- function(validation) {
  if (is.null(validation$batches)) return(NULL)
  accuracies <- validation$batches$accuracy
  if (all(is.na(accuracies))) {
    return("No batch could be left out, since every group reaches into each.")
  }
  span <- paste(percent(range(accuracies, na.rm = TRUE)), collapse = " to ")
  tested <- count_of(sum(!is.na(accuracies)), "batch", "batches")
  accuracy <- percent(validation$batch_accuracy)
  c(
    sprintf("On a batch that was left out: %s (%s in %s).", accuracy, span, tested),
    if (is_worse_by_batch(validation)) {
      "That is clearly lower, and is the figure to expect of a new batch."
    },
    if (isTRUE(validation$confounded)) confounding_in_words
  )
}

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

describe_study <- function(model) {
  settings <- model$settings
  classes <- levels(model$fitted$classes)
  repeats <- if (settings$repeats > 1) paste(",", settings$repeats, "times")
  size <- describe_size(first_repeat(model))
  class_count <- count_of(length(classes), "class", "classes")
  c(
    paste0(size, ", held out in ", settings$folds, " folds", repeats, "."),
    paste0(class_count, ": ", enumerate(classes), "."),
    describe_excluded(model$excluded)
  )
}

describe_learner <- function(model) {
  fitted <- model$fitted
  source <- representation(fitted$representation)$describe(fitted)
  selected <- if (!identical(model$settings$select, "none")) {
    paste(length(fitted$columns), "of ")
  }
  c(
    paste0("Learner \"", model$settings$kind, "\" on ", selected, source, "."),
    if (model$settings$fell_back) {
      "The selection kept nothing, so these are merely its best-ranked features."
    }
  )
}

describe_vote <- function(recipe) {
  weights <- 100 * recipe$weight
  voters <- sprintf("  %3.0f%% %s on %s", weights, recipe$learner, recipe$view)
  c("It chose this vote:", voters)
}
