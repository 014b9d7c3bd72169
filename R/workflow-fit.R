# One fit: everything that is learnt from more than one spectrum, learnt from the training rows alone.

# Every split gives the same: the features that were `chosen`, whether the selection `fell_back`, and the `verdict` on
# the rows that it holds out. Only the final model is also kept as `fitted`, with its `recipe`, `markers` and `map`.
run_split <- function(split, shared, report) {
  study <- shared$study
  method <- shared$method
  classes <- in_groups(study$classes[split$train], study$groups[split$train])
  fit <- train_fit(
    rows_of(study, split$train, split),
    classes,
    method,
    split$seed,
    stage_of(report, 0, 0.85)
  )
  is_final <- split$role == "final"
  is_fold <- split$role == "fold"
  is_ranked <- is_final || (is_fold && method$selector$method == "none")
  importance <- if (is_ranked) {
    learner(method$kind)$importance(
      fit,
      classes,
      method$sampling,
      split$seed,
      is_final,
      stage_of(report, 0.85, 0.9)
    )
  }
  last_stage <- stage_of(report, 0.9, 1)
  outcome <- list(
    chosen = if (is_fold) features_chosen(fit, importance, method$selector),
    fell_back = fit$fell_back,
    verdict = if (!is_final) {
      apply_fit(fit$fitted, rows_of(study, split$test, split), last_stage)
    }
  )
  c(outcome, if (is_final) explain_fit(fit, importance, classes, last_stage))
}

train_fit <- function(rows, classes, method, seed, report) {
  form <- representation(method$representation)
  library <- form$learn(rows, classes, method$steps, stage_of(report, 0, 0.1))
  train <- represent(form, rows, library)
  selection <- with_seed(
    seed,
    select_columns(train$x, classes, method$selector, method$sampling)
  )
  x <- take_columns(train$x, selection$columns)
  trained <- learner(method$kind)$train(
    x,
    classes,
    method$sampling,
    seed,
    stage_of(report, 0.1, 1)
  )
  fitted <- list(
    model = trained$model,
    library = library,
    columns = selection$columns,
    known = take_samples(train$samples, trained$kept),
    classes = without_groups(classes),
    representation = method$representation,
    kept = trained$kept
  )
  list(
    fitted = fitted,
    recipe = trained$recipe,
    table = train$x,
    selected = form$features(library, train$x)[selection$columns],
    fell_back = selection$fell_back
  )
}

# For each row: its `class` from 0, the `scores` of all classes, its `similarity` to the `nearest` known sample of its
# class, and a row of `likeness`, the measures from which its typicality follows.
apply_fit <- function(fitted, rows, report) {
  new <- represent(representation(fitted$representation), rows, fitted$library)
  x <- take_columns(new$x, fitted$columns)
  apply_model <- learner(names(fitted$model))$apply
  verdict <- apply_model(fitted, x, stage_of(report, 0, 0.5))
  classes <- list(
    known = as_rust_labels(fitted$classes[fitted$kept]),
    new = verdict$class
  )
  job <- new_job(stage_of(report, 0.5, 1))
  tolerance <- fitted$library$tolerance
  nearest <- rust_similarity(fitted$known, new$samples, classes, tolerance, job)
  closeness <- -log(1 + least_dissimilarity - nearest$similarity)
  verdict$likeness <- cbind(verdict$likeness, closeness, deparse.level = 0)
  c(verdict, nearest)
}

# Keeps the likeness of a sample to its own copy finite.
least_dissimilarity <- 1e-9

explain_fit <- function(fit, importance, classes, report) {
  known <- take_samples(fit$table, sort(fit$fitted$kept))
  list(
    fitted = fit$fitted,
    recipe = fit$recipe,
    markers = weigh_markers(fit, importance, classes, stage_of(report, 0, 0.5)),
    map = rust_principal_components(known, new_job(stage_of(report, 0.5, 1)))
  )
}
