# From the scores of a regression to the tables that users get.

no_value_verdict <- function(target) {
  list(best = integer(), scores = matrix(0, 0, 1), half_width = numeric())
}

# Outside the domain an interval rules out no value of training.
doubt_values <- function(verdict, trust, fitted) {
  value <- verdict$scores[, 1]
  own <- rust_half_widths(fitted$intervals, verdict$spread)
  whole <- pmax(own, value - min(fitted$target), max(fitted$target) - value)

  verdict$half_width <- ifelse(trust < 1, whole, own)
  verdict
}

tabulate_values <- function(fitted, verdict, about) {
  value <- verdict$scores[, 1]
  data.frame(
    about["name"],
    value = value,
    lower = value - verdict$half_width,
    upper = value + verdict$half_width,
    about[c("in_library", "typicality")],
    in_range = value >= min(fitted$target) & value <= max(fitted$target),
    about["problem"]
  )
}

# Replicates share most of their error, so their mean keeps the mean of their
# intervals.
pool_values <- function(table, groups) {
  parts <- cbind(table$value, table$upper - table$value, table$typicality)
  means <- rust_group_means(parts, as_rust_labels(groups))
  list(
    scores = means[, 1, drop = FALSE],
    half_width = means[, 2],
    typicality = means[, 3],
    similarity = rep(NA_real_, nrow(means))
  )
}
