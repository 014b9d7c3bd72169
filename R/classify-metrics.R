#' Measures of a diagnosis, class by class
#'
#' Judges each class against all the others together.
#'
#' @param truth,predicted The true and the predicted class of each sample.
#'
#' @return A data frame of `Class`, `accuracy`, Matthews' correlation `mcc`, `sensitivity`, `specificity`, and the
#'   positive and negative predictive values `ppv` and `npv`. The classes of `truth` come first, and then any that are
#'   only predicted. A ratio of 0 to 0 is `NaN`, but `mcc` is then 0.
#' @family infrared functions
#' @examples
#' class_metrics(truth = c("ill", "ill", "well", "well"), predicted = c("ill", "ill", "ill", "well"))
#' @export
class_metrics <- function(truth, predicted) {
  check_supplied()
  truth <- as_classes(truth, "truth")
  check_labels(predicted, length(truth), min_classes = 1)
  classes <- union(levels(truth), levels(as_classes(predicted, "predicted")))
  found <- rust_confusion(
    as_rust_labels(factor(predicted, classes)),
    as_rust_labels(factor(truth, classes))
  )
  data.frame(Class = classes, tabulate_diagnostics(found$diagnostics))
}

tabulate_diagnostics <- function(by_class) {
  values <- do.call(rbind, lapply(by_class, unlist))
  replace(values, is.na(values), NaN)
}
