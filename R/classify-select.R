#' Select the masses that tell classes apart
#'
#' @param X A numeric matrix or data frame with a row for each spectrum. Values that are not finite count as 0.
#' @param Y The class of each row.
#' @param MethodSelection `"mda"` runs [fast_mda()], and `"cvp"` runs [fast_cvpvi()].
#' @param Sampling How classes are balanced: `"no"`, `"up"`, `"down"` or `"smote"`.
#' @param NumberCV The number of folds; 5 by default.
#' @param Ntree The number of trees in a forest.
#' @param ncores The number of threads; 0 for half the cores.
#' @inheritParams fast_mda
#' @return The result of [fast_mda()] or [fast_cvpvi()].
#' @family feature selectors
#' @examples
#' SelectionVar(iris[1:4], iris$Species, "mda")$sel_moz
#' @export
SelectionVar <- function(X, Y, MethodSelection = c("RFERF", "RFEGlmnet", "VSURF", "sPLSDA", "mda", "cvp", "boruta"),
                         MethodValidation = c("cv", "repeatedcv", "LOOCV"),
                         PreProcessing = c("center", "scale", "nzv", "corr"), Metric = c("Kappa", "Accuracy"),
                         Sampling = c("no", "up", "down", "smote"), NumberCV = NULL, RepeatsCV = NULL, Sizes,
                         Ntree = 1000, ncores = 2, threshold = 0.01, ncomp.max = 10, nbf = 0) {
  x <- check_matrix(X)
  labels <- check_labels(Y, nrow(x))
  method <- check_choice(MethodSelection, c("mda", "cvp"))
  growth <- growth_options(check_trees(Ntree), sampling = check_choice(Sampling, sampling_methods))
  folds <- if (is.null(NumberCV)) 5L else check_count(NumberCV, min = 2)
  threads <- if (check_count(ncores, min = 0) == 0) max(1L, parallel::detectCores() %/% 2L, na.rm = TRUE) else ncores
  select_by_importance(x, as_rust_labels(labels), growth, nbf, 123, threads, folds = if (method == "cvp") folds)
}
