#' Remove the names from a model or a library
#'
#' A model lists its training spectra by name, group, sample, spot and file,
#' which may identify patients. This returns it without those, and without the
#' names of its batches and the reasons for which spectra were set aside, so
#' that it can be sent to others. It predicts exactly as before.
#'
#' **The spectra themselves stay**, with their classes or values, since new ones
#' are compared with them: whole for tables and for infrared and Raman spectra,
#' and as peaks or bins for mass spectra. The names of the classes and of a
#' table's columns stay too.
#'
#' @param model The result of [train_classifier()], [train_regression()] or
#'   [build_library()].
#'
#' @return The model, with numbers in place of the names of spectra, groups and
#' batches.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 4, seed = 1)
#' patients <- paste("patient", rep(1:6, each = 2))
#' model <- train_classifier(simulated$spectra, simulated$labels, patients, folds = 2, seed = 1)
#' head(anonymise(model)$validation$predictions)
#' @export
anonymise <- function(model) {
  check_supplied()
  if (is_panel(model)) {
    models <- lapply(open_panel(model, "model"), anonymise)
    left_out <- attr(model, "left_out")
    return(new_panel(models, replace(left_out, seq_along(left_out), "It could not be trained.")))
  }
  if (is_library(model)) return(anonymise_library(open_library(model, "model")))
  model <- open_model(model, "model")

  predictions <- model$validation$predictions
  numbers <- rep_len(seq_along(model$fitted$target), nrow(predictions))
  predictions <- without_origins(predictions, paste0("spectrum_", numbers))
  predictions$group <- match(predictions$group, unique(predictions$group))
  model$validation$predictions <- predictions

  model$excluded <- anonymise_excluded(model$excluded)

  batches <- paste("batch", seq_len(NROW(model$validation$batches)))
  if (!is.null(model$validation$batches)) model$validation$batches$batch <- batches
  if (is.factor(model$map$batch)) {
    levels(model$map$batch) <- paste("batch", seq_len(nlevels(model$map$batch)))
  }

  model$settings <- rapply(model$settings, without_metadata, how = "replace")
  model$settings$anonymised <- TRUE
  store_model(model)
}

anonymise_library <- function(library) {
  references <- library$references
  references$group <- match(references$group, unique(references$group))

  library$references <- without_origins(references, paste0("reference_", seq_len(nrow(references))))
  library$excluded <- anonymise_excluded(library$excluded)
  library$settings$anonymised <- TRUE
  library
}

# A reason may quote a path, or a line of the file.
anonymise_excluded <- function(excluded) {
  count <- nrow(excluded)
  excluded$problem <- rep("it was set aside", count)
  without_origins(excluded, paste0("set_aside_", seq_len(count), recycle0 = TRUE))
}

without_origins <- function(table, names) {
  table$name <- names
  for (column in intersect(origin_columns, names(table))) {
    table[[column]] <- rep(NA_character_, nrow(table))
  }
  renumber_rows(table)
}

# A reference for the alignment is kept among the settings.
without_metadata <- function(setting) {
  if (isS4(setting)) setting@metaData <- list()
  setting
}
