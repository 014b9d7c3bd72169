#' Several outcomes from one reading of the spectra
#'
#' Given several headings in `label_column` or `value_column`,
#' [train_classifier()] and [train_regression()] read and process the spectra
#' once, and return a panel: a named list of the models that single calls would
#' give. If `x` is a data frame, `labels` or `values` can name several of its
#' columns instead.
#'
#' Each model uses the spectra that have its label or value. An outcome that
#' cannot be trained, such as an antibiotic to which no isolate was resistant,
#' is named and left out; the attribute `left_out` has the reasons.
#'
#' [set_thresholds()], [anonymise()] and [write_report()] take a whole panel.
#' All other functions take one of its models, such as `panel$Oxacillin`.
#'
#' @param x,object A panel.
#' @param newdata,groups As in [predict.ferrospec_classifier()].
#' @param i The names or positions of some outcomes.
#' @param ... Not used.
#'
#' @return `predict()` gives one long table: `outcome`, and then the columns of
#' its models' predictions, which are `NA` for an outcome that lacks them.
#' `plot()` gives a ggplot of each outcome's error beside that of guessing.
#' @name ferrospec_panel
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' spectra <- setNames(simulated$spectra, paste("isolate", 1:24))
#' sheet <- data.frame(
#'   isolate = names(spectra),
#'   Oxacillin = ifelse(simulated$labels == "A", "R", "S"),
#'   Gentamicin = ifelse(simulated$labels == "C", "R", "S")
#' )
#' panel <- train_classifier(
#'   spectra, sheet,
#'   label_column = c("Oxacillin", "Gentamicin"), kind = "auto", seed = 1
#' )
#' panel
#' predict(panel, spectra[c(1, 24)])[1:4]
NULL

open_models <- function(panel, name) {
  lapply(open_panel(panel, name), open_model, name)
}

#' @rdname ferrospec_panel
#' @export
predict.ferrospec_panel <- function(object, newdata, ..., groups = NULL) {
  check_supplied()
  warn_dots_unused(...)
  tables <- predict_models(open_models(object, "object"), newdata, groups)

  outcome <- rep(names(tables), vapply(tables, nrow, integer(1)))
  table <- cbind(outcome = factor(outcome, names(tables)), stack_tables(tables))
  if (!is.null(table[["decided"]])) table$decided <- !is.na(table$class)
  table
}

#' @rdname ferrospec_panel
#' @export
print.ferrospec_panel <- function(x, ...) {
  warn_dots_unused(...)
  models <- open_models(x, "x")

  noun <- model_outcome(models[[1]])$noun
  cat_line("A panel of ", count_of(length(models), noun), ", judged on held-out spectra:")
  writeLines(c(aligned_lines(tabulate_panel(models)), describe_left_out(x)))
  invisible(x)
}

#' @rdname ferrospec_panel
#' @export
plot.ferrospec_panel <- function(x, ...) {
  warn_dots_unused(...)
  plot_panel(open_models(x, "x"))
}

#' @rdname ferrospec_panel
#' @export
`[.ferrospec_panel` <- function(x, i) {
  models <- unclass(x)[i]
  if (anyNA(names(models))) {
    abort("The panel has only these outcomes: ", enumerate(names(x), 20), ".")
  }
  new_panel(models)
}
