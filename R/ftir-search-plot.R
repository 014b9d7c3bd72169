#' @rdname prffect_search
#' @export
plot.prffect_search <- function(x, ...) {
  warn_dots_unused(...)
  rows <- as.data.frame(x)[!is.na(x$pacCV), ]
  if (!nrow(rows)) abort("No row of the search has a score.")
  settings <- intersect(preprocessing_settings(), names(rows))
  varying <- Filter(function(name) length(unique(rows[[name]])) > 1, settings)
  parameters <- c(smooth_choice = "smooth_par", bg_choice = "bg_par")
  shown_with_method <- parameters[names(parameters) %in% varying]
  effects <- lapply(setdiff(varying, shown_with_method), choice_effects, rows)
  if (!length(effects)) {
    abort("The rows of the search that have a score do not differ in any setting.")
  }
  effects <- do.call(rbind, effects)
  small_text <- ggplot2::element_text(size = ggplot2::rel(0.85))
  ggplot2::ggplot(effects, ggplot2::aes(.data$pacCV, .data$choice)) +
    ggplot2::geom_boxplot(
      outlier.size = 0.3,
      fill = "grey90",
      orientation = "y"
    ) +
    ggplot2::facet_wrap("setting", scales = "free_y") +
    ggplot2::scale_y_discrete(
      limits = rev,
      labels = function(choice) sub("^\\S+ ", "", choice)
    ) +
    ggplot2::labs(x = "Cross-validated accuracy (pacCV)", y = NULL) +
    ggplot2::theme_bw() +
    ggplot2::theme(axis.text.y = small_text)
}

# The score of each row beside its choice for one setting. A method is told apart by its parameter too.
choice_effects <- function(name, rows) {
  choice <- rows[[name]]
  rank <- xtfrm(choice)
  if (name %in% names(preprocessing_choices)) {
    method_of <- function(one) {
      chosen_method(stats::setNames(list(one), name), name)
    }
    choice <- vapply(choice, method_of, character(1))
    parameter <- rows[[sub("choice", "par", name)]]
    takes_parameter <- choice != "none" & !endsWith(choice, "derivative")
    has_parameter <- !is.null(parameter) & takes_parameter
    rank <- order(order(rank, if (is.null(parameter)) rank else parameter))
    with_parameter <- paste(choice, number_names(parameter))
    choice <- ifelse(has_parameter, with_parameter, choice)
  }
  choice <- paste(name, number_names(choice))
  data.frame(
    setting = name,
    choice = factor(choice, unique(choice[order(rank)])),
    pacCV = rows$pacCV
  )
}
