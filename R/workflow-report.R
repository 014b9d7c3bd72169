#' Write the report of a model
#'
#' Writes one HTML page for someone who must decide whether to use the model. It
#' opens with a verdict in plain words. Then come the spectra, the errors, the
#' samples that were misjudged or fit worst, the batches, what the probabilities
#' or intervals and the library flag are worth, the markers, and how the model
#' was made. It has no scripts and loads nothing, so it can be filed, mailed and
#' printed.
#'
#' @param model The result of [train_classifier()] or [train_regression()].
#' @param file The path of the page. A file of that name is replaced.
#'
#' @return `file`, invisibly.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 5, seed = 1)
#' model <- train_classifier(simulated$spectra, simulated$labels, seed = 1)
#' page <- write_report(model, tempfile(fileext = ".html"))
#' if (interactive()) browseURL(page)
#' @export
write_report <- function(model, file) {
  check_supplied()
  report <- open_report(model)
  path <- check_path(file)

  page <- html_page(paste(report$subject, "report"), report$sections())
  write_files(path, list(text_writer(page)))
  invisible(file)
}

# Its `subject`, and a function that makes its `sections`.
open_report <- function(x) {
  if (is_panel(x)) {
    models <- open_models(x, "model")
    return(list(subject = "Panel", sections = function() panel_report_sections(x, models)))
  }

  model <- open_model(x, "model")
  outcome <- model_outcome(model)
  list(
    subject = capitalise(outcome$noun),
    sections = function() outcome$report_sections(model)
  )
}
