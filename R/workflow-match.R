#' Compare a new spectrum with the nearest known one
#'
#' Identifies one spectrum, and draws it above the training spectrum or the
#' reference of that class which it is most like. Both are shown as they are
#' kept, as peaks or whole, and scaled to their tallest point.
#'
#' @param model The result of [train_classifier()] or [build_library()].
#' @param spectrum One spectrum, in the form that the model was trained on: an
#'   object, the path of its file, or a row of a matrix.
#'
#' @return A ggplot.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 6, seed = 1)
#' model <- train_classifier(simulated$spectra[-1], simulated$labels[-1], seed = 1)
#' plot_match(model, simulated$spectra[[1]])
#' @export
plot_match <- function(model, spectrum) {
  check_supplied()
  match <- if (is_library(model)) {
    library_match(open_library(model, "model"), spectrum)
  } else {
    classifier_match(open_model(model, "model", class_outcome()), spectrum)
  }
  plot_mirror(match)
}

# Each gives the `axis`, the `new` and the `known` points with their `names`,
# and a `title` and `facts`.
classifier_match <- function(model, spectrum) {
  shared <- about_model(model, "spectrum")
  fitted <- shared$fitted
  new <- one_new_row(spectrum, shared)
  seen <- represent_new(new, fitted)

  verdict <- judge_new_rows(seen, shared, NULL)
  row <- tabulate_verdict(verdict, record_names(new$records), new$problems, shared)
  if (is.null(verdict$nearest) || is.na(verdict$nearest)) {
    abort_damaged("it has no spectrum of the predicted class")
  }
  nearest <- verdict$nearest + 1L

  call <- follow_rule(row, model$rule)$class
  ruled <- if (!identical(call, row$class)) {
    paste("; by the rule,", if (is.na(call)) "no call" else call)
  }
  axis <- feature_axis(model)
  list(
    axis = axis,
    new = sample_points(seen$samples, 1, axis, 1),
    known = sample_points(fitted$known, nearest, axis, -1),
    names = c(row$name, first_repeat(model)$name[[fitted$kept[[nearest]]]]),
    title = paste0(row$class, if (!row$in_library) ", but not in the library", ruled),
    facts = c(
      sprintf("probability %.2f, similarity %.3f", row$probability, row$similarity),
      if (!is.na(row$typicality)) sprintf("typicality %.2f", row$typicality)
    )
  )
}

library_match <- function(library, spectrum) {
  new <- one_new_row(spectrum, about_library(library, "spectrum"))
  table <- represent_new(new, library$fitted)$x
  hits <- find_hits(as_rust_library(library), table, 2L)
  named <- name_hits(hits, library$references)

  is_known <- hits$score[[1]] >= library$cuts$class
  axis <- feature_axis(library)
  list(
    axis = axis,
    new = sample_points(table, 1, axis, 1),
    known = sample_points(t(reference_values(library$fitted, hits$reference[[1]])), 1, axis, -1),
    names = c(record_names(new$records), named$reference[[1]]),
    title = paste0(if (!is_known) "No reliable match. The nearest is ", named$class[[1]]),
    facts = c(
      sprintf("score %.2f, cut %.2f", hits$score[[1]], library$cuts$class),
      sprintf("runner-up %s with %.2f", named$class[-1], hits$score[-1])
    )
  )
}

one_new_row <- function(spectrum, shared) {
  if (is.numeric(spectrum) && is.null(dim(spectrum))) spectrum <- t(spectrum)
  spectrum <- take_table_apart(spectrum, list(), "spectrum", expected = shared)$x

  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_new_input(spectrum, shared$input, scratch, "spectrum")
  check_one_spectrum(NROW(input$items))

  chunk <- if (input$kind == "matrix") input else input_chunks(input)[[1]]
  new <- new_rows(chunk, new_records(chunk, list(shared), NULL)[[1]], shared)
  check_one_spectrum(length(new$records))
  if (!is.na(new$problems)) {
    abort("`spectrum` cannot be classified: ", new$problems, ".")
  }
  new
}

check_one_spectrum <- function(count) {
  if (count != 1) abort("`spectrum` must be one spectrum, and holds ", count, ".")
}
