# From the scores of classes to the tables that users get.

class_calls <- function(verdict, classes) {
  chosen <- cbind(seq_along(verdict$best), verdict$best + 1L)
  data.frame(
    class = from_rust_classes(verdict$best, levels(classes)),
    probability = verdict$scores[chosen]
  )
}

no_class_verdict <- function(classes) {
  list(best = integer(), scores = matrix(0, 0, nlevels(classes)))
}

tabulate_classes <- function(fitted, verdict, about) {
  scores <- verdict$scores
  dimnames(scores) <- list(NULL, paste0("prob_", levels(fitted$target)))

  data.frame(
    about["name"],
    class_calls(verdict, fitted$target),
    about[c("similarity", "in_library", "problem")],
    scores,
    about["typicality"],
    check.names = FALSE
  )
}

probabilities_in <- function(table) {
  classes <- levels(table$class)
  probabilities <- as.matrix(table[paste0("prob_", classes)])
  dimnames(probabilities) <- list(NULL, classes)
  probabilities
}

pool_classes <- function(table, groups) {
  found <- rust_consensus(
    probabilities_in(table),
    cbind(table$similarity, table$typicality),
    as_rust_labels(groups)
  )
  list(
    best = found$verdict$class,
    scores = found$verdict$scores,
    similarity = found$measures[, 1],
    typicality = found$measures[, 2],
    agreement = found$agreement
  )
}

doubt_classes <- function(verdict, trust, fitted) {
  verdict$scores <- rust_temper(verdict$scores, trust)
  verdict
}
