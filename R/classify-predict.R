#' Predict the classes of peak lists with one or more models
#'
#' Reads the intensities at `moz` off each peak list, as [build_X_from_peaks_fast()] does, and applies each model.
#'
#' @section Keep the scales alike:
#' `normalizeFun` divides by the largest peak *among `moz`*, whereas [build_XY_from_peaks()] divides by the largest of
#' *all* peaks. If a spectrum's base peak is not among `moz`, the model then sees values on another scale than it was
#' trained on, which can cost much of its accuracy. To avoid this, train on `build_X_from_peaks_fast(peaks, moz)`.
#'
#' @inheritParams PredictFastClass
#' @param model A model or a list of models: the result of [LogReg()] or its `train_mod`; a probability forest of
#'   ranger, bare or as `list(model = forest, method = "ranger")`; or any model whose
#'   `predict(model, newdata, type = "prob")` gives a named column for each class.
#' @param moz The masses that the models use.
#' @param noMatch The value for a mass without a peak.
#' @param Reference The true class of each peak list, if it is known.
#'
#' @return A data frame of `name`, `method`, a probability for each class (named by [make.names()]) and the most
#'   probable class `pred_max_p`. Its rows go model by model, each in the order of `peaks`. With several models,
#'   two rows follow for each spectrum: `comb_fisher`, Fisher's combination of the models' probabilities, which need not
#'   sum to 1, and `max_vote`, the share of the models that chose each class.
#'
#'   With a `Reference` of two or more classes, a list of that data frame, `Prob.results`; of `Confusion.Matrix`, which
#'   has a [confusion matrix][ferrospec_confusion] for each model; and of four long tables, in which `Model` is the
#'   `method`:
#'   * `Global.stats`: the `Value` of each `Statistic.parameter`, which is `Accuracy`, `Kappa`, `MatthewCorrelation` or
#'     `AdjustedRank.Index` (the adjusted Rand index);
#'   * `Details.stats`: the same for the measures of each `Class`, or with two classes for those of the first;
#'   * `Correct.ClassificationFreq` and `Incorrect.ClassificationFreq`: the `Frequence` of each `Prediction` and
#'     `Reference` that occur together.
#' @family classifiers
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' peaks <- PeakDetection(SignalProcessing(simulated$spectra), averageMassSpec = FALSE)
#' new <- c(1, 9, 17)
#' xy <- build_XY_from_peaks(peaks[-new], simulated$labels[-new])
#' moz <- SelectionVar(xy$X, xy$Y, "mda")$sel_moz
#'
#' X <- build_X_from_peaks_fast(peaks[-new], moz)
#' models <- lapply(c("linear", "rf"), function(kind) LogReg(X, moz, xy$Y, kind = kind, ncores = 1))
#' PredictLogReg(peaks[new], models, moz)
#' @export
PredictLogReg <- function(peaks, model, moz, tolerance = 6, toleranceStep = 2,
                          normalizeFun = TRUE, noMatch = 0, Reference = NULL,
                          chunk_size = 10000L, ncores = 1L, verbose = FALSE) {
  check_supplied()
  batch <- as_batch(peaks, "MassPeaks")
  models <- as_model_list(model)
  masses <- sort(unique(check_masses(moz)))
  normalise <- check_flag(normalizeFun)
  options <- matching_options(tolerance, normalise, noMatch, toleranceStep)
  truth <- reference_classes(Reference, length(peaks))
  threads <- check_threads(ncores)
  label <- if (check_flag(verbose)) "Predicting"

  score_chunk <- function(x) {
    score <- function(model, name) {
      model_probabilities(model, name, x, label, threads)
    }
    Map(score, models, names(models))
  }
  chunks <- map_matched_chunks(
    batch,
    masses,
    options,
    chunk_size,
    threads,
    label,
    score_chunk
  )
  join_chunks <- function(name) do.call(rbind, lapply(chunks, `[[`, name))
  probabilities <- lapply(names(models), join_chunks)
  classes <- sort(unique(unlist(lapply(probabilities, colnames))))
  widened <- lapply(probabilities, widen_to_classes, classes)
  verdicts <- rust_combine_models(widened)
  combinations <- if (length(models) > 1) c("comb_fisher", "max_vote")
  names(verdicts) <- c(names(models), combinations)
  if (verbose) {
    message("Classified ", count_spectra(length(peaks)), ".")
  }

  names <- spectrum_names(peaks, spectrum_numbers(peaks))
  results <- verdict_table(verdicts, length(models), classes, names)
  if (is.null(truth)) return(results)
  compare <- function(verdict) {
    predicted <- classes[verdict$class + 1L]
    levels <- sort(union(truth, predicted))
    confusion_matrix(factor(predicted, levels), factor(truth, levels))
  }
  confusions <- lapply(verdicts[sort(names(models))], compare)
  fields <- list(Prob.results = results, Confusion.Matrix = confusions)
  c(fields, long_tables(confusions))
}

# The models, each named by its method and position.
as_model_list <- function(model) {
  element <- function(x, name) if (is.list(x)) x[[name]]
  unwrap <- function(x) {
    if (is.null(element(x, "train_mod"))) x else x[["train_mod"]]
  }
  is_one <- function(x) is.object(x) || !is.null(element(x, "method"))
  model <- unwrap(model)
  if (!is_one(model) && !(is.list(model) && length(model))) {
    abort_argument("model", "a model or a list of models", model)
  }
  models <- if (is_one(model)) list(model) else lapply(model, unwrap)
  method_of <- function(x) {
    method <- element(x, "method")
    if (is.character(method) && length(method) == 1) method else "model"
  }
  methods <- vapply(models, method_of, character(1))
  stats::setNames(models, paste0(methods, "_", seq_along(models)))
}

reference_classes <- function(Reference, count) {
  if (is.null(Reference)) return(NULL)
  truth <- check_labels(Reference, count, min_classes = 1)
  if (nlevels(truth) > 1) {
    return(make.names(levels(truth), unique = TRUE)[truth])
  }
  warn_unused("Reference", "a confusion matrix needs at least two classes")
  NULL
}

model_probabilities <- function(model, name, x, label, threads) {
  scores <- if (inherits(model, "ferrospec_model")) {
    model_verdict(model, x, new_job(label, threads), "moz")$scores
  } else {
    foreign_scores(model, name, x, threads)
  }
  colnames(scores) <- make.names(colnames(scores), unique = TRUE)
  scores
}

widen_to_classes <- function(scores, classes) {
  wide <- matrix(0, nrow(scores), length(classes))
  wide[, match(colnames(scores), classes)] <- scores
  wide
}

# The models one after another, and then each spectrum's combined rows together.
verdict_table <- function(verdicts, models, classes, names) {
  stack <- function(field, bind) {
    do.call(bind, lapply(unname(verdicts), `[[`, field))
  }
  spectrum <- rep(seq_along(names), length(verdicts))
  method <- rep(seq_along(verdicts), each = length(names))
  scores <- stack("scores", rbind)
  colnames(scores) <- classes
  table <- data.frame(
    name = names[spectrum],
    method = names(verdicts)[method],
    scores,
    pred_max_p = classes[stack("class", c) + 1L],
    check.names = FALSE
  )
  rows <- order(pmin(method, models + 1), spectrum)
  frame_of_rows(table, rows)
}
