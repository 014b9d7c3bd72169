# The learners of train_classifier(). Each is a list of these functions:
#   train(x, classes, sampling, seed, report)   the `model`, its `recipe`, and the rows to be `kept` beside it
#   apply(fitted, x, report)                    the `class` of each row from 0, the `scores` of all classes, and any
#                                               measures of `likeness` to that class
#   importance(fit, classes, sampling, seed, is_final, report)   of each selected feature; NA for one that is no marker
# `measure` is the name of that importance, and `measured` says what it is.

learner_kinds <- function() {
  c(names(model_methods), "auto")
}

learner <- function(kind) {
  if (identical(kind, "auto")) ensemble_learner() else tuned_learner(kind)
}

tuned_learner <- function(kind) {
  list(
    train = function(x, classes, sampling, seed, report) {
      model <- fit_tuned(kind, x, classes, sampling, seed, report)
      list(model = model, recipe = tuned_recipe(kind), kept = seq_len(nrow(x)))
    },
    # Their probabilities are no measure of likeness: they are often surest far from what they know.
    apply = function(fitted, x, report) {
      learner_verdict(fitted$model, x, levels(fitted$classes), new_job(report))
    },
    importance = function(fit, classes, sampling, seed, is_final, report) {
      if (kind == "rf") return(fit$fitted$model$rf$importance)
      x <- take_columns(fit$table, fit$fitted$columns)
      trees <- if (is_final) 500L else 100L
      fit_tuned("rf", x, classes, sampling, seed, report, trees)$rf$importance
    },
    measure = "Gini importance",
    measured = "how much a feature's splits purify the classes in a random forest"
  )
}

# A forest gains too little from tuning to be worth ten more forests. The others are tuned as LogReg() does by default.
fit_tuned <- function(kind, x, classes, sampling, seed, report, trees = 500L) {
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
  rust_fit(x, as_rust_labels(classes), rust_variant(kind, options), tuning, job)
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

ensemble_learner <- function() {
  list(
    train = function(x, classes, sampling, seed, report) {
      job <- new_job(report)
      trained <- rust_fit_ensemble(x, as_rust_labels(classes), seed, job)
      recipe <- frame_of_rows(trained$recipe, order(-trained$recipe$weight))
      list(
        model = list(auto = trained$ensemble),
        recipe = recipe,
        kept = trained$kept + 1L
      )
    },
    apply = function(fitted, x, report) {
      form <- representation(fitted$representation)
      known <- form$table(fitted$known, fitted$library)
      known <- take_columns(known, fitted$columns)
      classes <- nlevels(fitted$classes)
      job <- new_job(report)
      rust_predict_ensemble(fitted$model$auto, known, x, classes, job)
    },
    # A kernel has no importances, and a forest of thousands of bins would take longer than all the rest.
    importance = function(fit, classes, sampling, seed, is_final, report) {
      job <- new_job(report)
      found <- rust_differences(fit$table, as_rust_labels(classes), job)
      form <- representation(fit$fitted$representation)
      columns <- fit$fitted$columns
      is_marker <- found$is_summit[columns] | !form$is_continuous
      ifelse(is_marker | !any(is_marker), found$share[columns], NA)
    },
    measure = "Share of the variance between the classes",
    measured = "the share of a feature's variance that lies between the classes, whether or not the vote leans on it"
  )
}
