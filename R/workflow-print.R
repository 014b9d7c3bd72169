#' @export
print.ferrospec_classifier <- function(x, ...) {
  model <- open_classifier(x, "x")
  writeLines(c(describe_validation(model), describe_study(model), describe_recipe(model)))
  if (model$settings$kind == "rf") writeLines("`kind = \"auto\"` is usually more accurate than this forest.")
  invisible(x)
}

percent <- function(share) {
  sprintf("%.1f%%", 100 * share)
}

describe_validation <- function(model) {
  validation <- model$validation
  classes <- model$fitted$classes
  interval <- paste(percent(validation$interval), collapse = " to ")
  largest <- percent(max(table(classes)) / length(classes))
  sprintf("Validated accuracy: %s (95%% interval %s). The largest class is %s.", percent(validation$accuracy), interval, largest)
}

describe_study <- function(model) {
  settings <- model$settings
  classes <- model$fitted$classes
  spectra <- count_of(length(classes), "spectrum", "spectra")
  groups <- count_of(length(unique(model$validation$predictions$group)), "group")
  repeats <- if (settings$repeats > 1) paste(",", settings$repeats, "times")
  c(
    paste0(spectra, " in ", groups, ", held out in ", settings$folds, " folds", repeats, "."),
    paste0(count_of(nlevels(classes), "class", "classes"), ": ", enumerate(levels(classes)), "."),
    if (nrow(model$excluded)) paste0("Set aside: ", count_of(nrow(model$excluded), "spectrum", "spectra"), ".")
  )
}

describe_recipe <- function(model) {
  fitted <- model$fitted
  recipe <- model$recipe
  features <- count_of(length(fitted$columns), "feature")
  source <- representation(fitted$representation)$describe(fitted$library)
  c(
    paste0("Learner \"", model$settings$kind, "\" on ", features, ", from ", source, "."),
    if (model$settings$fell_back) "The selection kept nothing, so these are merely its best-ranked features.",
    if (model$settings$kind == "auto") {
      c("It chose this vote:", sprintf("  %3.0f%% %s on %s", 100 * recipe$weight, recipe$learner, recipe$view))
    }
  )
}
