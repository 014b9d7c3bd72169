# From a study to a validated model, whatever the outcome.

# `resampling` has the `folds`, `repeats` and `seed`. `input` is where the study
# came from, for what must be read again.
validate_model <- function(study, input, method, resampling, outcome) {
  study$strata <- outcome$strata(study, resampling$folds)
  if (nlevels(study$batches) > 1 && is.null(study$is_new)) outcome$check_batches(study)
  splits <- plan_splits(study, resampling)
  is_final <- split_roles(splits) == "final"
  study <- with_distinct_warnings(with_quotients(study, splits, is_final, input))

  shared <- c(
    list(study = study, method = method),
    outcome[c("contrast", "test_markers")]
  )
  fits <- with_distinct_warnings(
    map_chunks(splits, run_split, shared, "Training and validating")
  )
  note_fallbacks(fits)

  final <- fits[[which(is_final)]]
  held <- held_out(splits, fits, "fold")
  typical <- learn_typical(study, held)
  predictions <- tabulate_held_out(study, held, outcome)
  validation <- c(
    outcome$judge(predictions, held$verdict, resampling$repeats),
    typical["threshold"],
    batch_validation(study, held_out(splits, fits, "batch"), outcome)
  )

  fitted <- c(
    complete_fitted(final$fitted, study, typical),
    outcome$calibrate(predictions, held$verdict)
  )
  markers <- tabulate_markers(final, fits[split_roles(splits) == "fold"])
  markers$unit <- axis_unit(fitted)
  fields <- list(
    validation = validation,
    markers = markers,
    excluded = study$excluded,
    settings = list(fell_back = final$fell_back),
    fitted = fitted,
    map = c(final$map, list(batch = study$batches[sort(fitted$kept)])),
    format_version = workflow_format,
    recipe = final$recipe
  )
  structure(c(fields, made_now()), class = outcome$class)
}

complete_fitted <- function(fitted, study, typical) {
  fitted <- c(
    fitted[c("model", "blueprint", "columns", "known", "target")],
    list(
      threshold = typical$threshold,
      features = c(colnames(fitted$known), study$headings)
    ),
    reduction_of_new(study),
    fitted[c("representation", "kept")],
    typical[c("typical", "sizes")],
    fitted["domain"],
    study["signatures"],
    if (study$input == "matrix") study[c("is_curve", "width")]
  )
  if (study$input == "continuous spectra") {
    check_curve_values(fitted, fitted$known, "those of the others")
  }
  fitted
}

tabulate_held_out <- function(study, held, outcome) {
  rows <- held$rows
  data.frame(
    name = record_names(study$records)[rows],
    group = study$groups[rows],
    repeat_id = held$repeat_id,
    fold = held$fold,
    truth = study$target[rows],
    outcome$calls(held$verdict, study$target),
    study$origins[rows, ],
    row.names = NULL
  )
}

# The fields that batches add to the validation.
batch_validation <- function(study, held, outcome) {
  if (nlevels(study$batches) < 2) return(NULL)

  if (is.null(held)) {
    none <- integer()
    verdict <- outcome$no_verdict(study$target)
    held <- list(rows = none, repeat_id = none, fold = none, verdict = verdict)
  }
  predictions <- tabulate_held_out(study, held, outcome)
  predictions$batch <- study$batches[held$rows]
  outcome$judge_batches(predictions, study)
}

# A row for each training spectrum.
first_repeat <- function(model) {
  utils::head(model$validation$predictions, length(model$fitted$target))
}

# The study without any column that only repeats its target, as a code of the
# class or the value in another unit does. One that is headed like the
# measurements may be a perfect marker, and only draws a warning.
without_codes <- function(study, outcome) {
  groups <- length(unique(study$groups))
  is_telling <- groups >= max(10, 3 * nlevels(peer_strata(study$target)))
  if (study$layout != "named" || !is_telling) return(study)

  target <- in_groups(study$target, study$groups)
  share <- outcome$contrast(replace_missing(study$x), target, "named", NULL)$share
  headings <- colnames(study$x)
  is_code <- share > 0.9999
  is_dropped <- is_code & are_odd_headings(headings)

  if (any(is_dropped)) {
    message(
      "These columns of `x` repeat what is to be predicted, and are left out: ",
      enumerate(headings[is_dropped]), "."
    )
    study$x <- take_columns(study$x, which(!is_dropped))
    study$layout <- column_layout(colnames(study$x))
    study$signatures <- rust_row_signatures(study$x)
  }
  if (any(is_code & !is_dropped)) {
    warn(
      "These columns of `x` give the answer exactly: ",
      enumerate(headings[is_code & !is_dropped]), ". ",
      "If they are no measurements, leave them out."
    )
  }
  study
}
