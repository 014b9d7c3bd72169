# What a regression says of itself, in sentences. `about` has the `quantity` and
# its `unit`, either of which may be blank.

# With three digits, and the unit after the last.
in_unit <- function(values, about, collapse = " to ") {
  text <- paste(plain(signif(values, 3)), collapse = collapse)
  if (!isTRUE(nzchar(about$unit))) return(text)
  paste0(text, if (about$unit != "%") " ", about$unit)
}

value_title <- function(about, lead = "") {
  quantity <- if (isTRUE(nzchar(about$quantity))) about$quantity else "value"
  unit <- if (isTRUE(nzchar(about$unit))) paste0(" (", about$unit, ")")
  capitalise(paste0(lead, quantity, unit))
}

describe_error <- function(title, judged, about) {
  interval <- if (!anyNA(judged$interval)) {
    paste0("; 95% interval ", in_unit(judged$interval, about))
  }
  guessing <- errors_by(judged$predictions)$guessing
  c(
    paste0(title, ": ", in_unit(judged$rmse, about), " (RMSE", interval, ")."),
    paste0("Guessing the mean errs by ", in_unit(guessing, about), ".")
  )
}

describe_metrics <- function(metrics, about) {
  if (is.na(metrics$r2)) return(paste0("Bias ", in_unit(metrics$bias, about), "."))
  sprintf(
    "R-squared %.3f, RPD %.1f, slope %.2f, bias %s.",
    metrics$r2, metrics$rpd, metrics$slope, in_unit(metrics$bias, about)
  )
}

describe_values <- function(model) {
  quantity <- model$settings$quantity
  lead <- if (isTRUE(nzchar(quantity))) capitalise(quantity) else "Values"
  ends <- in_unit(range(model$fitted$target), model$settings)
  paste0(lead, " from ", ends, ".")
}

errs_more_by_batch <- function(validation) {
  isTRUE(validation$batch_rmse > validation$interval[[2]])
}

describe_batch_errors <- function(model) {
  validation <- model$validation
  spell <- function(values) in_unit(values, model$settings)
  of_each <- validation$batches$rmse
  lead <- describe_left_batches(model, validation$batch_rmse, of_each, spell)
  if (is.null(lead) || all(is.na(of_each))) return(lead)

  c(
    lead,
    if (errs_more_by_batch(validation)) {
      "That is clearly higher, and is the error to expect of a new batch."
    },
    if (isTRUE(validation$confounded)) value_confounding_in_words
  )
}

describe_value_addition <- function(model) {
  spell <- function(values) in_unit(values, model$settings)
  describe_addition(model$added, "error", spell, `<`)
}

summarise_regression <- function(model) {
  validation <- model$validation
  about <- model$settings
  data.frame(
    "RMSE" = in_unit(validation$rmse, about),
    "95% interval" = in_unit(validation$interval, about),
    "Guessing" = in_unit(errors_by(validation$predictions)$guessing, about),
    "R-squared" = sprintf("%.3f", validation$metrics$r2),
    check.names = FALSE
  )
}
