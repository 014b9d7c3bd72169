# How often a classifier was right.

# `verdict` has the scores of the `predictions`.
judge_classes <- function(predictions, verdict, repeats = 1) {
  overall <- accuracies(predictions, repeats)
  probabilities <- verdict$scores
  colnames(probabilities) <- levels(predictions$class)[seq_len(ncol(probabilities))]

  list(
    predictions = predictions,
    accuracy = overall$accuracy,
    interval = c(overall$lower, overall$upper),
    metrics = class_metrics(predictions$truth, predictions$class),
    probabilities = probabilities
  )
}

# A row for each level of the factor `by`, or for each tenth of "probability":
# its `spectra`, `groups` and `share` of all, its `accuracy` from `lower` to
# `upper`, and the mean `probability` of its calls.
accuracies <- function(predictions, repeats = 1,
                       by = one_part(nrow(predictions)),
                       is_right = predictions$class == predictions$truth) {
  calls <- list(
    is_right = is_right %in% TRUE,
    probability = predictions$probability,
    groups = match(predictions$group, predictions$group) - 1L,
    is_starved = is.factor(by) & are_starved(predictions),
    repeats = repeats,
    trial = if (is.null(predictions$fold)) "one_model" else "folds"
  )
  parts <- if (is.factor(by)) list(given = as_rust_strata(by)) else "by_probability"
  list2DF(rust_accuracies(calls, parts))
}

# Whether each call was made in a fold that had at most one group of the class.
are_starved <- function(predictions) {
  if (is.null(predictions$fold)) return(logical(nrow(predictions)))
  groups <- count_groups(predictions$truth, predictions$group)
  unname(groups[predictions$truth] <= 2)
}

accuracy_figure <- function(predictions, repeats) {
  overall <- accuracies(predictions, repeats)
  c(overall$accuracy, overall$lower, overall$upper)
}

relative_miss_rate <- function(validation) {
  missed <- 1 - c(validation$accuracy, rev(validation$interval))
  missed / (1 - guessing_accuracy(validation$predictions))
}

judge_calibration <- function(predictions, verdict) {
  list(is_calibrated = !any(verdict$is_blind))
}

answered_calls <- function(predictions) {
  predictions[!is.na(predictions$class), ]
}

# Of the first of two classes, which is that of the second too. NULL unless both
# occur, and no other.
two_class_area <- function(truth, probabilities) {
  classes <- colnames(probabilities)
  if (length(classes) != 2 || !setequal(as.character(truth), classes)) return(NULL)
  rust_roc(probabilities[, 1], truth == classes[[1]])$area
}

# What always guessing the commonest class would score.
guessing_accuracy <- function(predictions) {
  max(accuracies(predictions, by = predictions$truth)$share)
}

# A row for each class. A spectrum without a call was not recognised.
class_accuracies <- function(predictions) {
  repeats <- max(predictions$repeat_id, 1)
  called <- answered_calls(predictions)
  data.frame(
    class = levels(predictions$truth),
    accuracies(predictions, repeats, predictions$truth),
    precision = accuracies(called, repeats, called$class)$accuracy
  )
}

# The accuracy of a batch that could not be left out is NA.
judge_class_batches <- function(predictions, study) {
  list(
    batch_accuracy = accuracies(predictions)$accuracy,
    batches = data.frame(
      batch = levels(study$batches),
      spectra = tabulate(study$batches),
      accuracy = accuracies(predictions, by = predictions$batch)$accuracy
    ),
    confounded = is_confounded(study$target, study$batches) ||
      length(secluded_classes(study$target, study$batches)) > 0
  )
}
