# A rule turns the probabilities of classes into a call, or into none. It is a
# list of any `positive` class, the rates that were `wanted`, its `cuts`, and
# what they gave on held-out spectra.

# `judged` has `predictions` with their truth, and their `probabilities`.
learn_rule <- function(judged, positive, wanted) {
  cuts <- if (is.null(positive)) {
    sure_cut(judged$predictions, wanted[["accuracy"]])
  } else {
    class_cuts(judged, positive, wanted)
  }
  judge_rule(list(positive = positive, wanted = wanted, cuts = cuts), judged)
}

as_rust_scored <- function(probability, groups) {
  list(probability = as.double(probability), groups = match(groups, groups) - 1L)
}

# Where the two cuts cross, any cut between them reaches both rates.
class_cuts <- function(judged, positive, wanted) {
  cut_of <- function(rate) tail_cut(judged, positive, wanted[rate])
  cuts <- vapply(names(wanted), cut_of, numeric(1), USE.NAMES = FALSE)
  if (is.unsorted(cuts)) rep(mean(cuts), 2) else cuts
}

tail_cut <- function(judged, positive, rate) {
  is_lower <- names(rate) == "sensitivity"
  rows <- (judged$predictions$truth == positive) == is_lower
  groups <- judged$predictions$group[rows]
  scored <- as_rust_scored(judged$probabilities[rows, positive], groups)

  cut <- rust_tail_cut(scored, 1 - rate, is_lower)
  if (!is.null(cut)) return(cut)
  abort(
    "A ", names(rate), " of ", as_percentage(rate), " takes at least ",
    plain(rust_groups_needed(1 - rate)), " independent samples ",
    if (is_lower) "of " else "other than ", enumerate(positive),
    ", and the model has ", length(unique(groups)), "."
  )
}

sure_cut <- function(predictions, accuracy) {
  scored <- as_rust_scored(predictions$probability, predictions$group)
  is_right <- predictions$class == predictions$truth
  cut <- rust_sure_cut(scored, is_right, 1 - accuracy)
  if (!is.null(cut)) return(cut)

  abort(
    "No cut gives calls that are right in ", as_percentage(accuracy), ". That ",
    "takes at least ", plain(rust_groups_needed(1 - accuracy)), " independent ",
    "samples among the surest calls. The model has ",
    length(unique(predictions$group)), ", and is right in ",
    percent(accuracies(predictions)$accuracy), " of all calls."
  )
}

# The column of the `probabilities` that is called in each row, or NA.
rule_calls <- function(rule, probabilities) {
  if (is.null(rule$positive)) {
    best <- max.col(probabilities, "first")
    is_sure <- probabilities[cbind(seq_along(best), best)] >= rule$cuts
    return(ifelse(is_sure, best, NA_integer_))
  }

  positive <- match(rule$positive, colnames(probabilities))
  own <- probabilities[, positive]
  probabilities[, positive] <- -1
  calls <- max.col(probabilities, "first")

  is_inclusive <- identical(names(rule$wanted), "sensitivity")
  is_positive <- if (is_inclusive) own >= rule$cuts else own > max(rule$cuts)
  if (length(rule$cuts) == 2) calls[own >= rule$cuts[[1]]] <- NA
  replace(calls, which(is_positive), positive)
}

# The `table` of predictions with the calls of the rule, if there is one.
follow_rule <- function(table, rule, probabilities = probabilities_in(table)) {
  if (is.null(rule)) return(table)

  calls <- rule_calls(rule, probabilities)
  called <- which(!is.na(calls))
  table$class[] <- colnames(probabilities)[calls]
  table$probability[called] <- probabilities[cbind(called, calls[called])]
  table$decided <- !is.na(calls)
  table
}

# Under a rule, a spectrum agrees with its group if it gets the same call, or
# like it none.
with_ruled_agreement <- function(pooled, table, groups) {
  if (is.null(table[["decided"]]) || !anyNA(table$problem)) return(pooled)

  row <- match(groups, pooled$name)[is.na(table$problem)]
  own <- addNA(table$class[is.na(table$problem)])
  agrees <- as.integer(own) == as.integer(addNA(pooled$class))[row]
  shares <- rust_group_means(cbind(as.double(agrees)), as_rust_labels(factor(row)))
  pooled$agreement[sort(unique(row))] <- shares[, 1]
  pooled
}

ruled_predictions <- function(judged, rule) {
  follow_rule(judged$predictions, rule, judged$probabilities)
}

# The rule with the rates that it gives on the `judged` spectra. A spectrum
# without a call is no error.
judge_rule <- function(rule, judged) {
  calls <- ruled_predictions(judged, rule)
  answers <- accuracies(calls, by = factor(calls$decided, c(TRUE, FALSE)))
  rule$answered <- answers$share[[1]]
  rule$accuracy <- answers$accuracy[[1]]
  if (is.null(rule$positive)) return(rule)

  is_positive <- calls$truth == rule$positive
  is_spared <- !calls$decided | (calls$class == rule$positive) == is_positive
  sides <- factor(is_positive, c(TRUE, FALSE))
  rates <- accuracies(calls, by = sides, is_right = is_spared)$accuracy
  rule[c("sensitivity", "specificity")] <- as.list(rates)
  rule
}

is_whole_rule <- function(rule, classes) {
  if (is.null(rule)) return(TRUE)

  rates <- if (is.null(rule$positive)) "accuracy" else c("sensitivity", "specificity")
  all(
    length(rule$positive) <= 1, rule$positive %in% classes,
    length(rule$wanted) > 0, names(rule$wanted) %in% rates,
    is.double(rule$cuts), length(rule$cuts) == length(rule$wanted),
    !anyNA(rule$cuts), !is.unsorted(rule$cuts)
  )
}

# As a user gave it.
as_percentage <- function(share) {
  paste0(plain(signif(100 * share, 6)), "%")
}
