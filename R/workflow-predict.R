#' Predict with a validated classifier
#'
#' Processes new spectra exactly as the training spectra were, and says for each whether it is like any of them. A
#' spectrum's prediction is the same alone as in any batch. Files are read a chunk at a time, in constant memory.
#'
#' A classifier names one of its classes even for a species that it has never seen, so look at `in_library` first. About
#' one known spectrum in twenty of each class is flagged by it. A distant stranger nearly always is, but **most close
#' relatives of a known class pass**: `vignette("performance")` has the measured rates.
#'
#' Points outside the range of the training spectra are ignored. A mass spectrum that covers less than 80% of their
#' usual range is not classified. Infrared and Raman spectra are converted as in training and interpolated onto its
#' axis, which they must cover to within two steps. Values unlike those of training, as in another unit, draw a
#' warning.
#'
#' @param object The result of [train_classifier()].
#' @param newdata Spectra in any form that it takes: profile spectra if it was trained on those, peak lists if on those,
#'   and a matrix with the same columns if on a matrix.
#' @param ... Not used.
#' @param groups What the spectra are replicates of, given as in [train_classifier()]. Each group then gets one verdict.
#'
#' @return A data frame with a row for each spectrum:
#' * `name`, the predicted `class`, and its `probability`;
#' * `similarity`, the cosine over all peaks or points to the nearest training spectrum of that class;
#' * `in_library`, which is `typicality >= 0.05`;
#' * `problem`, the reason why a spectrum could not be classified, and otherwise `NA`;
#' * `prob_<class>` for each class;
#' * `typicality`, the share of the held-out training spectra that were no more like their class than this one is like
#'   its own. A model that was stored by version 0.1.0 has none, and flags by its threshold of `similarity`;
#' * `sample`, `spot` and `file`, by which the row is traced to the bench. They are `NA` where they are not known.
#'
#' With `groups` there is a row for each group, under its `name`. Its probabilities are the means over its usable
#' spectra, and its `similarity` and `typicality` the medians over those that voted for its class. Before `sample` come
#' `spectra`, how many were usable, and `agreement`, the share of them that voted for the class. `sample`, `spot` and
#' `file` are given where all its spectra share them.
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
  model <- open_classifier(object)
  annotations <- open_annotations(groups = groups)
  given <- take_table_apart(newdata, annotations, "newdata", model = model)
  annotations <- given$annotations
  found <- classify_new(
    model,
    given$x,
    "newdata",
    except = sheet_paths(annotations),
    describes = !is.null(groups)
  )
  if (is.null(groups)) return(found$table)
  groups <- groups_of_new(annotations, found$records)
  pool_verdicts(found$table, groups, model$fitted)
}

# Each chunk pays for setting up the model, so these are larger than those of training.
predicted_per_chunk <- 1024

# The `table` of predictions. If it `describes` them, also `records` by which labels can be matched to the spectra.
classify_new <- function(model, x, name, except = character(),
                         describes = FALSE) {
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_new_input(model, x, scratch, name, except)
  chunks <- if (input$kind == "matrix") {
    list(rows = input)
  } else {
    input_chunks(input, size = predicted_per_chunk)
  }
  shared <- list(
    fitted = model$fitted,
    input = model$settings$input,
    name = name,
    describes = describes
  )
  parts <- with_distinct_warnings(
    map_chunks(chunks, predict_chunk, shared, "Predicting")
  )
  list(
    table = do.call(rbind, lapply(parts, `[[`, "table")),
    records = unlist(lapply(parts, `[[`, "records"), recursive = FALSE)
  )
}

open_new_input <- function(model, x, scratch, name, except = character()) {
  input <- open_input(x, scratch, name, except)
  if ((input$kind == "matrix") != (model$settings$input == "matrix")) {
    trained_on <- sub("^matrix", "a matrix", model$settings$input)
    abort(
      "The classifier was trained on ", trained_on, ", and `", name,
      "` must be the same."
    )
  }
  input
}

predict_chunk <- function(chunk, shared, report) {
  new <- new_rows(chunk, shared, stage_of(report, 0, 0.6))
  verdict <- if (anyNA(new$problems)) {
    apply_fit(shared$fitted, new$rows, stage_of(report, 0.6, 1))
  }
  if (!is.null(verdict) && shared$input == "continuous spectra") {
    curves <- axis_representation()$samples(new$rows, shared$fitted$library)
    check_curve_values(shared$fitted, curves)
  }
  describe <- function(record, problem) {
    fields <- intersect(c("name", "alias", "meta", "is_unread"), names(record))
    c(record[fields], problem = if (!is.na(problem)) problem)
  }
  spectra <- record_names(new$records)
  table <- tabulate_verdicts(shared$fitted, spectra, new$problems, verdict)
  list(
    table = cbind(table, origins_of(identify_records(new$records))),
    records = if (shared$describes) Map(describe, new$records, new$problems)
  )
}

# The `records` of a chunk, their `problems`, and those without one as `rows` for a fit.
new_rows <- function(chunk, shared, report) {
  if (chunk$kind == "matrix") {
    records <- matrix_records(chunk$items)
    problems <- record_problems(records)
    x <- training_columns(chunk$items, shared$fitted$features, shared$name)
    rows <- list(x = take_samples(x, which(is.na(problems))))
    return(list(records = records, problems = problems, rows = rows))
  }
  records <- reduce_chunk(chunk, shared$fitted$reduction, report)
  problems <- record_problems(records)
  left <- is.na(problems)
  problems[left] <- vapply(records[left], mismatch_with_training, character(1), shared)
  if (shared$input == "continuous spectra") {
    left <- is.na(problems)
    problems[left] <- curve_mismatches(records[left], shared$fitted)
  }
  usable <- records[is.na(problems)]
  quotient_of <- function(record) c(record$quotients, 1)[[1]]
  quotients <- vapply(usable, quotient_of, numeric(1))
  rows <- list(records = usable, quotients = quotients)
  list(records = records, problems = problems, rows = rows)
}

training_columns <- function(x, features, name) {
  if (is.null(colnames(x)) && ncol(x) != length(features)) {
    abort(
      "`", name, "` has ", count_of(ncol(x), "column"),
      " without names, and the training matrix had ", length(features), "."
    )
  }
  x <- named_table(x)
  columns <- match(features, colnames(x))
  what <- "columns of the training matrix"
  check_features_found(columns, features, what, name)
  take_columns(x, columns)
}

# The range of a peak list is not that of its measurement, so there any overlap will do.
mismatch_with_training <- function(record, shared) {
  if (record_form(record) != shared$input) {
    return(paste("the classifier was trained on", shared$input))
  }
  if (!is.null(record$curve)) return(NA_character_)
  needed <- shared$fitted$range
  overlap <- range_overlap(matrix(record$range), needed)
  least <- if (record$centroided) 0 else least_coverage * diff(needed)
  if (overlap >= least) return(NA_character_)
  own <- describe_range(record$range)
  paste0(
    "its mass range is ", own, ", and that of the training spectra ",
    describe_range(needed)
  )
}
