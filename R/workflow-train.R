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

# A model, or a panel of them if the target has several headings. `reading` is
# what with_reading() takes, with the names of any `steps` that were given.
# `settings` are those that only this outcome has.
train_model <- function(x, annotations, method, reading, resampling, outcome,
                        settings = NULL) {
  picks_peaks <- learner(method$kind)$picks_peaks
  method$steps <- with_reading(method$steps, reading, picks_peaks)
  annotations$folds <- resampling$given

  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  given <- read_given(x, annotations, reading, method$steps$reduction, scratch)
  if (!picks_peaks) given$input$records <- without_empty_spots(given$input$records)

  plan <- list(
    method = method,
    reading = reading,
    resampling = resampling,
    outcome = outcome,
    settings = settings
  )

  outcomes <- split_outcomes(given$annotations)
  if (is.null(outcomes)) return(train_outcome(given$annotations, given, plan))
  train_panel(outcomes, given, plan)
}

# A column that does not exist is found before anything is trained.
train_panel <- function(outcomes, given, plan) {
  lapply(outcomes, attempt, function(annotations) {
    list_samples(given$input$records, annotations, plan$outcome$read)
  })

  trained <- for_each_outcome(outcomes, function(annotations) {
    train_outcome(annotations, given, plan)
  })
  check_outcomes(trained, "could be trained", "could not be trained")
  new_panel(trained$results, trained$problems)
}

train_outcome <- function(annotations, given, plan) {
  method <- plan$method
  outcome <- plan$outcome
  picks_peaks <- learner(method$kind)$picks_peaks

  study <- with_distinct_warnings(
    load_study(given$input, annotations, method$steps$reduction, outcome)
  )
  study$headings <- given$headings
  if (picks_peaks) warn_idle_steps(study$input, plan$reading$steps)
  technique <- settle_technique(plan$reading$technique, study)

  resampling <- settle_folds(plan$resampling, study, outcome)
  method$representation <- choose_representation(study$input, picks_peaks)
  method$layout <- study$layout
  model <- validate_model(study, given$input, method, resampling, outcome)

  model$settings <- c(
    list(input = study$input, kind = method$kind),
    plan$settings,
    resampling[c("folds", "repeats", "seed")],
    if (!is.null(plan$settings$select)) model$settings,
    list(technique = technique),
    study$about_target
  )
  store_model(model)
}

settle_folds <- function(resampling, study, outcome) {
  if (!is.null(study$folds)) {
    resampling$folds <- length(unique(study$folds))
    if (resampling$folds < 2) abort("`folds` must give at least two folds.")
  }
  resampling$folds <- outcome$folds(study, resampling$folds)
  resampling
}

load_study <- function(input, annotations, reduction, outcome) {
  samples <- list_samples(input$records, annotations, outcome$read)
  samples$target <- outcome$check(samples$target, is_training = TRUE)
  warn_of_empty_spots(input$records[samples$usable])

  study <- without_leaks(new_study(input, samples, reduction), samples)
  without_codes(study, outcome)
}
