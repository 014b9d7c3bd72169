# One fit: everything that is learnt from more than one spectrum, learnt from the training rows alone.

# Every split gives the same: the `chosen` features, whether the selection `fell_back`, and the `verdict` on the rows that
# it holds out. Only the final model is also kept as `fitted`, with its `recipe`, `importance` and `map`.
run_split <- function(split, shared, report) {
  study <- shared$study
  classes <- in_groups(study$classes[split$train], study$groups[split$train])
  fit <- train_fit(rows_of(study, split$train, split), classes, shared$method, split$seed, stage_of(report, 0, 0.9))
  last_stage <- stage_of(report, 0.9, 1)
  c(
    fit[c("chosen", "fell_back")],
    list(verdict = if (length(split$test)) apply_fit(fit$fitted, rows_of(study, split$test, split), last_stage)),
    if (split$role == "final") c(fit[c("fitted", "recipe")], explain_fit(fit, classes, shared$method, split$seed, last_stage))
  )
}

train_fit <- function(rows, classes, method, seed, report) {
  form <- representation(method$representation)
  library <- form$learn(rows, classes, method$steps, stage_of(report, 0, 0.1))
  train <- represent(form, rows, library)
  selection <- with_seed(seed, select_columns(train$x, classes, method$selector, method$sampling))
  x <- take_columns(train$x, selection$columns)
  trained <- learner(method$kind)$train(x, classes, method$sampling, seed, stage_of(report, 0.1, 1))
  list(
    fitted = list(
      model = trained$model,
      library = library,
      columns = selection$columns,
      known = take_samples(train$samples, trained$kept),
      classes = without_groups(classes),
      representation = method$representation,
      kept = trained$kept
    ),
    recipe = trained$recipe,
    table = train$x,
    chosen = form$features(library, train$x)[selection$columns],
    fell_back = selection$fell_back
  )
}

# The `class` of each row from 0, the `scores` of all classes, and its `similarity` to the nearest known one of its class.
apply_fit <- function(fitted, rows, report) {
  new <- represent(representation(fitted$representation), rows, fitted$library)
  x <- take_columns(new$x, fitted$columns)
  verdict <- learner(names(fitted$model))$apply(fitted, x, stage_of(report, 0, 0.5))
  classes <- list(known = as_rust_labels(fitted$classes[fitted$kept]), new = verdict$class)
  job <- new_job(stage_of(report, 0.5, 1))
  c(verdict, list(similarity = rust_similarity(fitted$known, new$samples, classes, fitted$library$tolerance, job)))
}

explain_fit <- function(fit, classes, method, seed, report) {
  known <- take_samples(fit$table, sort(fit$fitted$kept))
  list(
    importance = learner(method$kind)$importance(fit, classes, method$sampling, seed, report),
    map = rust_principal_components(known, new_job(stage_of(report, 1, 1)))
  )
}
