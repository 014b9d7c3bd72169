# What the folds say of a classifier.

validation_of <- function(study, splits, fits, settings) {
  held <- held_out(study, splits, fits)
  predictions <- held$predictions
  is_right <- predictions$class == predictions$truth
  by_group <- rowsum(cbind(is_right, 1), match(predictions$group, predictions$group)) / settings$repeats
  # A class of one group is unknown to the fold that holds it out, so it tells nothing of known spectra.
  is_known <- table(study$classes[!duplicated(study$groups)])[predictions$truth] > 1
  list(
    predictions = predictions,
    accuracy = mean(is_right),
    interval = rust_accuracy_interval(by_group[, 1], by_group[, 2], settings$seed),
    metrics = class_metrics(predictions$truth, predictions$class),
    probabilities = held$scores,
    threshold = stats::quantile(held$similarity[is_known], 0.05, names = FALSE)
  )
}

# The verdicts of the folds, repeat by repeat in the order of the study.
held_out <- function(study, splits, fits) {
  tests <- lapply(unname(splits), `[[`, "test")
  of_split <- function(part) rep(vapply(unname(splits), `[[`, integer(1), part), lengths(tests))
  in_order <- order(of_split("repeat_id"), unlist(tests))
  rows <- unlist(tests)[in_order]
  verdicts <- lapply(fits, `[[`, "verdict")
  stacked <- function(part) unlist(lapply(verdicts, `[[`, part))[in_order]
  scores <- do.call(rbind, lapply(verdicts, `[[`, "scores"))[in_order, , drop = FALSE]
  colnames(scores) <- levels(study$classes)
  predictions <- data.frame(
    name = record_names(study$records)[rows],
    group = study$groups[rows],
    repeat_id = of_split("repeat_id")[in_order],
    fold = of_split("fold")[in_order],
    truth = study$classes[rows],
    class = from_rust_classes(stacked("class"), levels(study$classes)),
    probability = scores[cbind(seq_along(rows), stacked("class") + 1L)]
  )
  list(predictions = predictions, scores = scores, similarity = stacked("similarity"))
}
