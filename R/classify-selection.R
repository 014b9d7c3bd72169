# `scores` is a named vector by which the method ranks columns, and `measure` says what it is.
new_selection <- function(fields, method, columns, scores, measure) {
  about <- list(method = method, columns = columns, scores = scores, measure = measure)
  structure(fields, about = about, class = c("ferrospec_selection", "list"))
}

#' Look at a selection of features
#'
#' The results of [SelectionVar()], [SelectionVarStat()], [fast_mda()] and [fast_cvpvi()] share these methods.
#'
#' The `result` within a selection by RFE or VSURF has methods of its own. They show the score at each size, and the
#' error as columns are added.
#'
#' @param x,object A selection.
#' @param top The most columns to draw.
#' @param ... Not used.
#'
#' @return `summary()`: a data frame of the columns that the method scored, best first, with each `feature`, its `score`
#'   and whether it was `selected`. `plot()`: a ggplot of its first rows.
#' @name ferrospec_selection
#' @family feature selectors
#' @examples
#' selection <- SelectionVarStat(iris[1:4], iris$Species, "anova")
#' summary(selection)
#' plot(selection)
#' @export
print.ferrospec_selection <- function(x, ...) {
  about <- attr(x, "about")
  cat(about$method, " selected ", length(x$sel_moz), " of ", count_of(about$columns, "column"), "\n", sep = "")
  if (length(x$sel_moz)) writeLines(strwrap(enumerate(x$sel_moz, most = 20), indent = 2, exdent = 2))
  cat("Fields: ", toString(names(x)), "\n", sep = "")
  invisible(x)
}

#' @rdname ferrospec_selection
#' @export
summary.ferrospec_selection <- function(object, ...) {
  warn_dots_unused(...)
  scores <- sort(attr(object, "about")$scores, decreasing = TRUE)
  data.frame(feature = names(scores), score = unname(scores), selected = names(scores) %in% object$sel_moz)
}

#' @rdname ferrospec_selection
#' @export
plot.ferrospec_selection <- function(x, top = 30, ...) {
  warn_dots_unused(...)
  shown <- utils::head(summary(x), check_count(top))
  labels <- make.unique(shown$feature)
  shown$feature <- factor(labels, rev(labels))
  ggplot2::ggplot(shown, ggplot2::aes(.data$score, .data$feature, fill = .data$selected)) +
    ggplot2::geom_col() +
    ggplot2::scale_fill_manual("Selected", values = c(`TRUE` = "#0072B2", `FALSE` = "grey70")) +
    ggplot2::labs(x = attr(x, "about")$measure, y = NULL) +
    ggplot2::theme_bw()
}

# A score against a number of columns, with a ring at the number that was chosen.
plot_by_size <- function(sizes, scores, chosen, label) {
  points <- data.frame(sizes, scores)
  ggplot2::ggplot(points, ggplot2::aes(.data$sizes, .data$scores)) +
    (if (length(sizes) > 1) ggplot2::geom_line()) +
    ggplot2::geom_point() +
    ggplot2::geom_point(data = points[sizes == chosen, ], shape = 1, size = 5, colour = "#0072B2") +
    ggplot2::scale_x_log10("Columns") +
    ggplot2::labs(y = label) +
    ggplot2::theme_bw()
}
