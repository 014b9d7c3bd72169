# One fit: everything that is learnt from more than one spectrum, learnt from
# the training rows alone.

# Every split gives the same: the features that were `chosen`, whether the
# selection `fell_back`, and the `verdict` on the rows that it holds out. Only
# the final model is also kept as `fitted`, with its `recipe`, `markers` and
# `map`. `shared` has the `study`, the `method`, and the outcome's functions
# `contrast` and `test_markers`.
run_split <- function(split, shared, report) {
  study <- shared$study
  target <- in_groups(study$target[split$train], study$groups[split$train])
  rows <- rows_of(study, split$train, split)
  training <- stage_of(report, 0, 0.85)
  fit <- train_fit(rows, target, shared$method, split$seed, training)

  ranking <- stage_of(report, 0.85, 0.9)
  importance <- rank_features(fit, target, split, shared, ranking)

  last_stage <- stage_of(report, 0.9, 1)
  if (split$role == "final") {
    return(explain_fit(fit, importance, target, shared, last_stage))
  }
  form <- representation(shared$method$representation)
  held <- represent(form, rows_of(study, split$test, split), fit$fitted$blueprint)
  list(
    chosen = if (split$role == "fold") {
      features_chosen(fit, importance, shared$method$selector)
    },
    fell_back = fit$fell_back,
    verdict = apply_fit(fit$fitted, held, last_stage)
  )
}

train_fit <- function(rows, target, method, seed, report) {
  form <- representation(method$representation)
  strata <- peer_strata(target)
  blueprint <- learn_blueprint(form, rows, strata, method$steps, stage_of(report, 0, 0.1))
  train <- represent(form, rows, blueprint)

  selection <- with_seed(
    seed,
    select_columns(train$x, target, method$selector, method$sampling)
  )
  x <- take_columns(train$x, selection$columns)
  learning <- stage_of(report, 0.1, 1)
  trained <- learner(method$kind)$train(x, target, method, seed, learning)

  fitted <- list(
    model = trained$model,
    blueprint = blueprint,
    columns = selection$columns,
    known = take_samples(train$samples, trained$kept),
    target = without_groups(target),
    representation = method$representation,
    kept = trained$kept
  )
  list(
    fitted = fitted,
    recipe = trained$recipe,
    table = train$x,
    selected = form$features(blueprint, train$x)[selection$columns],
    fell_back = selection$fell_back
  )
}

# The importance of each selected feature, where it is needed; NA for one that
# is no marker. A kernel has none, and a forest of thousands of bins would take
# longer than all the rest, so there each feature is judged on its own.
rank_features <- function(fit, target, split, shared, report) {
  method <- shared$method
  is_final <- split$role == "final"
  is_choosing <- split$role == "fold" && method$selector$method == "none"
  if (!is_final && !is_choosing) return(NULL)

  importance <- learner(method$kind)$importance
  if (!is.null(importance)) {
    return(importance(fit, target, method, split$seed, is_final, report))
  }

  found <- shared$contrast(fit$table, target, method$layout, report)
  columns <- fit$fitted$columns
  is_continuous <- representation(method$representation)$is_continuous
  is_marker <- found$is_summit[columns] | !(is_continuous || found$is_curve)
  ifelse(is_marker | !any(is_marker), found$share[columns], NA)
}

# For each row of `new`, which represent() made: what the learner says of it,
# its `similarity` to the `nearest` known sample of its stratum, and a row of
# `likeness`, the measures from which its typicality follows.
apply_fit <- function(fitted, new, report) {
  x <- take_columns(new$x, fitted$columns)
  apply_model <- learner(names(fitted$model))$apply
  verdict <- apply_model(fitted, x, stage_of(report, 0, 0.5))

  strata <- list(
    known = as_rust_strata(peer_strata(fitted$target)[fitted$kept]),
    new = verdict$best
  )
  job <- new_job(stage_of(report, 0.5, 1))
  tolerance <- fitted$blueprint$tolerance
  found <- rust_similarity(fitted$known, new$samples, strata, tolerance, job)

  verdict$likeness <- cbind(verdict$likeness, found$closeness)
  c(verdict, found[c("similarity", "nearest")])
}

# All features are tested as markers, since the selection has seen the same
# data.
explain_fit <- function(fit, importance, target, shared, report) {
  testing <- stage_of(report, 0, 0.5)
  tested <- shared$test_markers(fit$table, target, shared$method$layout, testing)
  known <- take_samples(fit$table, sort(fit$fitted$kept))
  domain <- learn_domain(fit$fitted, kept_strata(fit$fitted, target))
  map <- rust_principal_components(known, new_job(stage_of(report, 0.5, 1)))

  list(
    fell_back = fit$fell_back,
    fitted = c(fit$fitted, list(domain = domain)),
    recipe = fit$recipe,
    markers = c(
      list(feature = fit$selected, importance = importance),
      lapply(tested, `[`, fit$fitted$columns)
    ),
    map = map[c("scores", "share")]
  )
}

# `grouped` is anything with an element for each training row, in their groups.
kept_strata <- function(fitted, grouped) {
  groups <- attr(grouped, "ferrospec_groups")[fitted$kept]
  in_groups(peer_strata(fitted$target)[fitted$kept], groups)
}
