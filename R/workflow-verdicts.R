# Verdicts on new spectra as the tables that predict() returns.

# Below this typicality a spectrum is not in the library.
least_typicality <- 0.05

# The predicted classes, from 0, as Rust takes labels.
given_classes <- function(class, levels, groups = NULL) {
  list(of_row = class, classes = length(levels), groups = groups)
}

# `verdict` is that on the spectra without a problem, if there are any.
tabulate_verdicts <- function(fitted, names, problems, verdict) {
  classes <- levels(fitted$classes)
  typicality <- NA_real_
  if (is.null(verdict)) {
    verdict <- list(class = integer(), scores = matrix(0, 0, length(classes)), similarity = numeric())
  } else if (!is.null(fitted$typical)) {
    typicality <- rust_typicality(fitted$typical, verdict$likeness, given_classes(verdict$class, classes))
  }
  row <- match(seq_along(problems), which(is.na(problems)))
  scores <- verdict$scores[row, , drop = FALSE]
  prediction_table(fitted, names, verdict$class[row] + 1L, scores, verdict$similarity[row], typicality[row], problems)
}

prediction_table <- function(fitted, names, class, scores, similarity, typicality, problems) {
  classes <- levels(fitted$classes)
  dimnames(scores) <- list(NULL, paste0("prob_", classes))
  data.frame(
    name = names,
    class = factor(classes[class], classes),
    probability = scores[cbind(seq_along(class), class)],
    similarity = similarity,
    in_library = if (is.null(fitted$typical)) similarity >= fitted$threshold else typicality >= least_typicality,
    problem = problems,
    scores,
    typicality = typicality,
    check.names = FALSE
  )
}

probabilities_in <- function(table) {
  classes <- levels(table$class)
  `dimnames<-`(as.matrix(table[paste0("prob_", classes)]), list(NULL, classes))
}

# The group of each new spectrum. One that a sheet lacks, or that could not be read, is a group of its own.
groups_of_new <- function(annotations, records) {
  is_placed <- was_read(records) | identical(length(annotations$groups$values), length(records))
  found <- as.character(annotate(annotations, records, identify_records(records), is_placed)$groups$values)
  all <- replace(rep(NA_character_, length(records)), is_placed, found)
  lone <- utils::tail(make.unique(c(unique(found), record_names(records)[is.na(all)])), sum(is.na(all)))
  replace(all, is.na(all), lone)
}

# Replicates are not independent evidence, so their probabilities are averaged and not multiplied.
pool_verdicts <- function(table, groups, fitted) {
  group <- factor(groups, unique(groups))
  is_usable <- is.na(table$problem)
  spectra <- tabulate(group[is_usable], nlevels(group))
  scores <- probabilities_in(table)
  scores[!is_usable, ] <- 0
  scores <- rowsum(scores, as.integer(group)) / replace(spectra, spectra == 0, NA)
  class <- max.col(scores, "first")

  agrees <- is_usable & as.integer(table$class) == class[group]
  votes <- tabulate(group[agrees], nlevels(group))
  # The mean can favour a class that no replicate does. Then all of them count.
  counts <- agrees | (is_usable & votes[group] == 0)
  median_of <- function(values) as.numeric(tapply(values[counts], group[counts], stats::median))
  problems <- ifelse(spectra > 0, NA_character_, table$problem[!duplicated(group)])
  pooled <- prediction_table(
    fitted,
    levels(group),
    class,
    scores,
    median_of(table$similarity),
    median_of(table$typicality),
    problems
  )
  agreement <- ifelse(spectra > 0, votes / spectra, NA_real_)
  cbind(pooled, spectra, agreement, lapply(table[origin_columns], shared_within, group))
}

# The value of each group, or NA if its members differ.
shared_within <- function(values, group) {
  first <- values[!duplicated(group)]
  differs <- is.na(values) | values != first[group]
  replace(first, as.integer(group)[which(differs)], NA)
}
