# What a classifier says of itself, in sentences.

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
  if (all(is.na(accuracies))) return(no_batch_left_out)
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

describe_strangers <- function(truth, classes) {
  strangers <- truth[!truth %in% classes]
  if (!length(strangers)) return(NULL)
  paste0(
    "Wrong because the model lacks their class, ",
    enumerate(unique(strangers)), ": ", count_spectra(length(strangers)), "."
  )
}

describe_classes <- function(classes) {
  count <- count_of(nlevels(classes), "class", "classes")
  paste0(count, ": ", enumerate(levels(classes)), ".")
}

describe_starved <- function(predictions) {
  if (mean(are_starved(predictions)) < 0.25) return(NULL)
  paste(
    "With only two groups in a class, each fold learnt it from one.",
    "The finished model is probably better than this."
  )
}
