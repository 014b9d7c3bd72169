#' Write a report
#'
#' Writes one HTML page that opens with a verdict in plain words. It has no
#' scripts and loads nothing, so it can be filed, mailed and printed.
#'
#' * That of a **model** is for someone who must decide whether to use it. It
#'   has the spectra, the errors, the samples that were misjudged or fit worst,
#'   the batches, what the probabilities or intervals and the library flag are
#'   worth, the markers, and how the model was made. That of a panel sets its
#'   models side by side.
#' * That of **predictions** lists those that need a second look, and then all.
#' * That of an **assessment** has the errors on its study.
#' * Those of a **check**, of **clusters** and of a **library** have their
#'   figures and lists.
#'
#' @param model The result of [train_classifier()], [train_regression()], their
#'   `predict()` methods, [assess_classifier()], [assess_regression()],
#'   [check_spectra()], [cluster_spectra()] or [build_library()].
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
  path <- check_path(file)
  report <- as_report(model)

  page <- html_page(paste(report$subject, "report"), report$sections)
  write_files(path, list(text_writer(page)))
  invisible(file)
}

# Its `subject` and its `sections`.
as_report <- function(x) {
  report <- function(subject, sections) list(subject = subject, sections = sections)
  if (are_predictions(x)) return(report("Prediction", prediction_report_sections(x)))

  kind <- sub("^ferrospec_", "", grep("^ferrospec_", class(x), value = TRUE))
  if (is.data.frame(x) && !is.null(x[["verdict"]])) kind <- "check"
  switch(c(kind, "")[[1]],
    classifier = ,
    regression = {
      model <- open_model(x, "model")
      outcome <- model_outcome(model)
      report(capitalise(outcome$noun), outcome$report_sections(model))
    },
    panel = report("Panel", panel_report_sections(x, open_models(x, "model"))),
    assessment = report("Assessment", class_assessment_sections(x)),
    regression_assessment = report("Assessment", value_assessment_sections(x)),
    check = report("Quality", check_report_sections(open_check(x, "model"))),
    library = report("Library", library_report_sections(open_library(x, "model"))),
    clusters = report("Cluster", cluster_report_sections(open_clusters(x))),
    abort_argument(
      "model",
      "a model of train_classifier() or train_regression(), predictions, an assessment, a check, clusters or a library",
      x
    )
  )
}
