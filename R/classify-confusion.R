# Confusion matrices, with the fields that scripts written for caret's expect.

# `predicted` and `truth` are factors with the same levels.
confusion_matrix <- function(predicted, truth) {
  classes <- levels(truth)
  found <- rust_confusion(as_rust_labels(predicted), as_rust_labels(truth))
  measures <- c(
    "Sensitivity" = "sensitivity", "Specificity" = "specificity", "Pos Pred Value" = "positive_predictive",
    "Neg Pred Value" = "negative_predictive", "Precision" = "positive_predictive", "Recall" = "sensitivity",
    "F1" = "f1", "Prevalence" = "prevalence", "Detection Rate" = "detection_rate",
    "Detection Prevalence" = "detection_prevalence", "Balanced Accuracy" = "balanced_accuracy"
  )
  by_class <- do.call(rbind, lapply(found$by_class, function(class) unlist(class)[measures]))
  dimnames(by_class) <- list(paste("Class:", classes), names(measures))
  is_binary <- length(classes) == 2
  structure(
    list(
      positive = if (is_binary) classes[[1]],
      table = as_count_table(found$counts, classes),
      overall = unlist(found$overall),
      byClass = if (is_binary) by_class[1, ] else by_class
    ),
    class = "ferrospec_confusion"
  )
}

as_count_table <- function(counts, classes) {
  as.table(array(as.integer(counts), dim(counts), list(Prediction = classes, Reference = classes)))
}

held_out_confusion <- function(counts, classes, folds) {
  text <- paste0("Held-out predictions, summed over ", count_of(folds, "fold"))
  structure(
    list(table = as_count_table(counts, classes), norm = "none", B = folds, text = text),
    class = "ferrospec_held_out"
  )
}

#' @export
print.ferrospec_confusion <- function(x, digits = 4, ...) {
  cat("Confusion matrix\n\n")
  print(x$table, ...)
  cat("\nOverall\n")
  print(noquote(vapply(x$overall, format, character(1), digits = digits)))
  cat("\n", if (is.null(x$positive)) "Each class" else x$positive, " against the rest\n", sep = "")
  print(if (is.matrix(x$byClass)) t(x$byClass) else x$byClass, digits = digits)
  invisible(x)
}

#' @export
print.ferrospec_held_out <- function(x, ...) {
  cat(x$text, "\n\n", sep = "")
  print(x$table, ...)
  invisible(x)
}
