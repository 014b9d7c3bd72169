# The markers of a classifier.

# Each fold has bins of its own, so the representation says which features are the same.
tabulate_markers <- function(final, folds) {
  form <- representation(final$fitted$representation)
  was_chosen <- function(fold) form$coincide(final$chosen, fold$chosen, final$fitted$library)
  markers <- list(
    feature = final$chosen,
    importance = final$importance,
    stability = Reduce(`+`, lapply(folds, was_chosen)) / length(folds)
  )
  list2DF(lapply(markers, `[`, order(-markers$importance, na.last = NA)))
}
