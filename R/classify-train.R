#' Train a classifier on chosen masses
#'
#' Tunes a learner by repeated, stratified cross-validation, and refits the best setting on all rows. Every setting is
#' scored on the same folds, and a tie goes to the simpler model.
#'
#' @details
#' With *L* = `max(3, tuneLength)`, the *decays* are 0 and *L* - 1 values from 0.1 down to 1e-4.
#'
#' | `kind` | model | tuned over |
#' |---|---|---|
#' | `"linear"` | multinomial logistic regression with weight decay | the decays |
#' | `"nnet"` | a network with one layer of logistic units | the decays, and 1, 3, ..., 2*L* - 1 units |
#' | `"svm"` | a linear support vector machine for each pair of classes | *L* costs, doubling from 0.25 |
#' | `"xgb"` | gradient-boosted trees | 96 settings of rounds, depth, rate, child weight and sampling |
#' | `"rf"` | a random forest | see [LogReg_rf_fast()] |
#'
#' The first three standardise each column on the training rows. The machines' probabilities are calibrated on an inner
#' cross-validation. Boosting splits a column of more than 256 distinct values only at 256 of its quantiles. If the
#' final fit stops before it converges, there is one warning.
#'
#' The cross-validated scores are too high if `moz` was selected on the same rows, or if replicates of one sample are
#' among them. Keep independent samples aside for the final test.
#'
#' @param X A numeric matrix or data frame with a row for each spectrum, and m/z values as column names, such as
#'   `"1234.5"` or `"mz_1234.5"`. Values that are not finite count as 0.
#' @param moz The masses of the columns to use, as numbers or text. Those without a column are dropped.
#' @param Y The class of each row.
#' @param number The number of folds.
#' @param repeats How often the cross-validation is repeated.
#' @param Metric The score that chooses the setting. `"AdjRankIndex"` is the adjusted Rand index. `"F1"` is the mean
#'   over the classes; with two classes and any kind but `"rf"`, it is that of the rarer one.
#' @param kind The learner, by the table below.
#' @param Sampling How the classes are balanced: not at all (`"no"` or `NULL`), by copying rows (`"up"`), by dropping
#'   rows (`"down"`), or as [smote_classif()] does. Only training rows are balanced, anew in every fold.
#' @param ncores The number of threads. If it is not given, `options(ferrospec.threads)` goes before the default.
#' @param num.trees The number of trees in a forest.
#' @param tuneLength The size of the tuning grid.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return For `"rf"`, the result of [LogReg_rf_fast()]. Otherwise a list of:
#'   * `train_mod`: the model, for [PredictLogReg()] and [predict()][predict.ferrospec_model]. Its `levels` are the
#'     classes after [make.names()]. It also has the setting `bestTune`, every setting's mean scores in `results`, and
#'     the best one's scores by fold in `resample`. [caret's functions][ferrospec_caret] take it;
#'   * `boxplot`: a ggplot of those scores;
#'   * `Confusion.Matrix`: the held-out predictions of all folds, counted in `table`;
#'   * `stats_global`: the `Mean` and `Sd` of each `Metric` over the folds.
#' @family classifiers
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' peaks <- PeakDetection(SignalProcessing(simulated$spectra), averageMassSpec = FALSE)
#' xy <- build_XY_from_peaks(peaks, simulated$labels)
#' moz <- SelectionVar(xy$X, xy$Y, "mda")$sel_moz
#'
#' fit <- LogReg(xy$X, moz, xy$Y, number = 3, ncores = 1)
#' fit$stats_global
#' fit$Confusion.Matrix
#' @export
LogReg <- function(X, moz, Y, number = 2, repeats = 2,
                   Metric = c("Kappa", "Accuracy", "F1", "AdjRankIndex", "MatthewsCorrelation"),
                   kind = "linear", Sampling = c("no", "up", "down", "smote"),
                   ncores = max(1L, parallel::detectCores() - 1L),
                   num.trees = 500L, tuneLength = 5L, seed = 123L) {
  check_supplied()
  kind <- check_choice(kind, names(model_methods))
  threads <- check_threads(ncores)
  if (kind == "rf") {
    fit <- LogReg_rf_fast(
      X,
      moz,
      Y,
      number,
      repeats,
      Metric,
      Sampling,
      threads,
      num.trees,
      tuneLength,
      seed = seed
    )
    return(fit)
  }
  idle <- c("num.trees", if (kind == "xgb") "tuneLength")
  note_unused(intersect(names(match.call()), idle), kind)
  x <- feature_columns(check_matrix(X), moz)
  labels <- check_labels(Y, nrow(x))
  levels(labels) <- make.names(levels(labels), unique = TRUE)
  metric <- check_choice(Metric, score_names)
  shown <- if (metric %in% usual_scores) usual_scores else metric
  reported <- union(usual_scores, metric)
  scores <- stats::setNames(as.list(reported), reported)
  if (metric == "F1" && nlevels(labels) == 2) {
    scores$F1 <- list(ClassF1 = which.min(tabulate(labels)) - 1L)
  }
  tuning <- list(
    validation = validation_options(number, repeats, Sampling, seed),
    score = scores[[metric]],
    reported = unname(scores)
  )
  tune_length <- check_count(tuneLength, max = 100)
  learner <- rust_variant(kind, list(tune_length = tune_length))

  job <- new_job("Training", threads)
  trained <- rust_train(x, as_rust_labels(labels), learner, tuning, job)
  search <- trained$search
  best <- best_scores(search, reported)
  folds <- resampling_fields(search, best, levels(labels))
  columns <- c(search$parameters, shown, paste0(shown, "SD"))
  fields <- list(
    metric = metric,
    bestTune = best_setting(search),
    results = search_results(search, reported)[columns],
    resample = folds$held_out$scores[c(shown, "Resample")]
  )
  confusion <- held_out_confusion(folds$held_out$counts, length(search$splits))
  list(
    train_mod = new_model(trained, colnames(x), levels(labels), fields, folds),
    boxplot = plot_scores(scores_by_fold(best[shown])),
    Confusion.Matrix = confusion,
    stats_global = summarise_scores(best[shown])
  )
}

#' Train a random forest on chosen masses
#'
#' Tunes a probability forest by repeated, stratified cross-validation, and refits the best setting on all rows.
#' [LogReg()] calls this for `kind = "rf"`.
#'
#' @inheritParams LogReg
#' @inheritParams fast_cvpvi
#' @param Metric The score that chooses the setting. `"AdjRankIndex"` is the adjusted Rand index, and `"F1"` is the mean
#'   over the classes.
#' @param tuneLength The most settings to try. Of a larger grid, a random choice is tried.
#' @param mtry The number of columns tried at each split. By default half, once and one and a half times the square root
#'   of their number are compared.
#' @param splitrule `"gini"` finds each column's best cut, and `"extratrees"` tries a random one.
#' @param sample.fraction The size of a tree's bootstrap sample, as a share of the rows.
#' @param min.node.size.grid The node sizes to compare. A node with no more rows than that is not split.
#' @param min_node_frac Caps the node size at this share of the training rows, so that small sets still grow trees.
#'
#' @return A list of:
#'   * `train_mod`: the model, for [PredictLogReg()] and [predict()][predict.ferrospec_model], with its `best_params`,
#'     their mean score `cv_score`, the name of that `metric`, and each feature's Gini `importance`.
#'     [caret's functions][ferrospec_caret] take it;
#'   * `boxplot`: a ggplot of the scores by fold;
#'   * `Confusion.Matrix`: the final forest **on its own training rows**, with `table`, `overall` and `byClass`. It is
#'     near perfect whatever the data, so judge the model by `stats_global`;
#'   * `stats_global`: the cross-validated `Mean` and `Sd` of each `Metric`;
#'   * `resample`: each score (`variable`) with its `value` in each `fold`.
#' @references Breiman L (2001). Random forests. *Machine Learning* 45, 5-32.
#' @family classifiers
#' @examples
#' X <- as.matrix(iris[1:4])
#' colnames(X) <- c(3000, 4000, 5000, 6000)
#' fit <- LogReg_rf_fast(X, colnames(X), iris$Species, num.trees = 100, ncores = 1)
#' fit$train_mod
#' fit$stats_global
#' @export
LogReg_rf_fast <- function(
  X,
  moz,
  Y,
  number = 5,
  repeats = 1,
  Metric = c("Kappa", "Accuracy", "F1", "AdjRankIndex", "MatthewsCorrelation"),
  Sampling = c("no", "up", "down", "smote"),
  ncores = max(1L, parallel::detectCores() - 1L),
  num.trees = 500L,
  tuneLength = 5L,
  folds_parallel = c("auto", "TRUE", "FALSE"),
  seed = 123L,
  mtry = NULL,
  splitrule = "gini",
  sample.fraction = 1,
  min.node.size.grid = c(1L, 5L, 10L),
  min_node_frac = 1 / 3
) {
  check_supplied()
  x <- feature_columns(check_matrix(X), moz)
  labels <- check_labels(Y, nrow(x))
  metric <- check_choice(Metric, score_names)
  reported <- union("Accuracy", score_names)
  validation <- validation_options(
    number,
    repeats,
    Sampling,
    seed,
    check_folds_parallel(folds_parallel)
  )
  forest <- list(
    trees = check_trees(num.trees),
    mtry = check_mtry(mtry, ncol(x)),
    node_sizes = check_counts(min.node.size.grid),
    max_node_share = check_number(min_node_frac, above = 0, max = 1),
    sample_fraction = check_number(sample.fraction, above = 0, max = 1),
    rule = check_choice(splitrule, c("gini", "extratrees")),
    tune_length = check_count(tuneLength)
  )

  tuning <- list(validation = validation, score = metric, reported = reported)
  job <- new_job("Training", check_threads(ncores))
  learner <- list(rf = forest)
  trained <- rust_train(x, as_rust_labels(labels), learner, tuning, job)
  search <- trained$search
  best <- best_scores(search, reported)
  resample <- scores_by_fold(best)
  setting <- best_setting(search)
  fields <- list(
    best_params = data.frame(
      lapply(setting, as.integer),
      splitrule = forest$rule
    ),
    cv_score = best[[metric]]$mean,
    metric = metric,
    importance = stats::setNames(trained$model$rf$importance, colnames(x))
  )
  compared <- best[union(usual_scores, metric)]
  # With two classes the other kinds mean another score by this name, so they must not be compared on it.
  if (nlevels(labels) == 2) names(compared)[names(compared) == "F1"] <- "MeanF1"
  tuned <- list(bestTune = setting, results = search_results(search, reported))
  further <- c(tuned, resampling_fields(search, compared, levels(labels)))
  model <- new_model(trained, colnames(x), levels(labels), fields, further)
  list(
    train_mod = model,
    boxplot = plot_scores(resample),
    Confusion.Matrix = confusion_matrix(model[["fitted"]], labels),
    stats_global = summarise_scores(best[sort(reported)]),
    resample = resample
  )
}

score_names <- c(
  "Kappa", "Accuracy", "F1", "AdjRankIndex", "MatthewsCorrelation"
)
usual_scores <- c("Accuracy", "Kappa")

validation_options <- function(number, repeats, Sampling, seed,
                               parallel_folds = TRUE) {
  resampling <- list(
    folds = check_count(number, min = 2),
    repeats = check_count(repeats, max = 1e4)
  )
  list(
    resampling = resampling,
    sampling = check_sampling(Sampling),
    parallel_folds = parallel_folds,
    seed = check_seed(seed)
  )
}

# The columns of the given masses, in their order and named after them.
feature_columns <- function(x, moz) {
  masses <- check_masses(moz)
  columns <- match_masses(masses, colnames(x))
  if (all(is.na(columns))) {
    found <- if (is.null(colnames(x))) {
      "it has no column names"
    } else {
      paste("its columns are", enumerate(colnames(x), 3))
    }
    abort(
      "No value of `moz` (", enumerate(moz, 3), ") is a column of `X`: ",
      found, "."
    )
  }
  is_repeat <- duplicated(columns, incomparables = NA)
  if (any(is_repeat)) {
    warn(
      "`moz` repeats these values, which are used once: ",
      enumerate(masses[is_repeat]), "."
    )
  }
  is_kept <- !is.na(columns) & !is_repeat
  if (!identical(columns[is_kept], seq_len(ncol(x)))) {
    x <- x[, columns[is_kept], drop = FALSE]
  }
  names <- number_names(masses[is_kept])
  if (!identical(colnames(x), names)) colnames(x) <- names
  x
}
