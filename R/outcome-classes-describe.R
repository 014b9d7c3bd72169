# What a classifier says of itself, in sentences.

describe_accuracy <- function(title, judged) {
  interval <- percent_range(judged$interval)
  largest <- percent(guessing_accuracy(judged$predictions))
  paste0(
    title, ": ", percent(judged$accuracy), " (95% interval ", interval,
    "). The largest class is ", largest, "."
  )
}

is_worse_by_batch <- function(validation) {
  isTRUE(validation$batch_accuracy < validation$interval[[1]])
}

percent_range <- function(shares) {
  paste(percent(shares), collapse = " to ")
}

describe_batches <- function(model) {
  validation <- model$validation
  of_each <- validation$batches$accuracy
  lead <- describe_left_batches(model, validation$batch_accuracy, of_each, percent_range)
  if (is.null(lead) || all(is.na(of_each))) return(lead)

  c(
    lead,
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

# A class is seldom recognised below this sensitivity. Of more classes than the
# most that are shown, the weakest are.
seldom_below <- 0.5
most_classes_shown <- 40

list_sensitivities <- function(by_class, most = most_classes_shown) {
  by_class <- by_class[by_class$spectra > 0, ]
  listed <- paste(by_class$class, percent(by_class$accuracy))
  if (length(listed) <= most) return(toString(listed))

  weakest <- order(by_class$accuracy)[seq_len(most %/% 4 + 1)]
  rest <- paste("the other", length(listed) - length(weakest))
  middle <- percent(rust_quantile(by_class$accuracy[-weakest], 0.5))
  paste0(toString(listed[weakest]), "; ", rest, " have a median of ", middle)
}

describe_sensitivities <- function(predictions, probabilities) {
  by_class <- class_accuracies(predictions)
  area <- two_class_area(predictions$truth, probabilities)
  counting <- if (anyNA(predictions$class)) ", if no call counts as a miss"
  c(
    paste0("Sensitivity", counting, ": ", list_sensitivities(by_class), "."),
    if (!is.null(area)) sprintf("Area under the ROC curve: %.3f.", area),
    if (is.null(predictions$decided)) {
      describe_seldom(by_class[by_class$class %in% colnames(probabilities), ])
    }
  )
}

describe_seldom <- function(by_class) {
  seldom <- by_class[which(by_class$accuracy < seldom_below), ]
  if (!nrow(seldom)) return(NULL)

  missed <- round(sum(seldom$spectra * (1 - seldom$accuracy)))
  paste0(
    enumerate(seldom$class, 5), if (nrow(seldom) == 1) " is" else " are",
    " seldom recognised: ", plain(missed), " of ", count_spectra(sum(seldom$spectra)),
    " were missed.",
    if (nrow(by_class) == 2) " set_thresholds() can trade that for false alarms."
  )
}

describe_uncalibrated <- function(model) {
  if (!isFALSE(model$fitted$is_calibrated)) return(NULL)
  paste(
    "The held-out probabilities could not be calibrated, since the folds had",
    "hardly a second sample of any class. Take them for a ranking."
  )
}

describe_class_addition <- function(model) {
  describe_addition(model$added, "accuracy", percent_range, `>`)
}

# With a rule, its lines come first, and the accuracy is that without it.
describe_performance <- function(model) {
  validation <- model$validation
  predictions <- ruled_predictions(validation, model$rule)
  sensitivities <- describe_sensitivities(predictions, validation$probabilities)
  if (is.null(model$rule)) {
    return(c(describe_accuracy("Validated accuracy", validation), sensitivities))
  }

  c(
    describe_rule(model$rule, "On held-out spectra"),
    rates_hold_here,
    sensitivities,
    describe_accuracy("Validated accuracy without the rule", validation)
  )
}

summarise_classifier <- function(model) {
  validation <- model$validation
  rule <- model$rule
  by_class <- class_accuracies(ruled_predictions(validation, rule))
  area <- two_class_area(validation$predictions$truth, validation$probabilities)

  list2DF(Filter(length, list(
    "Answered" = percent(rule$answered),
    "Accuracy" = percent(c(rule$accuracy, validation$accuracy)[[1]]),
    "Guessing" = percent(guessing_accuracy(validation$predictions)),
    "AUC" = sprintf("%.3f", area),
    "Sensitivity" = list_sensitivities(by_class, 4)
  )))
}
