# The result of train_classifier() as users store it.

# Raise this, and add a step to open_classifier(), whenever a stored field changes.
classifier_format <- 2L

# The model in the current format, once it is known to be whole.
open_classifier <- function(model, name = "object") {
  if (!inherits(model, "ferrospec_classifier")) {
    abort_argument(name, "the result of train_classifier()", model)
  }
  check_stored(
    model,
    classifier_format,
    "it lacks its settings" = model$settings$input %in% input_forms &&
      model$settings$kind %in% learner_kinds(),
    "it lacks its learner" = length(model$fitted$model) == 1 &&
      names(model$fitted$model) == model$settings$kind,
    "it lacks its classes" = is.factor(model$fitted$classes) &&
      !anyNA(model$fitted$classes),
    "it lacks its validation" = is.data.frame(model$validation$predictions) &&
      is_number(model$fitted$threshold),
    "it lacks its processing" = model$settings$input == "matrix" ||
      has_processing(model$fitted)
  )
  if (model$format_version < 2) {
    model <- tryCatch(
      from_format_1(model),
      error = function(error) abort_damaged("its validation is not whole")
    )
  }
  check_stored(
    model,
    classifier_format,
    "its parts do not fit together" = parts_fit(model$fitted, model$settings)
  )
  model
}

has_processing <- function(fitted) {
  is.list(fitted$reduction) && is_number(diff(fitted$range))
}

parts_fit <- function(fitted, settings) {
  shape <- representation(fitted$representation)$shape(fitted)
  expected <- choose_representation(settings$input, settings$kind)
  all(
    identical(fitted$representation, expected),
    shape[[1]] == length(fitted$kept),
    is.numeric(fitted$kept) && all(fitted$kept %in% seq_along(fitted$classes)),
    is.numeric(fitted$columns) && all(fitted$columns %in% seq_len(shape[[2]]))
  )
}

# Format 1 knew matrices and the peaks of mass spectra, and kept every training sample. Its interval counted replicates,
# and is corrected. Its stability without a selection was always 1, and cannot be recovered. It took a text
# without signal-to-noise ratios for a profile, and goes on doing so.
from_format_1 <- function(model) {
  is_matrix <- model$settings$input == "matrix"
  model$settings$technique <- if (is_matrix) "other" else "mass"
  model$fitted$representation <- if (is_matrix) "matrix" else "peaks"
  model$fitted$kept <- seq_along(model$fitted$classes)
  if (!is_matrix) model$fitted$reduction[c("curves", "binned")] <- FALSE
  if (model$settings$input == "profile spectra") {
    model$fitted$reduction$reading <- list(peak_lists = "by_ratios")
  }
  model$recipe <- tuned_recipe(model$settings$kind)
  model$validation$interval <- accuracy_interval(
    model$validation$predictions,
    model$settings$repeats
  )
  if (identical(model$settings$select, "none")) {
    model$markers$stability <- NA_real_
  }
  model$format_version <- 2L
  model
}
