# A matrix as a study: each row is a sample.

# A row with no number is empty. Among a handful of columns a constant row can
# be chance, and is kept.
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

take_samples <- function(samples, rows) {
  if (!is.matrix(samples)) return(lapply(samples, `[`, rows))
  is_all <- identical(rows, seq_len(nrow(samples)))
  if (is_all) samples else samples[rows, , drop = FALSE]
}
