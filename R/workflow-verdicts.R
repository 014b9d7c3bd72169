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
    verdict <- list(
      class = integer(),
      scores = matrix(0, 0, length(classes)),
      similarity = numeric()
    )
  } else if (!is.null(fitted$typical)) {
    typicality <- rust_typicality(
      fitted$typical,
      verdict$likeness,
      given_classes(verdict$class, classes)
    )
  }
  row <- match(seq_along(problems), which(is.na(problems)))
  scores <- verdict$scores[row, , drop = FALSE]
  prediction_table(
    fitted,
    names,
    verdict$class[row] + 1L,
    scores,
    verdict$similarity[row],
    typicality[row],
    problems
  )
}

prediction_table <- function(fitted, names, class, scores, similarity,
                             typicality, problems) {
  classes <- levels(fitted$classes)
  dimnames(scores) <- list(NULL, paste0("prob_", classes))
  data.frame(
    name = names,
    class = factor(classes[class], classes),
    probability = scores[cbind(seq_along(class), class)],
    similarity = similarity,
    in_library = if (is.null(fitted$typical)) {
      similarity >= fitted$threshold
    } else {
      typicality >= least_typicality
    },
    problem = problems,
    scores,
    typicality = typicality,
    check.names = FALSE
  )
}

probabilities_in <- function(table) {
  classes <- levels(table$class)
  probabilities <- as.matrix(table[paste0("prob_", classes)])
  dimnames(probabilities) <- list(NULL, classes)
  probabilities
}

# The group of each new spectrum. One that a sheet lacks, or that could not be read, is a group of its own.
groups_of_new <- function(annotations, records) {
  is_placed <- was_read(records) | identical(length(annotations$groups$values), length(records))
  found <- as.character(annotate(annotations, records, identify_records(records), is_placed)$groups$values)
  all <- replace(rep(NA_character_, length(records)), is_placed, found)
  lone <- utils::tail(
    make.unique(c(unique(found), record_names(records)[is.na(all)])),
    sum(is.na(all))
  )
  replace(all, is.na(all), lone)
}

# A row for each group, from those of its spectra that have no problem.
pool_verdicts <- function(table, groups, fitted) {
  group <- factor(groups, unique(groups))
  is_usable <- is.na(table$problem)
  judged <- droplevels(group[is_usable])
  found <- rust_consensus(
    probabilities_in(table)[is_usable, , drop = FALSE],
    cbind(table$similarity, table$typicality)[is_usable, , drop = FALSE],
    as_rust_labels(judged)
  )

  row <- match(levels(group), levels(judged))
  pooled <- prediction_table(
    fitted,
    levels(group),
    class = found$verdict$class[row] + 1L,
    scores = found$verdict$scores[row, , drop = FALSE],
    similarity = found$measures[row, 1],
    typicality = found$measures[row, 2],
    problems = replace(table$problem[!duplicated(group)], !is.na(row), NA)
  )
  spectra <- tabulate(group[is_usable], nlevels(group))
  origins <- lapply(table[origin_columns], shared_within, group)
  cbind(pooled, spectra, agreement = found$agreement[row], origins)
}

# The value of each group, or NA if its members differ.
shared_within <- function(values, group) {
  first <- values[!duplicated(group)]
  differs <- is.na(values) | values != first[group]
  replace(first, as.integer(group)[which(differs)], NA)
}
