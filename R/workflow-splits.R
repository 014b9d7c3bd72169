# A split says which rows one fit trains on and which it predicts. It is a list of `train`, `test`, its `role`, its
# `seed` and its `number` among all.

# By name: each fold of each repeat, the final model, which holds nothing out, and the batches.
plan_splits <- function(study, folds, repeats, seed) {
  final <- list(
    role = "final",
    test = integer(),
    train = seq_along(study$classes)
  )
  splits <- c(
    fold_splits(study, folds, repeats, seed),
    list("the final model" = final),
    batch_splits(study)
  )
  seeds <- with_seed(
    seed %% .Machine$integer.max,
    sample.int(.Machine$integer.max, length(splits))
  )
  complete <- function(split, seed, number) {
    c(split, seed = seed, number = number)
  }
  Map(complete, splits, seeds, seq_along(splits))
}

split_roles <- function(splits) {
  vapply(splits, `[[`, character(1), "role", USE.NAMES = FALSE)
}

fold_splits <- function(study, folds, repeats, seed) {
  labels <- as_rust_labels(in_groups(study$classes, study$groups))
  held_out <- rust_folds(labels, list(folds = folds, repeats = repeats), seed)
  fold <- rep(seq_len(folds), repeats)
  repeat_id <- rep(seq_len(repeats), each = folds)
  as_split <- function(test, fold, repeat_id) {
    train <- setdiff(seq_along(study$classes), test + 1L)
    list(
      role = "fold",
      test = test + 1L,
      train = train,
      fold = fold,
      repeat_id = repeat_id
    )
  }
  splits <- Map(as_split, held_out, fold, repeat_id)
  stats::setNames(splits, sprintf("fold %d of repeat %d", fold, repeat_id))
}

groups_per_class <- function(study) {
  table(study$classes[!duplicated(data.frame(study$groups, study$classes))])
}

usable_folds <- function(study, folds) {
  sizes <- groups_per_class(study)
  if (all(sizes < 2)) {
    abort(
      "No class has two groups, so nothing can be held out to validate the classifier."
    )
  }
  if (any(sizes < 2)) {
    warn(
      "These classes have one group and cannot be validated, ",
      "so their spectra count as errors: ",
      enumerate(names(sizes)[sizes < 2]), "."
    )
  }
  smallest <- which(sizes == min(sizes[sizes >= 2]))[[1]]
  if (sizes[[smallest]] >= folds) return(folds)
  message(
    "Using ", sizes[[smallest]], " folds, since ",
    enumerate(names(sizes)[[smallest]]), " has only that many groups."
  )
  sizes[[smallest]]
}
