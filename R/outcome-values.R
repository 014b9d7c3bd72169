# A quantity as an outcome: its checks, its folds and its markers.

value_outcome <- function() {
  list(
    noun = "regression",
    trainer = "train_regression()",
    class = "ferrospec_regression",
    target_argument = "values",
    target_field = "values",
    called_column = "value",
    kinds = c("auto", "pls"),
    read = read_values,
    check = check_values,
    is_whole = function(target) is.double(target) && all(is.finite(target)),
    strata = value_strata,
    folds = value_folds,
    check_batches = warn_of_value_batches,
    contrast = correlate_features,
    test_markers = test_correlations,
    calls = function(verdict, target) data.frame(value = verdict$scores[, 1]),
    no_verdict = no_value_verdict,
    calibrate = learn_intervals,
    judge = judge_values,
    judge_batches = judge_value_batches,
    figure = error_figure,
    relative_error = relative_rmse,
    doubt = doubt_values,
    tabulate = tabulate_values,
    pool = pool_values,
    words = value_words,
    report_sections = value_report_sections,
    panel_sections = value_panel_sections,
    summarise = summarise_regression
  )
}

value_words <- c(
  contrast = "Squared correlation with the value",
  contrasted = paste(
    "a feature's squared correlation with the value, above the baseline of a",
    "curve, whether or not the model leans on it"
  ),
  significant = "follow the value"
)

# The annotation with numbers for `values`, a problem for each that is none, and
# `about` them their `quantity` and `unit`.
read_values <- function(annotation, names) {
  given <- annotation$values
  found <- as_quantities(given)
  values <- found$values

  is_open <- is.na(annotation$problems)
  is_missing <- is_open & is.na(given)
  is_odd <- is_open & !is_missing & !is.finite(values)
  if (!any(is_open & is.finite(values))) abort_no_values(given[is_odd])
  warn_of_values(names[is_missing], "no value")
  warn_of_values(names[is_odd], "a value that is no finite number", given[is_odd])

  problems <- replace(annotation$problems, is_missing, "it was not tested")
  problems[is_odd] <- paste0("its value is ", given[is_odd], ", and no finite number")
  about <- read_heading(annotation$heading, found$unit)
  list(values = values, problems = problems, about = about)
}

as_quantities <- function(given) {
  if (is.numeric(given)) return(list(values = as.double(given)))
  if (is.logical(given) && all(is.na(given))) {
    return(list(values = as.double(given)))
  }
  if (!is.character(given) && !is.factor(given)) {
    abort(
      "`values` must be numbers, and not of class ", class(given)[[1]],
      ". For yes or no, use train_classifier()."
    )
  }
  rust_read_quantities(as_utf8(na_as_blank(as.character(given))))
}

abort_no_values <- function(texts) {
  found <- if (length(texts)) paste(", but", enumerate(unique(texts), 3))
  abort(
    "`values` has no finite number", found, ".",
    if (length(texts) && !is.numeric(texts)) " For classes, use train_classifier()."
  )
}

warn_of_values <- function(names, what, examples = NULL) {
  if (!length(names)) return(invisible())

  such_as <- if (length(examples)) {
    paste(", such as", enumerate(unique(examples), 3))
  }
  warn(
    "Set aside ", count_spectra(length(names)), " with ", what, such_as, ": ",
    enumerate(names, 3), "."
  )
}

# Such as "Fat (%)", "Fat [g/100 g]" and "Fat %".
read_heading <- function(heading, unit) {
  heading <- as_utf8(c(heading, "")[[1]])
  pattern <- "^(.*?)[ _]*(?|\\((.+)\\)|\\[(.+)\\]|(%))\\s*$"
  if (grepl(pattern, heading, perl = TRUE)) {
    unit <- sub(pattern, "\\2", heading, perl = TRUE)
    heading <- sub(pattern, "\\1", heading, perl = TRUE)
  }
  list(quantity = heading, unit = c(unit, "")[[1]])
}

check_values <- function(values, is_training) {
  if (is_training && all(values == values[[1]])) {
    abort(
      "`values` is constant, so there is nothing to learn: every one is ",
      values[[1]], "."
    )
  }
  if (max(abs(values)) > 1e150) {
    abort("`values` has a number that is too large to square.")
  }
  values
}

# Fewer leave no groups to judge the learners on within a fold.
least_value_groups <- 4

value_folds <- function(study, folds) {
  groups <- length(unique(study$groups))
  if (groups < least_value_groups) {
    abort(
      "A regression needs at least ", least_value_groups, " independent ",
      "samples to be validated, and there are too few groups: ", groups, "."
    )
  }
  if (groups >= folds) return(folds)

  message("Using ", groups, " folds, since there are only that many groups.")
  groups
}

value_strata <- function(study, folds) {
  values <- as_rust_values(in_groups(study$target, study$groups))
  factor(rust_value_strata(values, folds))
}

are_values_confounded <- function(study) {
  batches <- as_rust_strata(study$batches)
  rust_share_between(study$target, batches) >= confounded_from
}

value_confounding_in_words <- paste(
  "The batches all but determine the value, so the two cannot be told apart:",
  "the model may have learnt the batch."
)

warn_of_value_batches <- function(study) {
  if (are_values_confounded(study)) warn(value_confounding_in_words)
}

correlate_features <- function(x, values, layout, report) {
  rust_correlations(x, as_rust_values(values), layout, new_job(report))
}

test_correlations <- function(x, values, layout, report) {
  rust_test_correlations(x, as_rust_values(values), layout, new_job(report))
}
