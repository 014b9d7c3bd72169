# The result of feature elimination, with the fields that scripts written for caret's expect.

shape_elimination <- function(found, method, names, classes, settings) {
  scores <- score_columns(found$scores, usual_scores)
  kept <- sequence(found$sizes)
  stack <- function(field) {
    unlist(lapply(found$rankings, function(ranking) ranking[[field]][kept]))
  }
  variables <- list(
    Overall = stack("importance"),
    var = names[stack("columns") + 1L],
    Variables = rep(rep(found$sizes, found$sizes), length(found$rankings)),
    Resample = rep(fold_names(found$splits), each = length(kept))
  )
  overall <- found$overall$importance
  names(overall) <- names[found$overall$columns + 1L]
  if (settings$pooled) scores <- scores[1:2]
  result <- list(
    results = data.frame(Variables = found$sizes, scores),
    variables = list2DF(variables),
    optsize = found$best_size,
    bestSubset = found$best_size,
    optVariables = names(overall)[seq_len(found$best_size)],
    metric = settings$score
  )
  best <- found$scores[[match(found$best_size, found$sizes)]]
  names(best) <- usual_scores
  result <- c(result, resampling_fields(found, best, classes, settings$pooled))
  fields <- list(
    result = structure(result, class = "ferrospec_rfe"),
    sel_moz = sort(names[found$selected + 1L])
  )
  measure <- "Mean importance over the folds"
  new_selection(fields, method, length(names), overall, measure)
}

#' @export
summary.ferrospec_rfe <- function(object, ...) {
  warn_dots_unused(...)
  is_chosen <- object$results$Variables == object$optsize
  data.frame(object$results, Selected = ifelse(is_chosen, "*", ""))
}

#' @export
print.ferrospec_rfe <- function(x, digits = 4, ...) {
  warn_dots_unprinted(...)
  cat_line("Feature elimination, scored by ", x$metric, " on held-out rows\n")
  print(summary(x), digits = digits, row.names = FALSE, ...)
  cat_line("\nThe best ", x$optsize, ": ", enumerate(x$optVariables, most = 5))
  invisible(x)
}

#' @rdname ferrospec_selection
#' @param metric For the `result` of RFE, `"Accuracy"` or `"Kappa"`.
#' @param type For the same, any of a grid (`"g"`), points (`"p"`), lines (`"l"`) and both (`"o"` or `"b"`).
#' @export
plot.ferrospec_rfe <- function(x, metric = x$metric, type = c("g", "o"), ...) {
  warn_dots_unused(...)
  metric <- check_choice(metric, usual_scores)
  if (!is.character(type) || !length(type)) {
    abort_argument("type", "one or more letters", type)
  }
  parts <- check_each_choice(type, c("g", "p", "l", "o", "b"), "type")
  label <- paste(metric, "on held-out rows")
  plot_by_size(x$results$Variables, x$results[[metric]], x$optsize, label, parts)
}

#' @export
predict.ferrospec_rfe <- function(object, ...) {
  abort(
    "Feature elimination keeps no model. ",
    "Train one on its `optVariables` with LogReg()."
  )
}
