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
    fold_splits(study, resampling),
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

fold_splits <- function(study, resampling) {
  repeats <- resampling$repeats
  if (is.null(study$folds)) {
    strata <- as_rust_strata(in_groups(fold_strata(study), study$groups))
    sizes <- resampling[c("folds", "repeats")]
    tests <- lapply(rust_folds(strata, sizes, resampling$seed), `+`, 1L)
    fold <- rep(seq_len(resampling$folds), repeats)
  } else {
    tests <- split(seq_along(study$folds), study$folds)
    fold <- as.integer(names(tests))
  }

  repeat_id <- rep(seq_len(repeats), each = resampling$folds)
  splits <- Map(fold_split, tests, fold, repeat_id, length(study$groups))
  stats::setNames(splits, sprintf("fold %d of repeat %d", fold, repeat_id))
}

# The rows that a model grows by are shared out on their own.
fold_strata <- function(study) {
  if (is.null(study$is_new)) return(study$strata)

  own <- nlevels(study$strata) + as.integer(peer_strata(study$target))
  factor(ifelse(study$is_new, own, as.integer(study$strata)))
}

fold_split <- function(test, fold, repeat_id, count) {
  list(
    role = "fold",
    test = test,
    train = setdiff(seq_len(count), test),
    fold = fold,
    repeat_id = repeat_id
  )
}

# How many groups each stratum has.
count_groups <- function(strata, groups) {
  unit <- as.double(match(groups, groups)) * nlevels(strata) + as.double(strata)
  c(table(strata[!duplicated(unit)]))
}
