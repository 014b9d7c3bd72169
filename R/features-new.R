# New spectra on their way to the features of a model, and why some do not fit.

# What a model must remember for that: how spectra are reduced, the `range` that
# they must cover, and the `unit` and `quantity` of curves. Nothing for a
# matrix.
reduction_of_new <- function(study) {
  if (study$input == "matrix") return(NULL)
  if (!is.null(study$earlier)) {
    fields <- c("range", "reduction", "unit", "quantity")
    return(study$earlier[intersect(fields, names(study$earlier))])
  }

  ranges <- rust_ranges(record_ranges(study$records))
  reduction <- study$reduction
  reduction$curves <- study$input == "continuous spectra"
  if (study$input == "peak lists") reduction$reading$peak_lists <- "expected"
  if (study$input == "profile spectra") reduction$window <- ranges$whole
  if (identical(reduction$axis, "either")) {
    is_in_nm <- identical(study$curves$unit, "nm")
    reduction$axis <- if (is_in_nm) "nanometres" else "wavenumbers"
  }

  list(
    range = ranges$usual,
    reduction = reduction,
    unit = study$curves$unit,
    quantity = study$curves$quantity
  )
}

# `form` is that of the training spectra.
open_new_input <- function(x, form, scratch, name, except = character()) {
  input <- open_input(x, scratch, name, except)
  if ((input$kind == "matrix") != (form == "matrix")) {
    abort(
      "The model was trained on ", sub("^matrix", "a matrix", form), ", and `",
      name, "` must be the same."
    )
  }
  input
}

# Each chunk pays for setting up the model, so these are larger than those of
# training.
new_per_chunk <- 1024

# As map_chunks(), over the chunks of `x`. `expected` has the form of the
# model's `input`, and the `name` of the argument.
map_new_chunks <- function(x, expected, work, shared, label, except = character(), ...) {
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_new_input(x, expected$input, scratch, expected$name, except)

  chunks <- if (input$kind == "matrix") {
    list(rows = input)
  } else {
    input_chunks(input, size = new_per_chunk)
  }
  with_distinct_warnings(map_chunks(chunks, work, shared, label, ...))
}

# The records of a chunk for each of the `models`, which about_model() has
# described. Those that reduce spectra alike share one reading.
new_records <- function(chunk, models, report) {
  if (chunk$kind == "matrix") return(vector("list", length(models)))

  reductions <- lapply(models, function(shared) shared$fitted$reduction)
  distinct <- unique(reductions)
  records <- lapply(distinct, reduce_chunk, chunk = chunk, report = report)
  lapply(reductions, function(own) {
    records[[Position(function(other) identical(other, own), distinct)]]
  })
}

# The `records` of a chunk, their `problems`, and those without one as `rows`
# for a fit. `shared` has the `fitted` parts of the model, the form of its
# `input`, and the `name` of the argument.
new_rows <- function(chunk, records, shared) {
  if (chunk$kind == "matrix") return(new_matrix_rows(chunk$items, shared))

  if (isTRUE(shared$sets_empty_aside)) records <- without_empty_spots(records)
  problems <- record_problems(records)
  left <- is.na(problems)
  forms <- vapply(records[left], record_form, character(1))
  takes_profiles <- identical(shared$fitted$representation, "peak_grid")
  is_taken <- forms %in% c(shared$input, if (takes_profiles) "profile spectra")
  problems[left][!is_taken] <- paste(
    "the model was trained on", shared$input
  )

  left <- is.na(problems)
  if (!any(left)) return(list(records = records, problems = problems))
  fitting <- if (shared$input == "continuous spectra") {
    new_curve_rows(records[left], shared$fitted)
  } else {
    new_mass_rows(records[left], shared$fitted, shared$input)
  }
  problems[left] <- fitting$problems
  list(records = records, problems = problems, rows = fitting$rows)
}

# The samples and the table of those that have no problem, if there are any,
# and whether each `is_empty`.
represent_new <- function(new, fitted) {
  if (!anyNA(new$problems)) return(NULL)

  seen <- represent(representation(fitted$representation), new$rows, fitted$blueprint)
  c(seen, list(is_empty = are_empty_spots(new$records[is.na(new$problems)])))
}

new_matrix_rows <- function(x, shared) {
  x <- training_columns(x, shared$fitted, shared$name)
  read <- read_matrix(x, isTRUE(shared$fitted$is_curve), isTRUE(shared$fitted$reduction$keeps_flat))

  problems <- record_problems(read$records)
  rows <- list(x = take_samples(read$x, which(is.na(problems))))
  list(records = read$records, problems = problems, rows = rows)
}

training_columns <- function(x, fitted, name) {
  features <- fitted$features
  width <- c(fitted[["width"]], length(features))[[1]]
  if (is.null(colnames(x)) && !identical(ncol(x), width)) {
    abort(
      "`", name, "` has ", count_of(ncol(x), "column"),
      " without names, and the training matrix had ", width, "."
    )
  }
  columns <- match(features, make.unique(column_names(x)))
  what <- "columns of the training matrix"
  check_features_found(columns, features, what, name)
  x <- take_columns(x, columns)
  if (!identical(colnames(x), features)) colnames(x) <- features
  x
}

new_curve_rows <- function(records, fitted) {
  quantities <- text_in_each(records, "quantity")
  problems <- odd_quantities(quantities, fitted[["quantity"]])

  curves <- record_batch(records[is.na(problems)], "curve")
  placed <- place_on_axis(curves, fitted$blueprint$bins)
  problems[is.na(problems)] <- placed$problems
  if (!is.null(fitted[["known"]])) check_curve_values(fitted, placed$values)

  list(problems = problems, rows = list(x = placed$values))
}

# The range of a peak list is not that of its measurement, so there any overlap
# will do.
new_mass_rows <- function(records, fitted, form) {
  ends <- record_ranges(records)
  least <- if (form == "peak lists") 0 else least_coverage
  is_short <- coverage_of(ends, fitted$range) < least

  problems <- rep(NA_character_, length(records))
  problems[is_short] <- paste0(
    "its mass range is ", describe_range(ends[, is_short]),
    ", and that of the training spectra ", describe_range(fitted$range)
  )

  usable <- records[!is_short]
  quotients <- vapply(usable, function(one) c(one$quotients, 1)[[1]], 0)
  list(problems = problems, rows = list(records = usable, quotients = quotients))
}
