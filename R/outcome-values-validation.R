# How far a regression was from the truth.

as_rust_estimates <- function(predictions) {
  list(
    value = predictions$value,
    truth = predictions$truth,
    groups = match(predictions$group, predictions$group) - 1L,
    trial = if (is.null(predictions$fold)) "one_model" else "folds"
  )
}

# A row for each level of the factor `by`: its `rmse` from `lower` to `upper`,
# that of `guessing`, and the other metrics.
errors_by <- function(predictions, by = one_part(nrow(predictions))) {
  found <- rust_errors(as_rust_estimates(predictions), as_rust_strata(by))
  list2DF(do.call(Map, c(c, found)))
}

judge_values <- function(predictions, verdict = NULL, repeats = 1) {
  overall <- errors_by(predictions)
  list(
    predictions = predictions,
    rmse = overall$rmse,
    interval = c(overall$lower, overall$upper),
    metrics = overall[c("rmse", "r2", "bias", "slope", "rpd")]
  )
}

error_figure <- function(predictions, repeats) {
  unlist(errors_by(predictions)[c("rmse", "lower", "upper")], use.names = FALSE)
}

relative_rmse <- function(validation) {
  c(validation$rmse, validation$interval) / errors_by(validation$predictions)$guessing
}

# The error of a batch that could not be left out is NA.
judge_value_batches <- function(predictions, study) {
  list(
    batch_rmse = errors_by(predictions)$rmse,
    batches = data.frame(
      batch = levels(study$batches),
      spectra = tabulate(study$batches),
      errors_by(predictions, predictions$batch)[c("rmse", "bias")]
    ),
    confounded = are_values_confounded(study)
  )
}

learn_intervals <- function(predictions, verdict) {
  estimates <- as_rust_estimates(predictions)
  list(intervals = rust_learn_intervals(estimates, verdict$spread))
}
