#' Select features by random-forest importance
#'
#' `fast_mda()` ranks the columns by the mean decrease in accuracy of one forest. `fast_cvpvi()` averages that over
#' forests that each leave one fold out. Both then estimate how many columns matter.
#'
#' @details
#' A column's importance is how much a tree's out-of-bag accuracy falls (in a regression, how much its mean squared
#' error rises) when the column is shuffled, averaged over the trees. Useless columns score about 0, as often below as
#' above. So the negative importances and their mirror images show what chance can do, and the share `pi0` of useless
#' columns is estimated against them. The rule is generous: expect some useless columns among those selected.
#'
#' @param X A numeric matrix or data frame with a row for each sample. Values that are not finite count as 0.
#' @param Y The classes, or numbers for a regression.
#' @param k The number of folds.
#' @param ntree The number of trees in a forest.
#' @param nbf The number of noise columns to add, which steady the estimate of `pi0`. They are never selected.
#' @param nthreads The number of threads. If it is not given, `options(ferrospec.threads)` goes before the default.
#' @param folds_parallel With `"FALSE"` the threads work on one fold at a time, which takes less memory. With `"auto"`
#'   and `"TRUE"` they are shared among the folds. The result is the same.
#' @param mtry The number of columns tried at each split: by default their square root, or a third in a regression.
#' @param sample_fraction The size of a tree's bootstrap sample, as a share of the rows.
#' @param min_node_size A node with no more rows than this is not split.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list with [print, summary and plot methods][ferrospec_selection]:
#'   `nb_to_sel`, the number of columns selected; their names `sel_moz` and importances `imp_sel`, from
#'   the highest down; every column's importance; and `pi0`. From `fast_mda()` those importances are the vector
#'   `all_imp`. From `fast_cvpvi()` they are the matrices `fold_varim`, with a column for each fold, and `cv_varim`,
#'   their mean.
#' @references Janitza S, Celik E, Boulesteix A-L (2018). A computationally fast variable importance test for random
#'   forests for high-dimensional data. *Advances in Data Analysis and Classification* 12, 885-915.
#' @family feature selectors
#' @examples
#' set.seed(1)
#' X <- cbind(iris[1:4], noise = matrix(rnorm(150 * 20), 150))
#' fast_mda(X, iris$Species, nthreads = 1)$imp_sel
#' head(fast_cvpvi(X, iris$Species, k = 3, nthreads = 1)$fold_varim)
#' @export
fast_mda <- function(X, Y, ntree = 1000, nbf = 0,
                     nthreads = max(1L, parallel::detectCores() - 1L),
                     mtry = NULL, sample_fraction = 1, min_node_size = 1L,
                     seed = 123) {
  check_supplied()
  x <- check_matrix(X)
  trees <- check_trees(ntree)
  mtry <- check_mtry(mtry, ncol(x))
  growth <- growth_options(trees, mtry, sample_fraction, min_node_size)
  select_by_importance(
    x,
    check_response(Y, nrow(x)),
    growth,
    nbf,
    check_seed(seed),
    check_threads(nthreads)
  )
}

#' @rdname fast_mda
#' @export
fast_cvpvi <- function(X, Y, k = 5, ntree = 500, nbf = 0,
                       nthreads = max(1L, parallel::detectCores() - 1L),
                       folds_parallel = c("auto", "TRUE", "FALSE"), mtry = NULL,
                       sample_fraction = 1, min_node_size = 1L, seed = 123) {
  check_supplied()
  x <- check_matrix(X)
  trees <- check_trees(ntree)
  mtry <- check_mtry(mtry, ncol(x))
  growth <- growth_options(trees, mtry, sample_fraction, min_node_size)
  select_by_importance(
    x,
    check_response(Y, nrow(x)),
    growth,
    nbf,
    check_seed(seed),
    check_threads(nthreads),
    folds = check_count(k, min = 2),
    parallel_folds = check_folds_parallel(folds_parallel)
  )
}

growth_options <- function(trees, mtry = NULL, sample_fraction = 1,
                           min_node_size = 1L, sampling = "no") {
  list(
    trees = trees,
    mtry = mtry,
    sample_fraction = check_number(sample_fraction, above = 0, max = 1),
    min_node_size = check_count(min_node_size),
    sampling = sampling
  )
}

# Numbers for a regression, and otherwise labels.
check_response <- function(Y, count) {
  if (!is.numeric(Y)) return(as_rust_labels(check_labels(Y, count)))
  if (length(Y) != count) {
    abort(
      "`Y` has ", count_of(length(Y), "value"), " for ",
      count_of(count, "sample"), "."
    )
  }
  is_usable <- !is.na(Y) & abs(Y) < 1e100
  if (!all(is_usable)) {
    abort(
      "`Y` must be finite and below 1e100, but sample ", which(!is_usable)[[1]],
      " has ", Y[!is_usable][[1]], "."
    )
  }
  if (all(Y == Y[[1]])) abort("`Y` must vary, but is always ", Y[[1]], ".")
  as.double(Y)
}

select_by_importance <- function(x, response, growth, nbf, seed, threads,
                                 folds = NULL, parallel_folds = TRUE) {
  options <- list(
    growth = growth,
    false_features = check_count(nbf, min = 0),
    folds = folds,
    parallel_folds = parallel_folds,
    seed = seed
  )
  job <- new_job("Growing forests", threads)
  found <- rust_select_by_importance(x, response, options, job)
  names <- column_names(x)
  importance <- stats::setNames(found$importance, names)
  selected <- importance[found$selected + 1L]
  fields <- list(
    nb_to_sel = length(selected),
    sel_moz = names(selected),
    imp_sel = selected
  )
  if (is.null(folds)) {
    method <- "mda"
    fields$all_imp <- importance
  } else {
    method <- "cvp"
    by_fold <- found$by_fold
    dimnames(by_fold) <- list(names, paste0(seq_len(ncol(by_fold)), "-fold"))
    fields$fold_varim <- by_fold
    fields$cv_varim <- cbind(CV_PerVarImp = importance)
  }
  fields$pi0 <- found$pi0
  new_selection(fields, method, ncol(x), importance, "Permutation importance")
}
