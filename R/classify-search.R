# The tables and the plot that report a grid search.

search_settings <- function(search) {
  stats::setNames(as.data.frame(do.call(rbind, search$settings)), search$parameters)
}

best_setting <- function(search) {
  `rownames<-`(search_settings(search)[search$best + 1L, , drop = FALSE], NULL)
}

# For each score of the best setting: its mean, its standard deviation and its value in each fold.
best_scores <- function(search, names) {
  stats::setNames(search$scores[[search$best + 1L]], names)
}

# A column for each score's mean, and then one for each standard deviation, from a list with an element for each row.
score_columns <- function(rows, names) {
  part <- function(field) {
    lapply(seq_along(names), function(i) vapply(rows, function(row) row[[i]][[field]], numeric(1)))
  }
  stats::setNames(c(part("mean"), part("sd")), c(names, paste0(names, "SD")))
}

search_results <- function(search, names) {
  settings <- search_settings(search)
  results <- data.frame(settings, score_columns(search$scores, names))
  `rownames<-`(results[do.call(order, unname(settings)), ], NULL)
}

fold_names <- function(splits) {
  paste0("Fold", splits$fold + 1L, ".Rep", splits$`repeat` + 1L)
}

scores_by_fold <- function(scores) {
  values <- do.call(rbind, lapply(scores, `[[`, "by_fold"))
  list2DF(list(variable = names(scores)[row(values)], value = c(values), fold = c(col(values))))
}

summarise_scores <- function(scores) {
  part <- function(field) vapply(scores, `[[`, numeric(1), field, USE.NAMES = FALSE)
  list2DF(list(Metric = names(scores), Mean = part("mean"), Sd = part("sd")))
}

# A function of its own, because a ggplot keeps the environment that it was made in.
plot_scores <- function(by_fold) {
  ggplot2::ggplot(by_fold, ggplot2::aes(.data$variable, .data$value)) +
    ggplot2::geom_boxplot() +
    ggplot2::labs(x = NULL, y = "Score on the held-out rows of a fold") +
    ggplot2::theme_bw()
}
