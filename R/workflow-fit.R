# One fit: everything that is learnt from more than one spectrum, learnt from the training rows alone.

# A selection that keeps nothing gives way to this many of its best features.
fallback_features <- 20

# For a fold, its verdicts on the held-out rows. For the final model, the model.
run_fit <- function(fit, shared, report) {
  study <- shared$study
  stage <- function(from, to) if (!is.null(report)) function(progress) report(from + (to - from) * progress)
  quotients <- if (is.null(fit$quotients)) rep(1, length(study$classes)) else fit$quotients
  features_of <- function(rows) {
    if (is.null(library)) return(matrix_features(study$x[rows, , drop = FALSE]))
    library_features(study$records[rows], quotients[rows], library)
  }
  library <- if (is.null(study$x)) {
    learn_library(study$records[fit$train], quotients[fit$train], shared$steps, stage(0, 0.1))
  }
  train <- features_of(fit$train)
  classes <- in_groups(study$classes[fit$train], study$groups[fit$train])
  selection <- with_seed(fit$seed, select_columns(train$x, classes, shared$selector, shared$sampling))
  x <- take_columns(train$x, selection$columns)
  learn <- function(kind, report) {
    tuning <- list(
      validation = validation_options(2, 2, shared$sampling, fit$seed), score = "Kappa", reported = "Kappa"
    )
    rust_fit(x, as_rust_labels(classes), learner_options(kind, ncol(x)), tuning, new_job(report))
  }
  fitted <- list(
    model = learn(shared$kind, stage(0.1, 0.9)), library = library, columns = selection$columns,
    known = train$samples, classes = study$classes[fit$train]
  )
  chosen <- if (is.null(library)) colnames(x) else library$bins[selection$columns]
  found <- list(chosen = chosen, fell_back = selection$fell_back)
  if (length(fit$test)) return(c(found, judge(fitted, features_of(fit$test), stage(0.9, 1))))

  forest <- if (shared$kind == "rf") fitted$model else learn("rf", stage(0.9, 1))
  map <- rust_principal_components(train$x, new_job(stage(1, 1)))
  c(found, list(fitted = fitted, importance = forest$rf$importance, map = map))
}

learn_library <- function(records, quotients, steps, report) {
  reference <- do.call(reference_options, c(steps$reference, count = length(records)))
  options <- c(steps$learning, list(reference = reference))
  rust_learn_library(
    record_batch(records, "peaks"), record_batch(records, "landmarks"), quotients, options, new_job(report)
  )
}

# Features are a list of the matrix `x`, and of the `samples` as they are compared with each other.
library_features <- function(records, quotients, library) {
  rust_library_features(record_batch(records, "peaks"), record_batch(records, "landmarks"), quotients, library)
}

matrix_features <- function(x) {
  x <- replace_missing(x)
  dimnames(x) <- list(NULL, make.unique(column_names(x)))
  list(x = x, samples = x)
}

# A missing value is an absent peak, as in every learner.
replace_missing <- function(x) {
  if (is.null(rust_first_not_finite(x))) x else replace(x, !is.finite(x), 0)
}

take_columns <- function(x, columns) {
  if (identical(columns, seq_len(ncol(x)))) x else x[, columns, drop = FALSE]
}

select_columns <- function(x, classes, selector, sampling) {
  if (selector$method == "none" || length(unique(classes)) < 2) {
    return(list(columns = seq_len(ncol(x)), fell_back = FALSE))
  }
  colnames(x) <- seq_len(ncol(x))
  defaults <- list(Sampling = sampling)
  if (!selector$is_test) defaults$ncores <- thread_count()
  if ("Sizes" %in% selector_arguments[[selector$method]]) defaults$Sizes <- unique(pmin(5 * 2^(0:4), ncol(x)))
  if (selector$method == "sPLSDA") defaults$PreProcessing <- "scale"
  arguments <- c(list(x, classes, selector$method), utils::modifyList(defaults, selector$arguments, keep.null = TRUE))
  selection <- do.call(if (selector$is_test) SelectionVarStat else SelectionVar, arguments)
  fell_back <- !length(selection$sel_moz)
  best <- names(sort(attr(selection, "about")$scores, decreasing = TRUE, na.last = TRUE))
  list(
    columns = sort(as.integer(if (fell_back) utils::head(best, fallback_features) else selection$sel_moz)),
    fell_back = fell_back
  )
}

# The `class` of each sample from 0, the `scores` of all classes, and its `similarity` to the nearest of its class.
judge <- function(fitted, features, report) {
  verdict <- rust_predict(
    fitted$model, take_columns(features$x, fitted$columns), nlevels(fitted$classes), new_job(report)
  )
  classes <- list(known = as_rust_labels(fitted$classes), new = verdict$class)
  c(
    verdict,
    list(
      similarity = rust_similarity(fitted$known, features$samples, classes, fitted$library$tolerance, new_job(report))
    )
  )
}
