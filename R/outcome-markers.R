# The markers of a model.

# Each fold has bins of its own, so the representation says which features are
# the same.
tabulate_markers <- function(final, folds) {
  markers <- final$markers
  form <- representation(final$fitted$representation)
  was_chosen <- function(fold) {
    form$coincide(markers$feature, fold$chosen, final$fitted$blueprint)
  }
  markers$stability <- Reduce(`+`, lapply(folds, was_chosen)) / length(folds)
  columns <- union(c("feature", "importance", "stability"), names(markers))
  frame_of_rows(markers[columns], order(-markers$importance, na.last = NA))
}

feature_labels <- function(features) {
  if (!is.numeric(features)) return(make.unique(short_masses(features)))
  make.unique(number_names(signif(features, 6)))
}

# NA if the model is from before markers were tested.
has_significant_marker <- function(markers) {
  if (is.null(markers$q_value)) NA else any(markers$q_value < 0.05)
}

describe_significance <- function(model) {
  markers <- model$markers
  is_any <- has_significant_marker(markers)
  if (is.na(is_any)) {
    return("These markers were not tested. Train the classifier again to test them.")
  }
  if (!is_any) {
    return("No marker is significant at a false discovery rate of 5%, so any of them may be chance.")
  }
  paste0(
    "Of ", count_of(nrow(markers), "feature"), ", ",
    plain(sum(markers$q_value < 0.05)),
    " ", model_outcome(model)$words[["significant"]],
    " at a false discovery rate ",
    "(q value) below 5%, with each group counted once."
  )
}

# The `title` of a model's measure of importance, and its `meaning`.
describe_importance <- function(model) {
  if (is.null(learner(model$settings$kind)$importance)) {
    words <- model_outcome(model)$words
    return(list(title = words[["contrast"]], meaning = words[["contrasted"]]))
  }
  list(
    title = "Gini importance",
    meaning = "how much a feature's splits purify the classes in a random forest"
  )
}
