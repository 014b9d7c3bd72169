# Training, as every one-call function does it: study, features, fit, outcome.

# A vector of `folds` is kept as `given`, to be matched to the spectra as their
# labels are.
check_resampling <- function(folds, repeats, seed) {
  is_given <- is.atomic(folds) && length(folds) > 1
  if (!is_given) check_count(folds, min = 2)
  repeats <- check_count(repeats, max = 1000)
  if (is_given && repeats > 1) {
    warn_unused("repeats", "`folds` gives each spectrum's fold")
    repeats <- 1L
  }

  list(
    folds = folds,
    repeats = repeats,
    seed = check_seed(seed),
    given = if (is_given) open_annotation(folds, "folds")
  )
}

# `reading` is what with_reading() takes, with the names of any `steps` that
# were given. The model's settings have only what every outcome shares, and what
# was read about the target.
train_model <- function(x, annotations, method, reading, resampling, outcome) {
  picks_peaks <- learner(method$kind)$picks_peaks
  method$steps <- with_reading(method$steps, reading, picks_peaks)
  annotations$folds <- resampling$given

  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  given <- take_table_apart(x, annotations, "x", reading$technique)
  input <- open_input(given$x, scratch, "x", sheet_paths(annotations))
  if (input$kind == "matrix") {
    if (!is.na(reading$centroided)) warn_unused("centroided", "`x` is a matrix")
    input <- measured_input(input, "x")
  }

  study <- with_distinct_warnings(
    load_study(input, given$annotations, method$steps$reduction, outcome)
  )
  study$headings <- given$headings
  if (picks_peaks) warn_idle_steps(study$input, reading$steps)
  technique <- settle_technique(reading$technique, study)

  if (!is.null(study$folds)) {
    resampling$folds <- length(unique(study$folds))
    if (resampling$folds < 2) abort("`folds` must give at least two folds.")
  }
  resampling$folds <- outcome$folds(study, resampling$folds)
  method$representation <- choose_representation(study$input, picks_peaks)
  method$layout <- study$layout

  model <- validate_model(study, input, method, resampling, outcome)
  model$settings <- c(
    list(input = study$input, kind = method$kind),
    resampling[c("folds", "repeats", "seed")],
    model$settings,
    list(technique = technique),
    study$about_target
  )
  store_model(model)
}

load_study <- function(input, annotations, reduction, outcome) {
  input <- read_input(input, reduction)
  samples <- list_samples(input$records, annotations, outcome$read)
  samples$target <- outcome$check(samples$target, is_training = TRUE)
  without_codes(new_study(input, samples, reduction), outcome)
}
