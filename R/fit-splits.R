# A split says which rows one fit trains on and which it predicts. It is a list
# of `train`, `test`, its `role`, its `seed` and its `number` among all.

# By name: each fold of each repeat, the final model, which holds nothing out,
# and the batches.
plan_splits <- function(study, resampling) {
  seed <- resampling$seed
  final <- list(
    role = "final",
    test = integer(),
    train = seq_along(study$groups)
  )
  splits <- c(
    fold_splits(study, resampling$folds, resampling$repeats, seed),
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
  strata <- as_rust_strata(in_groups(study$strata, study$groups))
  held_out <- rust_folds(strata, list(folds = folds, repeats = repeats), seed)
  fold <- rep(seq_len(folds), repeats)
  repeat_id <- rep(seq_len(repeats), each = folds)
  as_split <- function(test, fold, repeat_id) {
    train <- setdiff(seq_along(study$groups), test + 1L)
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

# How many groups each stratum has.
count_groups <- function(strata, groups) {
  c(table(strata[!duplicated(data.frame(groups, strata))]))
}
