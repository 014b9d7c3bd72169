# Training, as every one-call function does it: study, features, fit, outcome.

check_resampling <- function(folds, repeats, seed) {
  check_count(folds, min = 2)
  list(
    folds = folds,
    repeats = check_count(repeats, max = 1000),
    seed = check_seed(seed)
  )
}

# `reading` has the `technique` and `centroided` that were given, and the names
# of any `steps`. The model's settings have only what training found out.
train_model <- function(x, annotations, method, reading, resampling, outcome) {
  technique <- reading$technique
  picks_peaks <- learner(method$kind)$picks_peaks
  method$steps <- with_reading(
    method$steps, technique, picks_peaks, reading$centroided
  )

  given <- take_table_apart(x, annotations, "x", technique)
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_input(given$x, scratch, "x", sheet_paths(annotations))
  if (input$kind == "matrix" && !is.na(reading$centroided)) {
    warn_unused("centroided", "`x` is a matrix")
  }

  study <- with_distinct_warnings(
    load_study(input, given$annotations, method$steps$reduction, outcome)
  )
  if (picks_peaks) warn_idle_steps(study$input, reading$steps)
  technique <- settle_technique(technique, study)
  method$representation <- choose_representation(study$input, picks_peaks)
  resampling$folds <- outcome$folds(study, resampling$folds)

  model <- validate_model(study, input, method, resampling, outcome)
  model$settings <- c(
    list(input = study$input, kind = method$kind),
    resampling,
    model$settings,
    list(technique = technique)
  )
  store_model(model)
}

load_study <- function(input, annotations, reduction, outcome) {
  records <- read_records(input, reduction)
  samples <- list_samples(records, annotations, outcome$read)
  samples$target <- outcome$check(samples$target, is_training = TRUE)
  new_study(records, samples, input, reduction)
}
