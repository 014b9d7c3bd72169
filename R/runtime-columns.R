# Columns of the matrices and data frames that users pass, picked by name or position and checked.

check_table <- function(x, name = deparse(substitute(x))) {
  if (!(is.matrix(x) || is.data.frame(x)) || !all(dim(x) > 0)) {
    needed <- "a matrix or data frame with at least one row and one column"
    abort_argument(name, needed, x)
  }
  x
}

# The positions of the `wanted` columns. With `partial`, text that is no whole name may be a part of exactly one.
match_columns <- function(wanted, table, partial = FALSE,
                          name = deparse(substitute(wanted))) {
  can_pick <- is.numeric(wanted) || is.character(wanted)
  if (!can_pick || !length(wanted) || anyNA(wanted)) {
    abort_argument(name, "the names or positions of columns", wanted)
  }
  positions <- if (is.numeric(wanted)) {
    check_counts(wanted, max = ncol(table), name = name)
  } else {
    vapply(wanted, match_column_name, integer(1), colnames(table), partial, name)
  }
  if (anyDuplicated(positions)) {
    abort(
      "`", name, "` names a column twice: ",
      enumerate(wanted[duplicated(positions)]), "."
    )
  }
  unname(positions)
}

match_column <- function(wanted, table, partial = FALSE,
                         name = deparse(substitute(wanted))) {
  if (length(wanted) != 1) {
    abort_argument(name, "the name or position of one column", wanted)
  }
  match_columns(wanted, table, partial, name)
}

match_column_name <- function(wanted, names, partial, name) {
  found <- which(names == wanted)
  if (!length(found) && partial) found <- grep(wanted, names, fixed = TRUE)
  if (length(found) > 1) {
    abort(
      "`", name, "`: ", enumerate(wanted), " fits several columns: ",
      enumerate(names[found]), "."
    )
  }
  if (!length(found)) {
    present <- if (length(names)) {
      paste("The columns are", enumerate(names))
    } else {
      "The columns have no names"
    }
    abort(
      "`", name, "`: there is no column ", enumerate(wanted), ". ", present, "."
    )
  }
  found
}

# One column, which keeps its type. `name` is the argument that chose it.
numeric_column <- function(table, position, name, allow_na = FALSE) {
  values <- if (is.matrix(table)) unname(table[, position]) else table[[position]]
  label <- if (is.null(colnames(table))) {
    position
  } else {
    enumerate(colnames(table)[[position]])
  }
  check_finite(values, paste0("Column ", label, " (`", name, "`)"), allow_na)
}

numeric_columns <- function(table, positions, name, allow_na = FALSE) {
  lapply(positions, function(position) {
    as.double(numeric_column(table, position, name, allow_na))
  })
}

numeric_matrix <- function(table, positions, name) {
  values <- unlist(numeric_columns(table, positions, name))
  structure(
    values,
    dim = c(nrow(table), length(positions)),
    dimnames = list(NULL, colnames(table)[positions])
  )
}

check_finite <- function(values, what, allow_na = FALSE) {
  if (!is.numeric(values) || NCOL(values) != 1) {
    abort(what, " must hold numbers, not ", class(values)[[1]], " values.")
  }
  first <- rust_first_not_finite(as.double(values))
  if (allow_na && !is.null(first)) {
    first <- rust_first_not_finite(as.double(replace(values, is.na(values), 0)))
  }
  if (!is.null(first)) {
    abort(
      what, " has ", values[[first + 1]], " in row ", first + 1,
      ", where a finite number is needed."
    )
  }
  values
}

# For a matrix of doubles, whose columns are copied only to find the culprit.
check_finite_columns <- function(x, positions, name) {
  if (!is.null(rust_first_not_finite(x))) numeric_columns(x, positions, name)
  invisible(x)
}

renumber_rows <- function(frame) {
  rownames(frame) <- NULL
  frame
}

# A data frame of some `rows` of a list of columns, numbered from 1.
frame_of_rows <- function(columns, rows) {
  list2DF(lapply(columns, `[`, rows))
}

are_text_columns <- function(table) {
  holds_numbers <- function(column) is.numeric(column) || is.logical(column)
  !vapply(table, holds_numbers, logical(1))
}

# Data frames one under the other, with NA where one lacks a column. A column
# that only a later one has stands where it does there.
stack_tables <- function(tables) {
  names <- Reduce(merge_names, lapply(tables, names))
  complete <- function(table) {
    table[setdiff(names, names(table))] <- list(rep(NA, nrow(table)))
    table[names]
  }
  renumber_rows(do.call(rbind, unname(lapply(tables, complete))))
}

merge_names <- function(names, others) {
  for (position in which(!others %in% names)) {
    after <- if (position > 1) match(others[[position - 1]], names) else 0
    names <- append(names, others[[position]], after)
  }
  names
}
