# The representation of a matrix: itself.

matrix_representation <- function() {
  dense_representation(
    learn = function(rows, strata, steps, report) NULL,
    samples = function(rows, blueprint) named_table(rows$x),
    features = function(blueprint, table) colnames(table),
    coincide = function(features, others, blueprint) features %in% others,
    shape = function(fitted) {
      if (!is.null(fitted$blueprint)) return(NULL)
      if (ncol(fitted$known) == length(fitted$features)) dim(fitted$known)
    },
    describe = function(fitted) count_of(length(fitted$features), "column"),
    is_continuous = FALSE
  )
}

# A missing value is an absent peak, as in every learner.
named_table <- function(x) {
  x <- replace_missing(x)
  dimnames(x) <- list(NULL, make.unique(column_names(x)))
  x
}

replace_missing <- function(x) {
  if (is.null(rust_first_not_finite(x))) x else replace(x, !is.finite(x), 0)
}
