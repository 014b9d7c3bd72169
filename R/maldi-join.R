#' Join two tables on approximately equal values
#'
#' A left join in which rows match when the distance between them, over the `by` columns and unscaled, is at most
#' `max_dist`. A row with a missing value there matches nothing.
#'
#' @param x,y Data frames.
#' @param by The numeric columns to join by; by default all that the tables share. `c(a = "b")` joins `x$a` to `y$b`.
#' @param method `"euclidean"` or `"manhattan"`.
#' @param max_dist The greatest distance of a match.
#' @param distance_col If given, the name of a further column for the distance.
#'
#' @return A data frame with the columns of `x` and then of `y`; names that both have get `.x` and `.y`. There is a row
#'   for each matching pair, in the order of `x` and then of `y`. A row of `x` without a match appears once, with `NA`.
#' @family MALDI-TOF functions
#' @examples
#' found <- data.frame(mz = c(4364.9, 5096.2, 7000), intensity = c(12, 30, 4))
#' known <- data.frame(mz = c(4365.3, 5096.8), protein = c("L36", "S22"))
#' d_left_join(found, known, by = "mz", distance_col = "error")
#' @export
d_left_join <- function(x, y, by = NULL, method = "euclidean", max_dist = 1,
                        distance_col = NULL) {
  check_supplied()
  if (!is.data.frame(x)) abort_argument("x", "a data frame", x)
  if (!is.data.frame(y)) abort_argument("y", "a data frame", y)
  shared <- intersect(names(x), names(y))
  if (is.null(by) && !length(shared)) {
    abort("`x` and `y` share no column to join by. Name their columns in `by`.")
  }
  if (is.null(by)) by <- shared
  if (!is.character(by) || !length(by)) {
    abort_argument("by", "the names of one or more columns", by)
  }
  by_x <- by
  if (!is.null(names(by))) by_x <- ifelse(nzchar(names(by)), names(by), by)

  pairs <- rust_left_join(
    join_columns(x, by_x, "x"),
    join_columns(y, by, "y"),
    check_choice(method, c("euclidean", "manhattan")),
    check_number(max_dist, min = 0, finite = FALSE),
    new_job("Joining")
  )
  cells <- length(pairs$left) * as.double(ncol(x) + ncol(y))
  check_size(cells, "the joined table")
  side <- function(table, rows, suffix) {
    pick_rows <- function(column) {
      if (is.null(dim(column))) column[rows] else column[rows, , drop = FALSE]
    }
    suffixes <- ifelse(names(table) %in% shared, suffix, "")
    stats::setNames(lapply(table, pick_rows), paste0(names(table), suffixes))
  }
  joined <- c(side(x, pairs$left + 1L, ".x"), side(y, pairs$right + 1L, ".y"))
  if (!is.null(distance_col)) {
    if (check_string(distance_col) %in% names(joined)) {
      abort("`distance_col` is taken: ", enumerate(distance_col), ".")
    }
    joined[[distance_col]] <- as.double(pairs$distance)
  }
  structure(joined, class = "data.frame", row.names = seq_along(pairs$left))
}

join_columns <- function(table, by, name) {
  if (!all(by %in% names(table))) {
    abort(
      "`", name, "` lacks these columns of `by`: ",
      enumerate(setdiff(by, names(table))), "."
    )
  }
  columns <- as.list(table)[by]
  holds_numbers <- function(column) is.numeric(column) && is.null(dim(column))
  is_usable <- vapply(columns, holds_numbers, logical(1))
  if (!all(is_usable)) {
    abort(
      "`", name, "` can only be joined by numbers, which these are not: ",
      enumerate(by[!is_usable]), "."
    )
  }
  matrix(as.double(unlist(columns, use.names = FALSE)), nrow(table), length(by))
}
