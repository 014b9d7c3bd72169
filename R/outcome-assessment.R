# What an assessment says, when printed and in its report.

describe_class_assessment <- function(x) {
  predictions <- x$predictions
  title <- if (is.null(x$rule)) "Accuracy on this study" else "Accuracy of those calls"
  judged <- replace(unclass(x), "predictions", list(answered_calls(predictions)))

  c(
    describe_rule(x$rule, "On this study"),
    if (!is.na(x$accuracy)) describe_accuracy(title, judged),
    describe_sensitivities(predictions, x$probabilities),
    paste0(describe_size(predictions), "."),
    describe_strangers(predictions$truth, colnames(x$probabilities)),
    describe_flagged(predictions),
    describe_excluded(x$excluded)
  )
}

describe_value_assessment <- function(x) {
  predictions <- x$predictions
  is_within <- predictions$lower <= predictions$truth &
    predictions$truth <= predictions$upper

  c(
    describe_error("Error on this study", x, x),
    describe_metrics(x$metrics, x),
    paste0(describe_size(predictions), "."),
    paste0("Within their 95% intervals: ", percent(mean(is_within)), "."),
    describe_flagged(predictions),
    describe_excluded(x$excluded)
  )
}

check_assessment <- function(x, called) {
  predictions <- if (is.list(x)) x$predictions
  is_whole <- is.data.frame(predictions) && nrow(predictions) > 0 &&
    all(c("name", "group", "truth", called) %in% names(predictions))
  if (!is_whole) abort("The assessment is damaged: it lacks its predictions.")
}

assessed_apart <- paste(
  "These spectra took no part in training. The interval covers the luck of these",
  "samples, and not the differences between one site and the next."
)

class_assessment_sections <- function(x) {
  check_assessment(x, "class")
  predictions <- x$predictions
  has_curve <- length(unique(predictions$truth)) > 1 &&
    any(predictions$truth %in% colnames(x$probabilities))
  c(
    report_lead(describe_class_assessment(x), NULL),
    class_section(predictions, assessed_apart, "Predicted"),
    if (has_curve) html_figure(plot_roc(predictions$truth, x$probabilities), "The ROC curves", 4),
    report_misjudged(predictions, "predictions."),
    report_excluded(x$excluded),
    html_paragraphs(report_signature())
  )
}

value_assessment_sections <- function(x) {
  check_assessment(x, "value")
  c(
    report_lead(describe_value_assessment(x), NULL),
    html_section(
      "Predicted against measured",
      assessed_apart,
      html_figure(plot_fit(x$predictions, x, "Predicted"), "The predicted against the measured values"),
      html_figure(plot_residuals(x, x), "The errors", 3.5)
    ),
    report_worst(x),
    report_excluded(x$excluded),
    html_paragraphs(report_signature())
  )
}
