# Confusion matrices, with the fields that scripts written for caret's expect.

# `predicted` and `truth` are factors with the same levels.
confusion_matrix <- function(predicted, truth) {
  classes <- levels(truth)
  found <- rust_confusion(as_rust_labels(predicted), as_rust_labels(truth))
  measures <- c(
    "Sensitivity" = "sensitivity",
    "Specificity" = "specificity",
    "Pos Pred Value" = "positive_predictive",
    "Neg Pred Value" = "negative_predictive",
    "Precision" = "positive_predictive",
    "Recall" = "sensitivity",
    "F1" = "f1",
    "Prevalence" = "prevalence",
    "Detection Rate" = "detection_rate",
    "Detection Prevalence" = "detection_prevalence",
    "Balanced Accuracy" = "balanced_accuracy"
  )
  rows <- lapply(found$by_class, function(class) unlist(class)[measures])
  by_class <- do.call(rbind, rows)
  dimnames(by_class) <- list(paste("Class:", classes), names(measures))
  is_binary <- length(classes) == 2
  fields <- list(
    positive = if (is_binary) classes[[1]],
    table = as_count_table(found$counts, classes),
    overall = unlist(found$overall),
    byClass = if (is_binary) by_class[1, ] else by_class
  )
  agreement <- c(
    MatthewCorrelation = found$matthews,
    AdjustedRank.Index = found$adjusted_rand
  )
  structure(fields, agreement = agreement, class = "ferrospec_confusion")
}

as_count_table <- function(counts, classes) {
  margins <- list(Prediction = classes, Reference = classes)
  as.table(array(as.integer(counts), dim(counts), margins))
}

# `norm` leaves the `counts` as they are ("none"), or makes them means over the folds ("average") or percentages.
held_out_confusion <- function(counts, folds, norm = "none") {
  entries <- c(
    none = "summed over ",
    average = "on average in each of ",
    overall = "as percentages over "
  )
  divisor <- switch(norm,
    none = 1L,
    average = folds,
    overall = sum(counts) / 100
  )
  extent <- count_of(folds, "fold")
  fields <- list(
    table = if (norm == "none") counts else counts / divisor,
    norm = norm,
    B = folds,
    text = paste0("Held-out predictions, ", entries[[norm]], extent)
  )
  structure(fields, class = "ferrospec_held_out")
}

#' Look at a confusion matrix
#'
#' The `Confusion.Matrix` of [LogReg()], [LogReg_rf_fast()] and [PredictLogReg()] has the fields and methods that
#' scripts use on caret's. That of `LogReg()`, unless it trained a forest, holds counts and no measures.
#'
#' @param x A confusion matrix.
#' @param digits The significant digits to print.
#' @param mode The measures of each class to print: `"everything"`; or without precision, recall and F1 (`"sens_spec"`);
#'   or without sensitivity, specificity and the predictive values (`"prec_recall"`).
#' @param printStats Whether to print the measures.
#' @param what The counts (`"xtabs"`), the `"overall"` measures, or those of the `"classes"`.
#' @param ... For `print()`, arguments of [print.table()].
#'
#' @return `as.table()`: the counts, with a row for each predicted class. `as.matrix()`: what was asked for.
#' @name ferrospec_confusion
#' @family classifiers
#' @examples
#' X <- as.matrix(iris[1:4])
#' colnames(X) <- c(3000, 4000, 5000, 6000)
#' fit <- LogReg_rf_fast(X, colnames(X), iris$Species, num.trees = 50, ncores = 1)
#' as.matrix(fit$Confusion.Matrix, what = "classes")
#' @export
print.ferrospec_confusion <- function(x, digits = 4, ..., mode = "everything",
                                      printStats = TRUE) {
  warn_dots_unprinted(...)
  left_out <- list(
    everything = character(),
    sens_spec = c("Precision", "Recall", "F1"),
    prec_recall = c(
      "Sensitivity", "Specificity", "Pos Pred Value", "Neg Pred Value"
    )
  )
  hidden <- left_out[[check_choice(mode, names(left_out))]]
  cat("Confusion matrix\n\n")
  print(x$table, ...)
  if (!check_flag(printStats)) return(invisible(x))

  cat("\nOverall\n")
  print(noquote(vapply(x$overall, format, character(1), digits = digits)))
  subject <- if (is.null(x$positive)) "Each class" else x$positive
  cat_line("\n", subject, " against the rest")
  measures <- measures_by_class(x)
  is_shown <- !rownames(measures) %in% hidden
  print(measures[is_shown, , drop = FALSE], digits = digits)
  invisible(x)
}

# A row for each measure, and a column for each class or for the positive one.
measures_by_class <- function(confusion) {
  if (is.null(confusion$positive)) {
    measures <- t(confusion$byClass)
    colnames(measures) <- colnames(confusion$table)
  } else {
    measures <- cbind(confusion$byClass)
    colnames(measures) <- confusion$positive
  }
  measures
}

#' @rdname ferrospec_confusion
#' @export
as.matrix.ferrospec_confusion <- function(x,
                                          what = c("xtabs", "overall", "classes"),
                                          ...) {
  warn_dots_unused(...)
  what <- check_choice(what, c("xtabs", "overall", "classes"))
  if (what == "xtabs") {
    return(matrix(x$table, nrow(x$table), dimnames = unname(dimnames(x$table))))
  }
  if (is.null(x$overall)) {
    abort(
      "This matrix of held-out predictions has no measures. ",
      "See the fit's `stats_global`."
    )
  }
  if (what == "overall") as.matrix(x$overall) else measures_by_class(x)
}

#' @rdname ferrospec_confusion
#' @export
as.table.ferrospec_confusion <- function(x, ...) {
  warn_dots_unused(...)
  x$table
}

#' @export
as.matrix.ferrospec_held_out <- as.matrix.ferrospec_confusion

#' @export
as.table.ferrospec_held_out <- as.table.ferrospec_confusion

#' @export
print.ferrospec_held_out <- function(x, digits = 3, ...) {
  warn_dots_unprinted(...)
  cat(x$text, "\n\n", sep = "")
  print(x$table, digits = digits, ...)
  invisible(x)
}
