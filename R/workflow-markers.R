# The markers of a classifier.

# Without a selection, a fold's choice is this many of its most important features.
leading_features <- 20

# What a fit chose, for the stability of the final model's markers.
features_chosen <- function(fit, importance, selector) {
  if (selector$method != "none") return(fit$selected)
  ranked <- order(-importance, na.last = NA)
  useful <- ranked[importance[ranked] > 0]
  fit$selected[sort(utils::head(useful, leading_features))]
}

# A row for each selected feature. All features are tested, since the selection has seen the same data.
weigh_markers <- function(fit, importance, classes, report) {
  job <- new_job(report)
  tested <- rust_significance(fit$table, as_rust_labels(classes), job)
  columns <- fit$fitted$columns
  list(
    feature = fit$selected,
    importance = importance,
    q_value = tested$q_value[columns],
    higher_in = from_rust_classes(tested$higher_in[columns], levels(classes))
  )
}

# Each fold has bins of its own, so the representation says which features are the same.
tabulate_markers <- function(final, folds) {
  markers <- final$markers
  form <- representation(final$fitted$representation)
  was_chosen <- function(fold) {
    form$coincide(markers$feature, fold$chosen, final$fitted$library)
  }
  markers$stability <- Reduce(`+`, lapply(folds, was_chosen)) / length(folds)
  columns <- c("feature", "importance", "stability", "q_value", "higher_in")
  frame_of_rows(markers[columns], order(-markers$importance, na.last = NA))
}

feature_labels <- function(features) {
  if (!is.numeric(features)) return(make.unique(short_masses(features)))
  make.unique(as.character(signif(features, 6)))
}
