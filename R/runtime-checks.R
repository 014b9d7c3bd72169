# Checks of single arguments. Each returns the value in the form that Rust takes.

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

is_single_na <- function(x) {
  is.atomic(x) && length(x) == 1 && is.na(x)
}

are_distinct_names <- function(x) {
  is.character(x) && length(x) > 0 && !anyNA(x) && !anyDuplicated(x)
}

has_distinct_names <- function(x) {
  are_distinct_names(names(x)) && all(nzchar(names(x)))
}

# `above` is an exclusive lower bound, to be given instead of `min`.
check_number <- function(x, min = -Inf, max = Inf, above = -Inf, finite = TRUE,
                         name = deparse(substitute(x))) {
  is_valid <- is_number(x) &&
    all(x >= min, x <= max, x > above || above == -Inf, is.finite(x) || !finite)
  if (!is_valid) {
    abort_argument(name, describe_number(min, max, above, finite), x)
  }
  as.double(x)
}

describe_number <- function(min, max, above, finite) {
  kind <- if (finite) "a finite number" else "a number"
  bounds <- c(
    paste("above", above),
    paste("at least", min),
    paste("at most", max)
  )
  bounds <- bounds[is.finite(c(above, min, max))]
  if (!length(bounds)) return(kind)
  paste(kind, "that is", paste(bounds, collapse = " and "))
}

# NA leaves the choice to the data, and becomes NULL.
check_optional_number <- function(x, ..., name = deparse(substitute(x))) {
  if (!is_single_na(x)) check_number(x, ..., name = name)
}

check_count <- function(x, min = 1, max = .Machine$integer.max,
                        name = deparse(substitute(x))) {
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    bounds <- plain(c(min, max))
    needed <- paste("a whole number from", bounds[[1]], "to", bounds[[2]])
    abort_argument(name, needed, x)
  }
  as.integer(x)
}

check_counts <- function(x, min = 1, max = .Machine$integer.max,
                         name = deparse(substitute(x))) {
  if (!is.numeric(x) || !length(x)) {
    abort_argument(name, "one or more whole numbers", x)
  }
  vapply(x, check_count, integer(1), min, max, name, USE.NAMES = FALSE)
}

check_flag <- function(x, name = deparse(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) abort_argument(name, "TRUE or FALSE", x)
  isTRUE(x)
}

# NA leaves the choice to the data, and becomes NULL.
check_optional_flag <- function(x, name = deparse(substitute(x))) {
  if (!identical(x, NA)) check_flag(x, name)
}

check_string <- function(x, name = deparse(substitute(x))) {
  if (!is_string(x) || !nzchar(x)) abort_argument(name, "a non-empty string", x)
  as.character(x)
}

# Paths as Rust takes them: expanded, and in UTF-8. In the C locale their bytes already are.
check_paths <- function(x, name = deparse(substitute(x))) {
  if (!is.character(x) || !length(x) || anyNA(x) || !all(nzchar(x))) {
    abort_argument(name, "one or more paths", x)
  }
  paths <- as.character(x)
  paths[startsWith(paths, "~")] <- path.expand(paths[startsWith(paths, "~")])
  ifelse(validUTF8(paths), paths, as_utf8(paths))
}

check_path <- function(x, name = deparse(substitute(x))) {
  check_paths(check_string(x, name), name)
}

# As match.arg(): a unique start will do, and the whole vector of choices means the first.
check_choice <- function(x, choices, name = deparse(substitute(x))) {
  if (identical(x, choices)) return(choices[[1]])
  is_one_word <- (is.character(x) || is.factor(x)) && length(x) == 1
  position <- if (is_one_word) pmatch(x, choices) else NA
  if (is.na(position)) {
    abort_argument(name, paste("one of", enumerate(choices, most = Inf)), x)
  }
  choices[[position]]
}

check_each_choice <- function(x, choices, name) {
  vapply(x, check_choice, character(1), choices, name)
}

# A function that applies a check to one of the `settings`, a list or an environment, and names it in any error.
setting_checker <- function(settings) {
  function(check, name, ...) check(settings[[name]], ..., name = name)
}

# Two finite numbers, in ascending order.
check_range <- function(x, above = -Inf, name = deparse(substitute(x))) {
  if (!is.numeric(x) || length(x) != 2) abort_argument(name, "two numbers", x)
  check_end <- function(end) check_number(end, above = above, name = name)
  ends <- vapply(x, check_end, numeric(1), USE.NAMES = FALSE)
  if (ends[[1]] >= ends[[2]]) abort_downwards(name, ends)
  ends
}

# The ends of an interval, which may be equal or infinite.
check_limits <- function(x, name = deparse(substitute(x))) {
  if (!is.numeric(x) || length(x) != 2 || anyNA(x)) {
    abort_argument(name, "two numbers", x)
  }
  if (x[[1]] > x[[2]]) abort_downwards(name, x)
  as.double(x)
}

abort_downwards <- function(name, ends) {
  abort(
    "`", name, "` must run upwards, not from ", ends[[1]], " to ",
    ends[[2]], "."
  )
}

# Refuses a call of the calling function that leaves out an argument which has no default.
check_supplied <- function(optional = character()) {
  has_no_default <- function(default) {
    is.name(default) && !nzchar(as.character(default))
  }
  arguments <- as.list(formals(sys.function(sys.parent())))
  required <- names(Filter(has_no_default, arguments))
  for (name in setdiff(required, c("...", optional))) {
    if (eval(call("missing", as.name(name)), parent.frame())) {
      abort("`", name, "` is missing, and has no default.")
    }
  }
}

# NULL draws a seed from R's random stream. A number leaves that stream alone.
check_seed <- function(seed) {
  if (is.null(seed)) return(sample.int(.Machine$integer.max, 1))
  trunc(check_number(seed, min = -1e15, max = 1e15))
}

# A numeric matrix, data frame or sparse matrix, as a matrix of doubles.
check_matrix <- function(x, name = deparse(substitute(x))) {
  force(name)
  if (is.data.frame(x)) {
    is_text <- are_text_columns(x)
    if (any(is_text)) {
      abort(
        "`", name, "` must be numeric, but these columns are not: ",
        enumerate(names(x)[is_text]), "."
      )
    }
    x <- as.matrix(x)
  } else if (inherits(x, "Matrix")) {
    check_size(prod(dim(x)), paste0("`", name, "` as a dense matrix"))
    x <- as.matrix(x)
  }
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x)) || !length(x)) {
    abort_argument(
      name,
      "a numeric matrix or data frame with at least one row and one column",
      x
    )
  }
  if (!is.double(x)) storage.mode(x) <- "double"
  x
}

# A label for each of `count` samples, as a factor without unused levels.
check_labels <- function(y, count, min_classes = 2,
                         name = deparse(substitute(y))) {
  if (!is.atomic(y) || is.null(y) || is.raw(y)) {
    abort_argument(name, "a factor or a vector of labels", y)
  }
  if (length(y) != count) {
    abort(
      "`", name, "` has ", count_of(length(y), "label"), " for ",
      count_of(count, "sample"), "."
    )
  }
  labels <- factor(unname(y), ordered = FALSE)
  is_missing <- is.na(labels) | is.na(y)
  if (any(is_missing)) {
    abort("`", name, "` has no label for sample ", which(is_missing)[[1]], ".")
  }
  if (nlevels(labels) < min_classes) {
    abort(
      "`", name, "` must have at least ", min_classes,
      " classes, and has only ", enumerate(levels(labels)), "."
    )
  }
  structure(labels, ferrospec_groups = attr(y, "ferrospec_groups"))
}

# Refuses an R object of `count` doubles that would be over the memory limit.
check_size <- function(count, what) {
  rust_reserve(what, count)
  invisible(count)
}
