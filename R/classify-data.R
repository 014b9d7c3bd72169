# The options that the selectors and learners share.

sampling_methods <- c("no", "up", "down", "smote")

# Older scripts give NULL for none.
check_sampling <- function(Sampling) {
  if (is.null(Sampling)) "no" else check_choice(Sampling, sampling_methods)
}

check_trees <- function(x, name = deparse(substitute(x))) {
  check_count(x, max = 1e7, name = name)
}

check_mtry <- function(mtry, columns) {
  if (!is.null(mtry)) check_count(mtry, max = columns)
}

# The manual spells the logical values as text; both forms work.
check_folds_parallel <- function(folds_parallel) {
  if (isTRUE(folds_parallel) || isFALSE(folds_parallel)) return(folds_parallel)
  check_choice(folds_parallel, c("auto", "TRUE", "FALSE")) != "FALSE"
}
