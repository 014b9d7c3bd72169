# The learners. Each is a list of these functions:
#   train(x, target, method, seed, report):
#     the `model`, its `recipe`, and the rows to be `kept` beside it
#   apply(fitted, x, report):
#     the `scores` of each row, the `best` of them from 0, any measures of
#     `likeness`, any `spread` among the members of a vote, and whether that
#     `is_blind`: it was weighed without evidence
#   importance(fit, target, method, seed, is_final, report):
#     that of each selected feature. Only some have this.
# One that `picks_peaks` takes mass spectra as their peaks, and not as bins.

learner <- function(kind) {
  switch(kind,
    auto = list(
      train = train_ensemble,
      apply = apply_ensemble,
      picks_peaks = FALSE
    ),
    pls = list(train = train_pls, apply = apply_pls, picks_peaks = FALSE),
    list(
      train = train_tuned,
      apply = apply_tuned,
      importance = forest_importance,
      picks_peaks = TRUE
    )
  )
}

train_tuned <- function(x, target, method, seed, report) {
  list(
    model = fit_tuned(method$kind, x, target, method$sampling, seed, report),
    recipe = tuned_recipe(method$kind),
    kept = seq_len(nrow(x))
  )
}

# Their scores are no measure of likeness: they are often surest far from what
# they know.
apply_tuned <- function(fitted, x, report) {
  learner_scores(fitted$model, x, nlevels(fitted$target), new_job(report))
}

forest_importance <- function(fit, target, method, seed, is_final, report) {
  if (method$kind == "rf") return(fit$fitted$model$rf$importance)

  x <- take_columns(fit$table, fit$fitted$columns)
  trees <- if (is_final) 500L else 100L
  forest <- fit_tuned("rf", x, target, method$sampling, seed, report, trees)
  forest$rf$importance
}

# A forest gains too little from tuning to be worth ten more forests. The others
# are tuned as LogReg() does by default.
fit_tuned <- function(kind, x, target, sampling, seed, report, trees = 500L) {
  forest <- list(
    trees = trees,
    mtry = floor(sqrt(ncol(x))),
    node_sizes = 1L,
    max_node_share = 1,
    sample_fraction = 1,
    rule = "gini",
    tune_length = 1L
  )
  options <- if (kind == "rf") forest else list(tune_length = 5L)
  tuning <- list(
    validation = validation_options(2, 2, sampling, seed),
    score = "Kappa",
    reported = "Kappa"
  )
  job <- new_job(report)
  rust_fit(x, as_rust_labels(target), rust_variant(kind, options), tuning, job)
}

tuned_recipe <- function(kind) {
  words <- c(
    linear = "logistic regression",
    nnet = "neural network",
    rf = "random forest",
    svm = "linear support vector machine",
    xgb = "boosted trees"
  )
  data.frame(view = "values as they are", learner = words[[kind]], weight = 1)
}

train_ensemble <- function(x, target, method, seed, report) {
  target <- as_rust_target(target)
  trained <- rust_fit_ensemble(x, target, method$layout, seed, new_job(report))

  list(
    model = list(auto = trained$ensemble),
    recipe = frame_of_rows(trained$recipe, order(-trained$recipe$weight)),
    kept = trained$kept + 1L
  )
}

apply_ensemble <- function(fitted, x, report) {
  known <- take_columns(known_table(fitted), fitted$columns)
  scores <- nlevels(peer_strata(fitted$target))
  job <- new_job(report)
  found <- rust_predict_ensemble(fitted$model$auto, known, x, scores, job)
  Filter(Negate(is.null), found)
}

# A calibration needs no training rows, but strangers are told by up to this
# many.
most_kept <- 1500

train_pls <- function(x, target, method, seed, report) {
  values <- as_rust_values(target)
  trained <- rust_fit_pls(x, values, method$layout, seed, new_job(report))

  components <- count_of(trained$model$components, "component")
  learner <- paste("partial least squares with", components)
  list(
    model = list(pls = trained$model),
    recipe = data.frame(view = trained$view, learner = learner, weight = 1),
    kept = evenly_among(seq_len(nrow(x)), most_kept)
  )
}

apply_pls <- function(fitted, x, report) {
  values <- rust_predict_pls(fitted$model$pls, x, new_job(report))
  list(scores = cbind(values), best = integer(nrow(x)), spread = numeric(nrow(x)))
}
