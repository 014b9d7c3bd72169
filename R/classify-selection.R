# `scores` is a named vector by which the method ranks columns, and `measure` says what it is.
new_selection <- function(fields, method, columns, scores, measure) {
  about <- list(
    method = method,
    columns = columns,
    scores = scores,
    measure = measure
  )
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
  warn_dots_unused(...)
  about <- attr(x, "about")
  columns <- count_of(about$columns, "column")
  cat_line(about$method, " selected ", length(x$sel_moz), " of ", columns)
  if (length(x$sel_moz)) {
    writeLines(strwrap(enumerate(x$sel_moz, most = 20), indent = 2, exdent = 2))
  }
  cat_line("Fields: ", toString(names(x)))
  invisible(x)
}

#' @rdname ferrospec_selection
#' @export
summary.ferrospec_selection <- function(object, ...) {
  warn_dots_unused(...)
  scores <- sort(attr(object, "about")$scores, decreasing = TRUE)
  data.frame(
    feature = names(scores),
    score = unname(scores),
    selected = names(scores) %in% object$sel_moz
  )
}

#' @rdname ferrospec_selection
#' @export
plot.ferrospec_selection <- function(x, top = 30, ...) {
  warn_dots_unused(...)
  shown <- utils::head(summary(x), check_count(top))
  caption <- paste(
    sum(shown$selected), "of the", length(x$sel_moz),
    "selected columns are shown."
  )
  labels <- make.unique(short_masses(shown$feature))
  shown$feature <- factor(labels, rev(labels))
  mapping <- ggplot2::aes(.data$score, .data$feature, fill = .data$selected)
  fills <- c(`TRUE` = main_colour, `FALSE` = "grey70")
  ggplot2::ggplot(shown, mapping) +
    ggplot2::geom_col() +
    ggplot2::scale_fill_manual("Selected", values = fills) +
    ggplot2::labs(x = attr(x, "about")$measure, y = NULL, caption = caption) +
    ggplot2::theme_bw()
}

# Names in which long decimals are cut to two places, or to as many as keep them apart.
short_masses <- function(names) {
  found <- regexpr("[0-9]+[.][0-9]{3,}$", names)
  masses <- as.numeric(regmatches(names, found))
  for (places in 2:15) {
    short <- names
    regmatches(short, found) <- sprintf("%.*f", places, masses)
    if (length(unique(short)) == length(unique(names))) return(short)
  }
  names
}

# A score against a number of columns, with a ring at the number that was chosen. `parts` are letters as lattice's.
plot_by_size <- function(sizes, scores, chosen, label, parts = c("g", "o")) {
  points <- data.frame(sizes, scores)
  choice <- points[sizes == chosen, ]
  has <- function(...) any(c(...) %in% parts)
  ggplot2::ggplot(points, ggplot2::aes(.data$sizes, .data$scores)) +
    (if (length(sizes) > 1 && has("l", "o", "b")) ggplot2::geom_line()) +
    (if (has("p", "o", "b")) ggplot2::geom_point()) +
    ggplot2::geom_point(
      data = choice,
      shape = 1,
      size = 5,
      colour = main_colour
    ) +
    ggplot2::scale_x_log10("Columns (log scale)", breaks = size_breaks(sizes)) +
    ggplot2::labs(y = label, caption = "The ring marks the choice.") +
    ggplot2::theme_bw() +
    ggplot2::theme(panel.grid.minor = ggplot2::element_blank()) +
    (if (!has("g")) ggplot2::theme(panel.grid = ggplot2::element_blank()))
}

# Sizes that were tried, and lie far enough apart on a logarithmic axis for their labels.
size_breaks <- function(sizes) {
  least_gap <- diff(log(range(sizes))) / 12
  add_if_apart <- function(kept, size) {
    if (log(size / max(kept)) >= least_gap) c(kept, size) else kept
  }
  Reduce(add_if_apart, sort(sizes))
}
