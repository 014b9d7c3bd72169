# What the folds say of a classifier.

# `held` is what held_out() returns.
validation_of <- function(held, repeats) {
  similarity <- held$similarity[held$is_known]
  threshold <- stats::quantile(similarity, least_typicality, names = FALSE)
  c(
    judge_predictions(held$predictions, repeats),
    list(probabilities = held$scores, threshold = threshold)
  )
}

judge_predictions <- function(predictions, repeats = 1) {
  list(
    predictions = predictions,
    accuracy = mean(predictions$class == predictions$truth),
    interval = accuracy_interval(predictions, repeats),
    metrics = class_metrics(predictions$truth, predictions$class)
  )
}

# Neither replicates nor repeats are new evidence.
accuracy_interval <- function(predictions, repeats) {
  is_right <- predictions$class == predictions$truth
  group <- match(predictions$group, predictions$group)
  by_group <- rowsum(cbind(is_right, 1), group) / repeats
  design <- if (is.null(predictions$fold)) "one_model" else "folds"
  rust_accuracy_interval(by_group[, 1], by_group[, 2], design)
}

# How like their classes the held-out spectra were, for the typicality of new ones.
learn_typical <- function(held) {
  known <- held$predictions[held$is_known, ]
  given <- given_classes(
    as.integer(known$class) - 1L,
    levels(known$class),
    match(known$group, known$group) - 1L
  )
  rust_learn_typical(held$likeness[held$is_known, , drop = FALSE], given)
}

# A row for each training spectrum.
first_repeat <- function(model) {
  utils::head(model$validation$predictions, length(model$fitted$classes))
}

# The verdicts of the folds, repeat by repeat in the order of the study.
held_out <- function(study, splits, fits) {
  tests <- lapply(unname(splits), `[[`, "test")
  of_split <- function(part) {
    rep(vapply(unname(splits), `[[`, integer(1), part), lengths(tests))
  }
  in_order <- order(of_split("repeat_id"), unlist(tests))
  rows <- unlist(tests)[in_order]
  verdicts <- lapply(fits, `[[`, "verdict")
  stacked <- function(part) unlist(lapply(verdicts, `[[`, part))[in_order]
  stacked_rows <- function(part) {
    do.call(rbind, lapply(verdicts, `[[`, part))[in_order, , drop = FALSE]
  }
  scores <- stacked_rows("scores")
  colnames(scores) <- levels(study$classes)
  predictions <- data.frame(
    name = record_names(study$records)[rows],
    group = study$groups[rows],
    repeat_id = of_split("repeat_id")[in_order],
    fold = of_split("fold")[in_order],
    truth = study$classes[rows],
    class = from_rust_classes(stacked("class"), levels(study$classes)),
    probability = scores[cbind(seq_along(rows), stacked("class") + 1L)],
    study$origins[rows, ],
    row.names = NULL
  )
  list(
    predictions = predictions,
    scores = scores,
    similarity = stacked("similarity"),
    likeness = stacked_rows("likeness"),
    # A class of one group is unknown to the fold that holds it out, so it tells nothing of known spectra.
    is_known = as.vector(groups_per_class(study)[predictions$truth] > 1)
  )
}
