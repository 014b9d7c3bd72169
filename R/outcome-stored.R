# Models as users store them.

# Raise this, and add a step to open_model(), whenever a stored field changes.
workflow_format <- 3L

# The names under which two of the fitted parts are stored.
stored_names <- function(outcome) {
  c(blueprint = "library", target = outcome$target_field)
}

rename_fields <- function(fields, from, to) {
  found <- match(names(fields), from)
  if (all(is.na(found))) return(fields)
  names(fields)[!is.na(found)] <- to[found[!is.na(found)]]
  fields
}

store_model <- function(model) {
  stored <- stored_names(model_outcome(model))
  model$fitted <- rename_fields(model$fitted, names(stored), stored)
  model
}

# The model in the current format, once it is known to be whole. It must have
# the given `outcome`.
open_model <- function(model, name, outcome = model_outcome(model)) {
  if (is_panel(model)) {
    abort(
      "`", name, "` is a panel. Take one of its models, as in ", name, "[[",
      enumerate(utils::head(names(model), 1)), "]]."
    )
  }
  if (!inherits(model, outcome$class)) {
    trainer <- outcome$trainer
    if (missing(outcome)) trainer <- "train_classifier() or train_regression()"
    abort_argument(name, paste("the result of", trainer), model)
  }
  if (is.list(model) && is.list(model[["fitted"]])) {
    stored <- stored_names(outcome)
    model$fitted <- rename_fields(model$fitted, stored, names(stored))
  }

  check_stored(
    model,
    workflow_format,
    "it lacks its settings" = model$settings$input %in% input_forms &&
      model$settings$kind %in% outcome$kinds,
    "it lacks its learner" = length(model$fitted$model) == 1 &&
      names(model$fitted$model) == model$settings$kind,
    "it lacks what it was taught" = outcome$is_whole(model$fitted$target),
    "it lacks its validation" = is.data.frame(model$validation$predictions) &&
      is_number(model$fitted$threshold),
    "its rule is not whole" = is_whole_rule(model[["rule"]], levels(model$fitted$target)),
    "it lacks its domain" = is.list(model$fitted$domain) ||
      is.factor(model$fitted$target),
    "it lacks its processing" = model$settings$input == "matrix" ||
      has_processing(model$fitted)
  )

  if (model$format_version < 2) model <- if_whole(from_format_1(model))
  check_stored(
    model,
    workflow_format,
    "its parts do not fit together" = parts_fit(model$fitted, model$settings)
  )
  if (model$format_version < 3) from_format_2(model) else model
}

if_whole <- function(code) {
  tryCatch(code, error = function(error) {
    abort_damaged("its validation is not whole")
  })
}

has_processing <- function(fitted) {
  is.list(fitted$reduction) && is_number(diff(fitted$range))
}

parts_fit <- function(fitted, settings) {
  shape <- representation(fitted$representation)$shape(fitted)
  expected <- choose_representation(
    settings$input,
    learner(settings$kind)$picks_peaks
  )
  all(
    identical(fitted$representation, expected),
    shape[[1]] == length(fitted$kept),
    is.numeric(fitted$kept) && all(fitted$kept %in% seq_along(fitted$target)),
    is.numeric(fitted$columns) && all(fitted$columns %in% seq_len(shape[[2]]))
  )
}

# Format 1 knew matrices and the peaks of mass spectra, and kept every training
# sample. Its stability
# without a selection was always 1, and cannot be recovered. It took a text
# without signal-to-noise ratios for a profile, and goes on doing so.
from_format_1 <- function(model) {
  is_matrix <- model$settings$input == "matrix"
  model$settings$technique <- if (is_matrix) "other" else "mass"
  model$fitted$representation <- if (is_matrix) "matrix" else "peaks"
  model$fitted$kept <- seq_along(model$fitted$target)
  if (!is_matrix) model$fitted$reduction[c("curves", "binned")] <- FALSE
  if (model$settings$input == "profile spectra") {
    model$fitted$reduction$reading <- list(peak_lists = "by_ratios")
  }
  model$recipe <- tuned_recipe(model$settings$kind)
  if (identical(model$settings$select, "none")) {
    model$markers$stability <- NA_real_
  }
  model$format_version <- 2L
  model
}

# Format 2 took a gap in the curves of a matrix for zeros. Its interval, like
# that of format 1, is worked out anew.
from_format_2 <- function(model) {
  fitted <- model$fitted
  if (model$settings$input == "matrix") {
    layout <- column_layout(fitted$features)
    model$fitted$is_curve <- rust_holds_curves(fitted$known, layout)
  }
  model$validation$interval <- if_whole(
    accuracy_figure(model$validation$predictions, model$settings$repeats)[2:3]
  )
  model$format_version <- 3L
  model
}

# Formats 1 and 2 have no domain. It follows from the samples that they keep,
# whenever they predict.
domain_of_stored <- function(model) {
  groups <- first_repeat(model)$group
  if (length(groups) != length(model$fitted$target)) {
    abort_damaged("its validation is not whole")
  }
  grouped <- in_groups(model$fitted$target, groups)
  learn_domain(model$fitted, kept_strata(model$fitted, grouped))
}
