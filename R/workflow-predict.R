#' Predict with a validated classifier
#'
#' Processes new spectra exactly as the training spectra were, and says for each
#' whether it is like any of them. A spectrum's prediction is the same alone as
#' in any batch. Files are read a chunk at a time, in constant memory.
#'
#' A classifier names one of its classes even for a species that it has never
#' seen, so look at `in_library` first. About one known spectrum in twenty is
#' flagged by it, of a rare class too. A spectrum whose size, distance or shape
#' is far beyond all training spectra is always flagged, and its probabilities
#' are moved at least half way to even odds. On real studies that catches all
#' noise, blanks and shuffled spectra. But **most close relatives of a known
#' class pass**: `"auto"` flags about a third of them, and a forest a sixth.
#' `vignette("performance")` has the method. A warning names the cause if it is
#' another unit, or masses that are all off.
#'
#' Points outside the range of the training spectra are ignored. A mass spectrum
#' that covers less than 80% of their usual range is not classified. Infrared
#' and Raman spectra are converted as in training and interpolated onto its
#' axis, which they must cover to within two steps. Values unlike those of
#' training, as in another unit, draw a warning.
#'
#' @param object The result of [train_classifier()].
#' @param newdata Spectra in any form that it takes: profile spectra if it was
#'   trained on those, peak lists if on those, and a matrix with the same
#'   columns if on a matrix.
#' @param ... Not used.
#' @param groups What the spectra are replicates of, given as in
#'   [train_classifier()]. Each group then gets one verdict.
#'
#' @return A data frame with a row for each spectrum:
#' * `name`, the predicted `class`, and its `probability`;
#' * `similarity`, the cosine over all peaks or points to the nearest training
#'   spectrum of that class;
#' * `in_library`, which is `typicality >= 0.05`;
#' * `problem`, the reason why a spectrum could not be classified, and otherwise
#'   `NA`;
#' * `prob_<class>` for each class;
#' * `typicality`, the share of the held-out training spectra that were no more
#'   like their class than this one is like its own. A model that was stored by
#'   version 0.1.0 has none, and flags by its threshold of `similarity`. It is 0
#'   for a far spectrum;
#' * `sample`, `spot` and `file`, by which the row is traced to the bench. They
#'   are `NA` where they are not known;
#' * `decided`, only for a model with a rule of [set_thresholds()]. `class` then
#'   follows the rule, and is `NA` where that makes no call. `probability` is
#'   that of the class that is called, or else of the likeliest.
#'
#' With `groups` there is a row for each group, under its `name`. Its
#' probabilities are the means over its usable spectra, and its `similarity` and
#' `typicality` the medians over those that voted for its class. Before `sample`
#' come `spectra`, how many were usable, and `agreement`, the share of them that
#' voted for the class. `sample`, `spot` and `file` are given where all its
#' spectra share them.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 10, seed = 1)
#' model <- train_classifier(simulated$spectra[2:19], simulated$labels[2:19], seed = 1)
#' # Class C is not in the library.
#' predict(model, simulated$spectra[c(1, 20, 30)])
#' predict(model, simulated$spectra[c(1, 20, 29, 30)], groups = c("first", "second", "third", "third"))
#' @export
predict.ferrospec_classifier <- function(object, newdata, ..., groups = NULL) {
  check_supplied()
  warn_dots_unused(...)
  model <- open_model(object, "object", class_outcome())
  predict_models(list(model), newdata, groups)[[1]]
}

# A table for each of the opened `models`.
predict_models <- function(models, newdata, groups) {
  described <- lapply(models, about_model, "newdata")
  annotations <- open_annotations(groups = groups)
  given <- take_table_apart(newdata, annotations, "newdata", expected = described[[1]])

  wanted <- if (!is.null(groups)) "records"
  found <- predict_new(given$x, described, sheet_paths(annotations), wanted)
  tables <- lapply(found, `[[`, "table")
  if (is.null(groups)) return(Map(follow_rule, tables, lapply(models, `[[`, "rule")))

  groups <- groups_of_new(given$annotations, found[[1]]$records)
  pool_by_rule <- function(table, shared, model) {
    pooled <- follow_rule(pool_predictions(table, groups, shared), model$rule)
    with_ruled_agreement(pooled, follow_rule(table, model$rule), groups)
  }
  Map(pool_by_rule, tables, described, models)
}
