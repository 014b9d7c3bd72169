# The result of feature elimination, with the fields that scripts written for caret's expect.

shape_elimination <- function(found, method, names, settings) {
  scores <- score_columns(found$scores, c("Accuracy", "Kappa"))
  kept <- sequence(found$sizes)
  stack <- function(field) unlist(lapply(found$rankings, function(ranking) ranking[[field]][kept]))
  variables <- list(
    Overall = stack("importance"),
    var = names[stack("columns") + 1L],
    Variables = rep(rep(found$sizes, found$sizes), length(found$rankings)),
    Resample = rep(fold_names(found), each = length(kept))
  )
  overall <- stats::setNames(found$overall$importance, names[found$overall$columns + 1L])
  result <- list(
    results = data.frame(Variables = found$sizes, if (settings$pooled) scores[1:2] else scores),
    variables = list2DF(variables),
    optsize = found$best_size,
    bestSubset = found$best_size,
    optVariables = names(overall)[seq_len(found$best_size)],
    metric = settings$score
  )
  fields <- list(result = structure(result, class = "ferrospec_rfe"), sel_moz = sort(names[found$selected + 1L]))
  new_selection(fields, method, length(names), overall, "Mean importance over the folds")
}

#' @export
summary.ferrospec_rfe <- function(object, ...) {
  data.frame(object$results, Selected = ifelse(object$results$Variables == object$optsize, "*", ""))
}

#' @export
print.ferrospec_rfe <- function(x, digits = 4, ...) {
  cat("Feature elimination, scored by ", x$metric, " on held-out rows\n\n", sep = "")
  print(summary(x), digits = digits, row.names = FALSE, ...)
  cat("\nThe best ", x$optsize, ": ", enumerate(x$optVariables, most = 5), "\n", sep = "")
  invisible(x)
}

#' @export
plot.ferrospec_rfe <- function(x, ...) {
  warn_dots_unused(...)
  plot_by_size(x$results$Variables, x$results[[x$metric]], x$optsize, paste(x$metric, "on held-out rows"))
}
