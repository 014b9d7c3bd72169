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
  structure(assessment, class = "ferrospec_assessment")
}

# The `table` of predictions for the usable spectra of another study, their
# `truth` and `groups`, and the `excluded`.
predict_samples <- function(model, x, annotations) {
  shared <- about_model(model, "x")
  given <- take_table_apart(x, annotations, "x", expected = shared)
  sheets <- sheet_paths(annotations)
  found <- predict_new(given$x, shared, sheets, describes = TRUE)

  samples <- list_samples(found$records, given$annotations, shared$outcome$read)
  warn_of_shared_groups(samples$groups, model$validation$predictions$group)
  warn_of_training_spectra(found$records[samples$usable], model$fitted)

  list(
    table = found$table[samples$usable, ],
    truth = shared$outcome$check(samples$target, is_training = FALSE),
    groups = samples$groups,
    excluded = samples$excluded,
    about_target = samples$about_target
  )
}

warn_of_training_spectra <- function(records, fitted) {
  count <- count_copies(record_signatures(records), fitted$signatures)
  if (count > 0) {
    warn(
      plain(count), " of the ", count_spectra(length(records)), " were also in ",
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
  predictions <- x$predictions
  lines <- c(
    describe_accuracy("Accuracy on this study", x),
    paste0(describe_size(predictions), "."),
    describe_strangers(predictions$truth, colnames(x$probabilities)),
    describe_flagged(predictions),
    describe_excluded(x$excluded)
  )
  writeLines(lines)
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
    calibration = plot_calibration(x$predictions)
  )
}
