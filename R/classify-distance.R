#' Distances and nearest neighbours, for numeric and nominal features
#'
#' `calculate_distance()` measures between two vectors, and `fast_find_neighbors()` finds each row's nearest rows.
#'
#' @details
#' With *d* the absolute differences at the numeric positions, and *h* the number of nominal positions that differ:
#'
#' | `p_code` | name | distance |
#' |---|---|---|
#' | 1 or more | p-norm | `sum(d^p)^(1/p)` |
#' | 0 | Chebyshev | `max(d)` |
#' | -1 | Canberra | `sum(d / (abs(x) + abs(y)))` |
#' | -2 | overlap | `h` |
#' | -3, -4 | HEOM, HVDM | `sqrt(sum(d^2) + h)` |
#'
#' `fast_find_neighbors()` first divides each numeric column by its range for HEOM, and by four standard deviations for
#' HVDM.
#'
#' @param x,y Equally long vectors. Text is read as numbers, except at the nominal positions.
#' @param data A matrix or data frame with a row for each point.
#' @param nominal_indices The positions or columns that are nominal; `integer(0)` or `NULL` for none.
#' @param p_code The distance, by the table below.
#' @param k The number of neighbours, which must be less than the number of rows.
#'
#' @return `calculate_distance()`: a number. `fast_find_neighbors()`: a matrix with the row numbers of each row's `k`
#'   neighbours, nearest first and the earlier row in a tie.
#' @family balancing functions
#' @examples
#' calculate_distance(c(1, 2, 7), c(4, 6, 9), nominal_indices = 3, p_code = -3)
#' head(fast_find_neighbors(iris, nominal_indices = 5, p_code = -3, k = 3))
#' @export
calculate_distance <- function(x, y, nominal_indices, p_code) {
  check_supplied()
  metric <- metric_of_code(p_code)
  x <- point_values(x, "x")
  y <- point_values(y, "y")
  if (length(x) != length(y)) {
    abort(
      "`x` has ", count_of(length(x), "value"), " and `y` has ", length(y), "."
    )
  }
  is_nominal <- nominal_positions(nominal_indices, length(x))
  columns <- Map(c, x, y, USE.NAMES = FALSE)
  points <- encode_points(columns, is_nominal, "`x` and `y`")
  rust_distance(points[1, ], points[2, ], sum(!is_nominal), metric)
}

#' @rdname calculate_distance
#' @export
fast_find_neighbors <- function(data, nominal_indices, p_code, k) {
  check_supplied()
  check_table(data)
  is_nominal <- nominal_positions(nominal_indices, ncol(data))
  points <- encode_points(as.data.frame(data), is_nominal, "`data`")
  k <- check_neighbours(k, nrow(data))
  metric <- metric_of_code(p_code)
  job <- new_job("Finding neighbours")
  rows <- rust_neighbours(points, sum(!is_nominal), metric, k, job)
  matrix(rows + 1L, ncol = k, byrow = TRUE)
}

unfactor <- function(values) {
  if (is.factor(values)) as.character(values) else values
}

point_values <- function(point, name) {
  if (is.list(point)) point <- unlist(lapply(point, unfactor))
  if (!is.atomic(point) || !length(point)) {
    abort_argument(name, "a vector with at least one value", point)
  }
  as.vector(point)
}

check_neighbours <- function(k, rows) {
  if (check_count(k) >= rows) {
    abort("`k` must be less than the ", count_of(rows, "row"), ", not ", k, ".")
  }
  as.integer(k)
}

metric_of_code <- function(p_code) {
  if (is_number(p_code) && p_code >= 1) return(p_norm(p_code))
  if (!is_number(p_code) || !p_code %in% 0:-4) {
    abort_argument("p_code", "at least 1, or one of 0, -1, -2, -3 and -4", p_code)
  }
  c("chebyshev", "canberra", "overlap", "heom", "hvdm")[[1 - p_code]]
}

p_norm <- function(p) {
  named <- c("manhattan", "euclidean", "chebyshev")[match(p, c(1, 2, Inf))]
  if (is.na(named)) list(minkowski = p) else named
}

nominal_positions <- function(nominal_indices, count) {
  positions <- seq_len(count)
  are_valid <- is.numeric(nominal_indices) && all(nominal_indices %in% positions)
  if (length(nominal_indices) && !are_valid) {
    needed <- paste("positions from 1 to", count)
    abort_argument("nominal_indices", needed, nominal_indices)
  }
  positions %in% nominal_indices
}

# A list of columns as a matrix: the numeric ones first, then the nominal ones, each value as the row of its first use.
encode_points <- function(columns, is_nominal, what) {
  as_numbers <- function(column) suppressWarnings(as.double(unfactor(column)))
  is_complete <- function(column) {
    is.atomic(column) && is.null(dim(column)) && !anyNA(column)
  }
  is_plain <- vapply(columns, is_complete, logical(1))
  if (!all(is_plain)) {
    abort(
      "Every value of ", what, " must be present, but column ",
      which(!is_plain)[[1]], " lacks some."
    )
  }
  encoded <- c(
    lapply(columns[!is_nominal], as_numbers),
    lapply(columns[is_nominal], function(column) match(column, column))
  )
  points <- as.double(unlist(encoded, use.names = FALSE))
  dim(points) <- c(length(columns[[1]]), length(columns))
  if (!all(is.finite(points))) {
    first_bad <- col(points)[!is.finite(points)][[1]]
    column <- which(!is_nominal)[[first_bad]]
    abort(
      "The values of ", what,
      " must be finite numbers where they are not nominal, as at position ",
      column, "."
    )
  }
  points
}
