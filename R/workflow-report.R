#' Write the report of a classifier
#'
#' Writes one HTML page with the validated accuracy, the figures, the measures of each class, the markers, the spectra
#' that were set aside and the settings. It has no scripts and loads nothing, so it can be filed, mailed and printed.
#'
#' @param model The result of [train_classifier()].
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
  model <- open_classifier(model, "model")
  path <- check_path(file)
  facts <- escape_html(c(describe_validation(model), describe_study(model), describe_recipe(model)))
  section <- function(title, text, ...) c(paste0("<h2>", title, "</h2>"), paste0("<p>", text, "</p>"), ...)
  figure <- function(type, text) html_figure(plot(model, type), text)
  metrics <- round_numbers(model$validation$metrics)
  page <- c(
    report_head,
    paste0("<p class=\"lead\">", facts[[1]], "</p>"), "<ul>", paste0("<li>", facts[-1], "</li>"), "</ul>",
    section(
      "Validation", "Each spectrum was predicted by a model for which nothing had been learnt from its group.",
      figure("confusion", "The confusion matrix"),
      html_table(cbind(metrics[1], spectra = c(table(model$fitted$classes)), metrics[-1])),
      figure("roc", "The ROC curve of each class")
    ),
    section("Unknown samples", sprintf(
      "A new spectrum is flagged if its similarity is below %.3f, which 95%% of the held-out spectra reached.",
      model$fitted$threshold
    )),
    section(
      "Markers",
      "The features that matter most to a forest of all spectra. Stability is the share of folds that chose one.",
      figure("markers", "The importance of the markers"), html_table(round_numbers(utils::head(model$markers, 20)))
    ),
    section("Map", "The training spectra, before any selection.", figure("map", "The first two principal components")),
    if (nrow(model$excluded)) section("Set aside", "These spectra took no part.", html_table(model$excluded)),
    section(
      "Settings", paste0("Written on ", Sys.Date(), " by ferrospec ", utils::packageVersion("ferrospec"), "."),
      html_table(tabulate_settings(model$settings))
    ),
    "</body>", "</html>"
  )
  write_files(path, list(text_writer(page)))
  invisible(file)
}

report_head <- c(
  "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
  "<title>Classifier report</title>", "<style>",
  "body { font: 15px/1.5 system-ui, sans-serif; color: #222; max-width: 50em; margin: 2em auto; padding: 0 1em }",
  "h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em; break-after: avoid }",
  ".lead { font-size: 1.15em; background: #e8f3fa; padding: 0.8em 1em }",
  "img { max-width: 100% } table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }",
  "th, td { text-align: left; padding: 0.2em 0.8em; border-bottom: 1px solid #e4e4e4; overflow-wrap: break-word }",
  "</style>", "</head>", "<body>", "<h1>Classifier report</h1>"
)

html_figure <- function(plot, text) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  plot_writer(plot, grDevices::png, width = 8, height = 5, units = "in", res = 130)(path)
  paste0("<img alt=\"", text, "\" src=\"data:image/png;base64,", rust_file_as_base64(check_path(path)), "\">")
}

tabulate_settings <- function(settings) {
  spell <- function(value) {
    if (isS4(value)) return("given")
    if (!is.list(value)) return(toString(value))
    names <- if (is.null(names(value))) "" else sub("(.)$", "\\1 = ", names(value))
    if (length(value)) paste0(names, vapply(value, spell, character(1)), collapse = "; ") else "the defaults"
  }
  data.frame(setting = names(settings), value = vapply(settings, spell, character(1)))
}
