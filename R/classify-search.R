# The tables and the plot that report a grid search.

search_settings <- function(search) {
  settings <- as.data.frame(do.call(rbind, search$settings))
  stats::setNames(settings, search$parameters)
}

best_setting <- function(search) {
  renumber_rows(search_settings(search)[search$best + 1L, , drop = FALSE])
}

# For each score of the best setting: its mean, its standard deviation and its value in each fold.
best_scores <- function(search, names) {
  stats::setNames(search$scores[[search$best + 1L]], names)
}

# A column for each score's mean, and then one for each standard deviation, from a list with an element for each row.
score_columns <- function(rows, names) {
  column <- function(score, field) {
    vapply(rows, function(row) row[[score]][[field]], numeric(1))
  }
  part <- function(field) lapply(seq_along(names), column, field)
  stats::setNames(c(part("mean"), part("sd")), c(names, paste0(names, "SD")))
}

search_results <- function(search, names) {
  settings <- search_settings(search)
  results <- data.frame(settings, score_columns(search$scores, names))
  renumber_rows(results[do.call(order, unname(settings)), ])
}

fold_names <- function(splits) {
  number <- function(field) vapply(splits, `[[`, numeric(1), field) + 1
  sprintf("Fold%d.Rep%d", number("fold"), number("repeat"))
}

# The fields by which a model or an elimination is compared with others. `scores` are those of the chosen setting.
resampling_fields <- function(found, scores, classes, pooled = FALSE) {
  folds <- fold_names(found$splits)
  repeats <- found$splits[[length(folds)]]$`repeat` + 1L
  rows_of <- function(split) as.integer(split$train) + 1L
  control <- list(
    method = if (pooled) "LOOCV" else if (repeats > 1) "repeatedcv" else "cv",
    number = length(folds) %/% repeats,
    repeats = repeats,
    index = stats::setNames(lapply(found$splits, rows_of), folds)
  )
  by_fold <- lapply(scores, `[[`, "by_fold")
  held_out <- list(
    scores = if (!pooled) data.frame(by_fold, Resample = folds),
    counts = as_count_table(found$held_out, classes)
  )
  list(control = control, held_out = held_out)
}

scores_by_fold <- function(scores) {
  values <- do.call(rbind, lapply(scores, `[[`, "by_fold"))
  columns <- list(
    variable = names(scores)[row(values)],
    value = c(values),
    fold = c(col(values))
  )
  list2DF(columns)
}

summarise_scores <- function(scores) {
  part <- function(field) {
    vapply(scores, `[[`, numeric(1), field, USE.NAMES = FALSE)
  }
  list2DF(list(Metric = names(scores), Mean = part("mean"), Sd = part("sd")))
}

# A function of its own, because a ggplot keeps the environment that it was made in.
plot_scores <- function(by_fold) {
  ggplot2::ggplot(by_fold, ggplot2::aes(.data$variable, .data$value)) +
    ggplot2::geom_boxplot() +
    ggplot2::scale_y_continuous(limits = range(0, 1, by_fold$value)) +
    ggplot2::labs(x = NULL, y = "Score on the held-out rows of a fold") +
    ggplot2::theme_bw()
}

# The mean score of each setting. The first parameter that varies runs along the axis, the second has the colours, and
# any others the panels. Grids have uneven steps and may hold 0, so the values are spaced evenly.
plot_tuning <- function(results, chosen, metric) {
  varies <- function(values) length(unique(values)) > 1
  varying <- names(Filter(varies, results[names(chosen)]))
  if (!length(varying)) varying <- names(chosen)[[1]]
  as_steps <- function(values) {
    steps <- number_names(signif(values, 3))
    factor(steps, unique(steps[order(values)]))
  }
  points <- list2DF(lapply(results[varying], as_steps))
  points$score <- results[[metric]]
  points$line <- if (length(varying) > 1) points[[varying[[2]]]] else 1
  is_chosen <- Reduce(`&`, Map(`==`, results[names(chosen)], chosen))
  colours <- if (length(varying) > 1) ggplot2::aes(colour = .data$line)
  panels <- varying[-(1:2)]
  has_lines <- anyDuplicated(points[c("line", panels)]) > 0
  mapping <- ggplot2::aes(.data[[varying[[1]]]], .data$score, group = .data$line)

  ggplot2::ggplot(points, mapping) +
    (if (has_lines) ggplot2::geom_line(colours)) +
    ggplot2::geom_point(colours) +
    ggplot2::geom_point(data = points[is_chosen, ], shape = 1, size = 5) +
    (if (length(panels)) parameter_panels(panels)) +
    (if (!varies(points$score)) ggplot2::ylim(range(0, 1, points$score))) +
    ggplot2::labs(
      y = paste(metric, "on held-out rows"),
      colour = varying[2],
      caption = "The ring marks the choice."
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      legend.position = "top",
      strip.text = ggplot2::element_text(size = 7),
      strip.text.y = ggplot2::element_text(angle = 0)
    )
}

# The parameters go across and down in turn.
parameter_panels <- function(parameters) {
  side <- function(names) {
    if (length(names)) paste(names, collapse = " + ") else "."
  }
  is_across <- seq_along(parameters) %% 2 == 1
  layout <- paste(
    side(parameters[!is_across]), "~", side(parameters[is_across])
  )
  ggplot2::facet_grid(stats::as.formula(layout), labeller = ggplot2::label_both)
}
