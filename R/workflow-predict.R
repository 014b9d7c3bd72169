#' Predict with a validated classifier
#'
#' Processes new spectra exactly as the training spectra were, and says for each whether it is like any of them. A
#' spectrum's row is the same alone as in any batch. Files are read a chunk at a time, in constant memory.
#'
#' A classifier names one of its classes even for a species that it has never seen, so look at `in_library` first. It is
#' `FALSE` if the `similarity` is below that which 95% of the held-out training spectra reached. About one known
#' spectrum in twenty is therefore flagged, and a close relative of a known species may pass.
#'
#' Points outside the mass range of the training spectra are ignored. A spectrum that covers less than 80% of their
#' usual range is not classified.
#'
#' @param object The result of [train_classifier()].
#' @param newdata Spectra in any form that it takes: profile spectra if it was trained on those, peak lists if on those,
#'   and a matrix with the same columns if on a matrix.
#' @param ... Not used.
#'
#' @return A data frame with a row for each spectrum:
#' * `name`, the predicted `class`, and its `probability`;
#' * `similarity`, the cosine over all peaks to the nearest training spectrum of that class, and `in_library`;
#' * `problem`, the reason why a spectrum could not be classified, and otherwise `NA`;
#' * `prob_<class>` for each class.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 10, seed = 1)
#' model <- train_classifier(simulated$spectra[2:19], simulated$labels[2:19], seed = 1)
#' # Class C is not in the library.
#' predict(model, simulated$spectra[c(1, 20, 30)])
#' @export
predict.ferrospec_classifier <- function(object, newdata, ...) {
  check_supplied()
  warn_dots_unused(...)
  object <- open_classifier(object)
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_input(newdata, scratch, "newdata")
  if ((input$kind == "matrix") != (object$settings$input == "matrix")) {
    abort(
      "The classifier was trained on ", sub("^matrix", "a matrix", object$settings$input),
      ", and `newdata` must be the same."
    )
  }
  if (input$kind == "matrix") return(predict_rows(object$fitted, input$items))
  shared <- list(fitted = object$fitted, input = object$settings$input)
  parts <- with_distinct_warnings(map_chunks(input_chunks(input), predict_chunk, shared, "Predicting"))
  do.call(rbind, parts)
}

predict_rows <- function(fitted, x) {
  records <- matrix_records(x)
  problems <- record_problems(records)
  x <- named_table(x)
  columns <- check_features_found(match(fitted$features, colnames(x)), fitted$features, "columns of the training matrix")
  verdict <- if (anyNA(problems)) apply_fit(fitted, list(x = x[is.na(problems), columns, drop = FALSE]), "Predicting")
  tabulate_verdicts(fitted, record_names(records), problems, verdict)
}

predict_chunk <- function(chunk, shared, report) {
  fitted <- shared$fitted
  records <- reduce_chunk(chunk, fitted$reduction, stage_of(report, 0, 0.6))
  problems <- record_problems(records)
  problems[is.na(problems)] <- vapply(records[is.na(problems)], mismatch_with_training, character(1), shared)
  usable <- records[is.na(problems)]
  rows <- list(records = usable, quotients = vapply(usable, function(record) c(record$quotients, 1)[[1]], numeric(1)))
  verdict <- if (length(usable)) apply_fit(fitted, rows, stage_of(report, 0.6, 1))
  tabulate_verdicts(fitted, record_names(records), problems, verdict)
}

# The range of a peak list is not that of its measurement, so there any overlap will do.
mismatch_with_training <- function(record, shared) {
  if (record_form(record) != shared$input) return(paste("the classifier was trained on", shared$input))
  needed <- shared$fitted$range
  overlap <- min(record$range[[2]], needed[[2]]) - max(record$range[[1]], needed[[1]])
  if (overlap >= if (record$centroided) 0 else 0.8 * diff(needed)) return(NA_character_)
  what <- if (is.null(record$curve)) "mass range" else "range"
  spans <- sprintf("%.0f to %.0f", c(record$range[[1]], needed[[1]]), c(record$range[[2]], needed[[2]]))
  paste0("its ", what, " is ", spans[[1]], ", and that of the training spectra ", spans[[2]])
}

# `verdict` is that on the spectra without a problem, if there are any.
tabulate_verdicts <- function(fitted, names, problems, verdict) {
  classes <- levels(fitted$classes)
  if (is.null(verdict)) {
    verdict <- list(class = integer(), scores = matrix(0, 0, length(classes)), similarity = numeric())
  }
  row <- match(seq_along(problems), which(is.na(problems)))
  scores <- verdict$scores[row, , drop = FALSE]
  colnames(scores) <- paste0("prob_", classes)
  data.frame(
    name = names, class = from_rust_classes(verdict$class[row], classes),
    probability = scores[cbind(seq_along(row), verdict$class[row] + 1L)], similarity = verdict$similarity[row],
    in_library = verdict$similarity[row] >= fitted$threshold, problem = problems, scores, check.names = FALSE
  )
}
