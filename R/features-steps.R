# The steps of feature_table(). One that is asked for is a list of its `name`
# and `arguments`. Once done, it is a variant for Rust with what it has learnt,
# or the `columns` of a range.

step_defaults <- list(
  despike = list(),
  smooth = list(points = 9),
  baseline = list(points = NULL, asymmetry = 0.01),
  derivative = list(order = 1, points = 9),
  snv = list(),
  msc = list(),
  sqrt = list(),
  total = list(),
  range = list(from = -Inf, to = Inf)
)

curve_steps <- c("despike", "smooth", "baseline", "derivative")

check_table_steps <- function(steps) {
  if (!is.null(steps) && !is.character(steps) && !is.list(steps)) {
    abort_argument("steps", "the names of steps, or a list of steps", steps)
  }
  is_one_step <- is.list(steps) && any(nzchar(names(steps)[-1])) &&
    !nzchar(names(steps)[[1]])
  if (is_one_step) steps <- list(steps)
  lapply(unname(steps), check_table_step)
}

check_table_step <- function(step) {
  if (!length(step) || (!is.list(step) && length(step) > 1)) {
    abort_argument("steps", "made of names, and of lists of a name and its arguments", step)
  }
  name <- check_choice(step[[1]], names(step_defaults), "steps")
  defaults <- step_defaults[[name]]

  given <- as.list(step)[-1]
  arguments <- with_defaults(given, defaults, "steps")
  check_known(names(given), names(defaults), "steps", enumerate(name))
  list(name = name, arguments = arguments)
}

# `about` says whether the columns `are_ordered` along an axis, and whether they
# `are_masses`. Returns the `table` and the `steps` as they were done.
do_steps <- function(table, asked, about) {
  done <- list()
  for (step in asked) {
    found <- do_step(table, settle_step(step, table, about))
    table <- found$table
    done <- c(done, found$steps)
  }
  list(table = table, steps = done)
}

redo_steps <- function(table, steps) {
  Reduce(function(table, step) do_step(table, step)$table, steps, table)
}

do_step <- function(table, step) {
  columns <- step[["columns"]]
  if (!is.null(columns)) {
    if (!all(columns %in% seq_len(ncol(table)))) abort_damaged("its range is not among its columns")
    return(list(table = take_columns(table, columns), steps = list(step)))
  }

  found <- rust_apply_step(table, step, new_job("Processing the table"))
  learnt <- Filter(Negate(is.null), found$learnt)
  step[[1]][names(learnt)] <- learnt
  list(table = structure(found$table, dimnames = dimnames(table)), steps = list(step))
}

settle_step <- function(step, table, about) {
  name <- step$name
  arguments <- step$arguments
  if (name %in% curve_steps && !about$are_ordered) {
    abort(
      "The step ", enumerate(name), " needs a curve, and these columns are ",
      "separate peaks or compounds."
    )
  }

  switch(name,
    smooth = settle_derivative(0L, arguments$points),
    derivative = settle_derivative(check_count(arguments$order, max = 4, name = "order"), arguments$points),
    baseline = settle_baseline(arguments, ncol(table), about$are_masses),
    range = list(columns = columns_within(colnames(table), arguments$from, arguments$to)),
    rust_variant(name, list(bands = NULL))
  )
}

settle_derivative <- function(order, points) {
  points <- check_count(points, min = max(3, order + 1))
  if (points %% 2 == 0) abort_argument("points", "an odd number", points)
  rust_variant("derivative", list(order = order, points = points))
}

settle_baseline <- function(arguments, columns, are_masses) {
  points <- arguments$points
  if (is.null(points)) points <- if (are_masses) 51 else min(max(columns %/% 8, 10), 2000)
  points <- check_count(points, min = 3, max = 5000)

  asymmetry <- check_number(arguments$asymmetry, min = 1e-5, max = 0.5, name = "asymmetry")
  if (!are_masses) return(rust_variant("baseline", list(points = points, asymmetry = asymmetry)))

  if (asymmetry != step_defaults$baseline$asymmetry) {
    warn_unused("asymmetry", "the baseline of mass spectra is SNIP")
  }
  rust_variant("snip", list(points = points))
}

columns_within <- function(headings, from, to) {
  ends <- sort(c(check_number(from, finite = FALSE), check_number(to, finite = FALSE)))
  places <- axis_places(headings)
  if (anyNA(places)) {
    abort(
      "The step \"range\" needs an axis, and a column is headed ",
      enumerate(headings[is.na(places)][[1]]), "."
    )
  }

  columns <- which(places >= ends[[1]] & places <= ends[[2]])
  if (!length(columns)) {
    abort(
      "No column lies from ", plain(ends[[1]]), " to ", plain(ends[[2]]),
      ". They run from ", describe_range(range(places)), "."
    )
  }
  unname(columns)
}
