#' Judge a finished classifier on another study
#'
#' Predicts spectra whose classes are known and that took no part in training,
#' such as those of another laboratory or of the following year. That is the
#' only direct evidence of how the classifier does elsewhere.
#'
#' A spectrum of a class that the model lacks counts as wrong. Spectra that
#' cannot be classified, or that a sheet lacks, are set aside with a warning.
#' Another counts those that were also in training.
#'
#' @param model The result of [train_classifier()].
#' @param x The spectra, in the form that the model was trained on. For the
#'   methods, the result of `assess_classifier()`.
#' @param labels,groups,label_column Their classes, and what they are replicates
#'   of, given as in [train_classifier()].
#'
#' @return A list of class `ferrospec_assessment`, with `predictions`,
#' `accuracy`, `interval`, `metrics` and `probabilities` as the `validation` of
#' a classifier has them, and `excluded`. The predictions also have `typicality`
#' and `in_library`.
#'
#' With a rule of [set_thresholds()] the predictions follow it, and end with
#' `decided`. The accuracy and the metrics are then those of the calls that were
#' made, and `rule` has the rates that it gave on this study.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' early <- rep(1:8, 3) <= 5
#' model <- train_classifier(simulated$spectra[early], simulated$labels[early], seed = 1)
#' later <- assess_classifier(model, simulated$spectra[!early], simulated$labels[!early])
#' later
#' plot(later)
#' @export
assess_classifier <- function(model, x, labels, groups = NULL,
                              label_column = NULL) {
  check_supplied()
  model <- open_model(model, "model", class_outcome())
  annotations <- open_annotations(
    labels = labels,
    groups = groups,
    column = label_column
  )
  found <- predict_samples(model, x, annotations)
  warn_of_overlap(found, model)

  table <- found$table
  classes <- union(levels(table$class), levels(found$truth))
  predictions <- data.frame(
    name = table$name,
    group = found$groups,
    truth = factor(found$truth, classes),
    class = factor(table$class, classes),
    table[c("probability", "typicality", "in_library", origin_columns)],
    row.names = NULL
  )

  verdict <- list(scores = probabilities_in(table))
  assessment <- c(judge_classes(predictions, verdict), found["excluded"])
  structure(under_rule(assessment, model$rule), class = "ferrospec_assessment")
}

# Only the calls that the rule makes are judged.
under_rule <- function(assessment, rule) {
  if (is.null(rule)) return(assessment)

  assessment$rule <- judge_rule(rule, assessment)
  assessment$predictions <- ruled_predictions(assessment, rule)
  called <- answered_calls(assessment$predictions)

  figure <- accuracy_figure(called, 1)
  assessment[c("accuracy", "interval")] <- list(figure[[1]], figure[2:3])
  assessment["metrics"] <- list(if (nrow(called)) class_metrics(called$truth, called$class))
  assessment
}

# The `table` of predictions for the usable spectra of another study, their
# `truth`, `groups` and `signatures`, and the `excluded`. If it `keeps` them,
# also their `samples`.
predict_samples <- function(model, x, annotations, keeps = FALSE) {
  shared <- about_model(model, "x")
  given <- take_table_apart(x, annotations, "x", expected = shared)
  wanted <- c("records", if (keeps) "samples")
  found <- predict_new(given$x, list(shared), sheet_paths(annotations), wanted)[[1]]

  if (keeps && !learner(model$settings$kind)$picks_peaks) {
    found$records <- without_empty_spots(found$records)
  }
  samples <- list_samples(found$records, given$annotations, shared$outcome$read)
  if (keeps) warn_of_empty_spots(found$records[samples$usable])

  among_predicted <- match(samples$usable, which(is.na(found$table$problem)))
  c(
    samples[c("groups", "has_groups", "excluded", "about_target")],
    list(
      table = found$table[samples$usable, ],
      truth = shared$outcome$check(samples$target, is_training = FALSE),
      signatures = record_signatures(found$records[samples$usable]),
      samples = if (keeps) take_samples(found$samples, among_predicted)
    )
  )
}

# `found` is what predict_samples() gave.
warn_of_overlap <- function(found, model) {
  warn_of_shared_groups(found$groups, model$validation$predictions$group)

  count <- count_copies(found$signatures, model$fitted$signatures)
  if (count > 0) {
    warn(
      plain(count), " of the ", count_spectra(nrow(found$table)), " were also in ",
      "training, which flatters the model."
    )
  }
}

# Two studies may well number their groups alike, so only names tell.
warn_of_shared_groups <- function(groups, trained_on) {
  shared <- intersect(as.character(groups), as.character(trained_on))
  shared <- shared[is.na(suppressWarnings(as.numeric(shared)))]
  if (length(shared)) {
    warn(
      "These groups were also in training, which flatters the model: ",
      enumerate(shared), "."
    )
  }
}

#' @rdname assess_classifier
#' @param ... Not used.
#' @export
print.ferrospec_assessment <- function(x, ...) {
  warn_dots_unused(...)
  writeLines(describe_class_assessment(x))
  invisible(x)
}

#' @rdname assess_classifier
#' @param type `"confusion"`, `"roc"` or `"calibration"`, as in
#'   [plot.ferrospec_classifier()].
#' @export
plot.ferrospec_assessment <- function(x,
                                      type = c("confusion", "roc", "calibration"),
                                      ...) {
  warn_dots_unused(...)
  switch(check_choice(type, c("confusion", "roc", "calibration")),
    confusion = plot_confusion(x$predictions, "Predicted"),
    roc = plot_roc(x$predictions$truth, x$probabilities),
    calibration = plot_calibration(answered_calls(x$predictions))
  )
}
