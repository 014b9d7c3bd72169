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
      fit_tuned("rf", x, classes, sampling, seed, report, trees = if (is_final) 500L else 100L)$rf$importance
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
  options <- stats::setNames(
    list(if (kind == "rf") forest else list(tune_length = 5L)),
    kind
  )
  tuning <- list(
    validation = validation_options(2, 2, sampling, seed),
    score = "Kappa",
    reported = "Kappa"
  )
  rust_fit(x, as_rust_labels(classes), options, tuning, new_job(report))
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
      trained <- rust_fit_ensemble(x, as_rust_labels(classes), seed, new_job(report))
      recipe <- list2DF(lapply(trained$recipe, `[`, order(-trained$recipe$weight)))
      list(
        model = list(auto = trained$ensemble),
        recipe = recipe,
        kept = trained$kept + 1L
      )
    },
    apply = function(fitted, x, report) {
      known <- representation(fitted$representation)$table(fitted$known, fitted$library)
      known <- take_columns(known, fitted$columns)
      rust_predict_ensemble(
        fitted$model$auto,
        known,
        x,
        nlevels(fitted$classes),
        new_job(report)
      )
    },
    # A kernel has no importances, and a forest of thousands of bins would take longer than all the rest.
    importance = function(fit, classes, sampling, seed, is_final, report) {
      found <- rust_differences(fit$table, as_rust_labels(classes), new_job(report))
      is_marker <- found$is_summit | !representation(fit$fitted$representation)$is_continuous
      columns <- fit$fitted$columns
      ifelse(is_marker[columns] | !any(is_marker[columns]), found$share[columns], NA)
    },
    measure = "Share of the variance between the classes",
    measured = "the share of a feature's variance that lies between the classes, whether or not the vote leans on it"
  )
}
