# The representation of a matrix: itself.

matrix_representation <- function() {
  dense_representation(
    learn = function(rows, classes, steps, report) NULL,
    samples = function(rows, library) named_table(rows$x),
    features = function(library, table) colnames(table),
    coincide = function(features, others, library) features %in% others,
    shape = function(fitted) {
      if (!is.null(fitted$library)) return(NULL)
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

# A row with no number is empty. Among a handful of columns a constant row can be chance, and is kept.
matrix_records <- function(x) {
  spread_of <- function(row) {
    if (!any(is.finite(row))) return(NA)
    diff(range(replace(row, !is.finite(row), 0)))
  }
  record <- function(name, spread) {
    list(
      name = name,
      meta = list(name = name, fullName = name),
      problem = if (is.na(spread)) {
        "it is empty"
      } else if (!spread && ncol(x) > 5) {
        "it is flat"
      }
    )
  }
  names <- names_or_numbers(rownames(x), "sample_", nrow(x))
  unname(Map(record, names, apply(x, 1, spread_of)))
}
