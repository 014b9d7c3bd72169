# The sections of a regression's report.

value_report_sections <- function(model) {
  c(
    report_value_verdict(model),
    report_fit(model),
    report_worst(model$validation),
    report_value_batches(model),
    report_value_spectra(model),
    report_new_values(model),
    report_markers(model),
    report_method(model)
  )
}

value_panel_sections <- function(model) {
  c(report_value_verdict(model), report_fit(model))
}

report_value_verdict <- function(model) {
  validation <- model$validation
  about <- model$settings
  error <- describe_error("Validated error", validation, about)
  batches <- describe_batch_errors(model)
  if (is.null(batches)) {
    batches <- paste(
      "Other sites, instruments and days are untested, and the error is often",
      "several times as large there. Test the model on your own samples before",
      "you rely on it."
    )
  }

  verdict <- c(
    value_headline(validation, about),
    paste(error, collapse = " "),
    describe_value_addition(model),
    paste(batches, collapse = " "),
    if (!anyDuplicated(first_repeat(model)$group)) {
      paste(
        "Each spectrum was taken for a sample of its own.",
        "If some are replicates, the error is too low."
      )
    }
  )
  report_lead(verdict, describe_study(model, describe_values(model)))
}

value_headline <- function(validation, about) {
  if (validation$interval[[2]] >= errors_by(validation$predictions)$guessing) {
    return(paste(
      "This study does not show that the model does better than always giving",
      "the mean."
    ))
  }

  within <- paste(
    "On samples new to it, the model was typically off by",
    in_unit(validation$rmse, about)
  )
  if (!errs_more_by_batch(validation)) return(paste0(within, "."))
  by_batch <- in_unit(validation$batch_rmse, about)
  paste0(within, ", but by ", by_batch, " in a batch new to it.")
}

report_fit <- function(model) {
  validation <- model$validation
  about <- model$settings
  fit <- plot_fit(validation$predictions, about, "Predicted when held out")

  html_section(
    "Predicted against measured",
    c(
      paste(
        "Each spectrum was predicted by a model for which nothing had been",
        "learnt from its group. The error includes that of the measured values."
      ),
      paste(
        describe_metrics(validation$metrics, about),
        "The RPD is how many times the values vary more than the error."
      )
    ),
    html_figure(fit, "The predicted values against the measured ones"),
    html_figure(plot_residuals(validation, about), "The residuals", 3.5)
  )
}

# `judged` is a validation or an assessment.
report_worst <- function(judged) {
  predictions <- judged$predictions
  group <- factor(match(predictions$group, predictions$group))
  first <- which(!duplicated(group))
  both <- cbind(predictions$truth, predictions$value)
  means <- rust_group_means(both, as_rust_labels(group))
  errors <- errors_by(predictions, group)$rmse

  table <- data.frame(
    Group = as.character(predictions$group[first]),
    Spectrum = bench_names(predictions, first),
    Measured = plain(signif(means[, 1], 4)),
    Predicted = plain(signif(means[, 2], 4)),
    "Times the usual error" = round(errors / judged$rmse, 1),
    check.names = FALSE
  )
  if (!has_own_groups(predictions)) table$Group <- NULL

  html_section(
    "The samples that fit worst",
    paste(
      "One that is off by more than three times the usual error often has a",
      "wrong value or a bad spectrum, so check it against the bench's records.",
      "Dropping it without such a reason would flatter the error."
    ),
    html_table(utils::head(table[order(-errors), ], 10))
  )
}

report_value_batches <- function(model) {
  batches <- model$validation$batches
  if (all(is.na(batches$rmse))) return(NULL)

  is_judged <- !is.na(batches$rmse)
  table <- data.frame(
    Batch = batches$batch,
    Spectra = batches$spectra,
    Error = ifelse(is_judged, plain(signif(batches$rmse, 3)), "cannot be left out"),
    Bias = ifelse(is_judged, plain(signif(batches$bias, 3)), "")
  )
  batch_section(table, plot_value_batches(model$validation))
}

report_value_spectra <- function(model) {
  html_section(
    "The spectra",
    c(
      paste(
        "The mean spectra of the samples with low, middle and high values,",
        "with the leading markers named above."
      ),
      paste(
        "In the map below, each point is a spectrum. Clusters often are",
        "batches, and lone points bad measurements."
      )
    ),
    html_figure(plot_value_spectra(model), "The mean spectra by value", 5),
    report_maps(model, plot_value_map(model))
  )
}

report_new_values <- function(model) {
  ends <- in_unit(range(model$fitted$target), model$settings)
  html_section(
    "New samples",
    c(
      paste(
        "Each prediction has an interval that holds the measured value for",
        "about 95% of samples like these."
      ),
      paste0(
        "The model gives a number for any spectrum at all. It flags one as not ",
        "in the library if it is less like the training spectra than 95% of the ",
        "held-out ones were, and as out of range if its value is not from ",
        ends, ". The interval of a flagged spectrum cannot be relied on."
      )
    )
  )
}
