# The selection of features within one fit.

# A selection that keeps nothing gives way to this many of its best features.
fallback_features <- 20

# These rely on folds alone, which keep a group together. The others have tests
# or out-of-bag samples, to which replicates would be independent evidence, so
# they get the mean of each group.
judged_by_folds <- c("RFEGlmnet", "sPLSDA")

select_columns <- function(x, target, selector, sampling) {
  if (selector$method == "none" || length(unique(target)) < 2) {
    return(list(columns = seq_len(ncol(x)), fell_back = FALSE))
  }
  groups <- attr(target, "ferrospec_groups")
  if (!selector$method %in% judged_by_folds && anyDuplicated(groups)) {
    pooled <- rust_pool_replicates(x, as_rust_labels(target))
    x <- pooled$x
    first_rows <- pooled$first_rows + 1L
    target <- in_groups(target[first_rows], groups[first_rows])
  }
  colnames(x) <- seq_len(ncol(x))
  # To a test, a copy would be new evidence.
  defaults <- list(Sampling = if (selector$is_test) "no" else sampling)
  if (!selector$is_test) defaults$ncores <- thread_count()
  if ("Sizes" %in% selector_arguments[[selector$method]]) {
    defaults$Sizes <- unique(pmin(5 * 2^(0:4), ncol(x)))
  }
  if (selector$method == "sPLSDA") defaults$PreProcessing <- "scale"
  arguments <- utils::modifyList(defaults, selector$arguments, keep.null = TRUE)
  select <- if (selector$is_test) SelectionVarStat else SelectionVar
  selection <- do.call(select, c(list(x, target, selector$method), arguments))
  chosen <- selection$sel_moz
  fell_back <- !length(chosen)
  if (fell_back) {
    scores <- attr(selection, "about")$scores
    best <- names(sort(scores, decreasing = TRUE, na.last = TRUE))
    chosen <- utils::head(best, fallback_features)
  }
  list(columns = sort(as.integer(chosen)), fell_back = fell_back)
}

# Says in how many fits the selection kept nothing.
note_fallbacks <- function(fits) {
  fell_back <- vapply(fits, `[[`, logical(1), "fell_back")
  if (!any(fell_back)) return(invisible())

  message(
    "The selection kept nothing in ", sum(fell_back), " of ", length(fits),
    " fits, which used its best features."
  )
}

# Without a selection, a fold's choice is this many of its most important
# features.
leading_features <- 20

# What a fit chose, for the stability of the final model's markers.
features_chosen <- function(fit, importance, selector) {
  if (selector$method != "none") return(fit$selected)
  ranked <- order(-importance, na.last = NA)
  useful <- ranked[importance[ranked] > 0]
  fit$selected[sort(utils::head(useful, leading_features))]
}
