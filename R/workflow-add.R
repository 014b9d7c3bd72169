#' Teach a model another site, instrument, season or class
#'
#' A model often does far worse in the next laboratory than at home. A few
#' labelled spectra from there, such as three of each class or ten for a
#' quantity, usually mend much of that. This trains the model again on its old
#' spectra and the new ones, with its own settings and without the old files,
#' and says what the new ones gained.
#'
#' The new spectra are processed as for a prediction, so they must cover the
#' model's range. They may bring new classes, and their peaks get bins. They
#' count as a batch of their own, and are spread over the folds. A rule of
#' [set_thresholds()] is set anew for the same rates, on all held-out spectra.
#'
#' A model of more than 3,000 spectra, or 1,500 with `kind = "pls"`, keeps only
#' some of them, and must be trained anew from the files.
#'
#' There is no correction without labels. Centring each batch, ComBat and CORAL
#' each do harm on some real study, above all where a batch is mostly one class.
#'
#' @section Libraries:
#' A library takes the new spectra as further references, and names those that
#' look wrong. Up to 2,000 references it learns its scores anew each time, and a
#' larger one whenever it has grown by a quarter. In between, only the new
#' references are measured and searched for. The axis stays that of the first
#' references.
#'
#' @param model The result of [train_classifier()], [train_regression()] or
#'   [build_library()].
#' @param parents For a library, as in [build_library()].
#' @param x The new spectra, in the form that the model was trained on.
#' @param labels,groups,label_column Their classes or values, and what they are
#'   replicates of, given as in [train_classifier()]. One string that names
#'   no column is the class of all. A group that the model
#'   already has is taken for the same sample.
#'
#' @return The larger library, or the new model, validated on all its spectra.
#' Its field `added` has the accuracy, or the error, on the new spectra: of the
#' old model as `before`, and of the new one with each group held out as
#' `after`, with its 95% `interval`. It also counts those `spectra` and their
#' `groups`.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' is_new <- simulated$labels == "C"
#' model <- train_classifier(
#'   simulated$spectra[!is_new], simulated$labels[!is_new],
#'   kind = "auto", seed = 1
#' )
#' add_spectra(model, simulated$spectra[is_new], simulated$labels[is_new])
#' @export
add_spectra <- function(model, x, labels, groups = NULL, label_column = NULL,
                        parents = NULL) {
  check_supplied()
  given <- list(labels = labels, groups = groups, column = label_column)
  if (is_library(model)) {
    annotations <- open_additions(c(given, list(parents = parents)))
    return(grow_library(open_library(model, "model"), x, annotations))
  }

  if (!is.null(parents)) warn_unused("parents", "only a library has them")
  model <- open_model(model, "model")
  outcome <- model_outcome(model)
  check_can_grow(model)

  names(given)[[1]] <- outcome$target_argument
  new <- predict_samples(model, x, open_additions(given), keeps = TRUE)
  warn_of_other_unit(new$about_target$unit, model$settings$unit)

  study <- grown_study(model, new, outcome)
  note_new_classes(setdiff(levels(study$target), levels(model$fitted$target)))
  resampling <- model$settings[c("folds", "repeats", "seed")]
  resampling$folds <- outcome$folds(study, max(resampling$folds, 5L))

  grown <- validate_model(study, NULL, method_of(model), resampling, outcome)
  changed <- c(resampling, grown$settings[names(grown$settings) %in% names(model$settings)])
  grown$settings <- utils::modifyList(model$settings, c(changed, list(anonymised = NULL)))
  grown$added <- judge_addition(grown, new, study$is_new, outcome)
  store_model(with_rule_again(grown, model$rule))
}

# What is added is often of one class, which one string can then name.
open_additions <- function(given) {
  annotations <- do.call(open_annotations, given)
  for (name in intersect(names(annotations), c("labels", "parents"))) {
    annotations[[name]]$may_be_value <- TRUE
  }
  annotations
}

note_new_classes <- function(classes) {
  if (length(classes)) message("New to the model: ", enumerate(classes), ".")
}

with_rule_again <- function(model, rule) {
  if (is.null(rule)) return(model)

  tryCatch(
    {
      model <- with_rule(model, rule$positive, rule$wanted)
      message("The rule was set anew, on the old and the new spectra together.")
      model
    },
    ferrospec_error_input = function(error) {
      warn("The new model has no rule. ", conditionMessage(error))
      model
    }
  )
}
