#' The plain matrix of a collection of spectra
#'
#' Reads spectra of any kind onto one axis, for [prcomp()], caret, tidymodels,
#' mixOmics or your own code. With `like`, later spectra get the same columns
#' and the same processing.
#'
#' Before any step, the table is the one that `kind = "auto"` starts from:
#' * Infrared, near-infrared and Raman spectra are interpolated onto the range
#'   that all of them cover, as absorbance if their units are known.
#' * Profile mass spectra are binned as square roots, less their baseline, with
#'   a sum of 1. The bins follow the width of the peaks.
#' * Peak lists are scaled to a sum of 1, and get a column for each peak that
#'   two of them share.
#' * A table stays as it is, less the columns that are no measurement. A missing
#'   value becomes 0, or is bridged in a curve.
#'
#' Weak spectra, empty spots and flat spectra keep their rows; see
#' [check_spectra()]. Those that cannot be read or put on the axis are left out
#' with a warning.
#'
#' @section Steps:
#' | Step | Arguments | Does |
#' |---|---|---|
#' | `"despike"` | | Bridges cosmic-ray spikes of up to three points. What recurs at one place is a band, and stays. |
#' | `"smooth"` | `points = 9` | Savitzky-Golay smoothing of degree 2. |
#' | `"baseline"` | `points`, `asymmetry = 0.01` | Subtracts a curve that bends over `points` columns. |
#' | `"derivative"` | `order = 1`, `points = 9` | A Savitzky-Golay derivative from one column to the next. |
#' | `"snv"` | | Gives each row a mean of 0 and a standard deviation of 1. |
#' | `"msc"` | | Multiplicative scatter correction against the table's mean. |
#' | `"sqrt"` | | Square roots, which keep their sign. |
#' | `"total"` | | Divides each row by the sum of its absolute values. |
#' | `"range"` | `from`, `to` | Keeps the columns between two places on the axis. |
#'
#' The baseline is that of asymmetric least squares, by default over an eighth
#' of the columns. For profile mass spectra it is SNIP, over 51. `"despike"` and
#' `"msc"` learn from the rows. To keep test spectra out of that, make their
#' table with `like`.
#'
#' @inheritParams train_classifier
#' @param steps The steps in their order: a vector of names, or a list in which
#'   a step may be a list of its name and its arguments.
#' @param like An earlier result, or a model of [train_classifier()] or
#'   [train_regression()]. The spectra get its columns, its steps and what those
#'   have learnt, and then any further `steps`.
#'
#' @return A numeric matrix, with the names of the spectra and the places on the
#' axis as its dimnames. Its attribute `recipe` is what `like` needs. It is
#' plain data, but R drops it from a subset.
#' @family one-call functions
#' @examples
#' sera <- simulate_ftir_spectra(6, replicates = 1, seed = 1)$data
#' steps <- list(list("range", from = 1000, to = 1800), "baseline", "msc")
#' first <- feature_table(sera[1:8, ], steps, technique = "infrared")
#' later <- feature_table(sera[9:12, ], like = first)
#' predict(prcomp(first, rank. = 2), later)
#' @export
feature_table <- function(x, steps = NULL, like = NULL, technique = NULL) {
  check_supplied()
  steps <- check_table_steps(steps)
  if (!is.null(like) && !is.null(technique)) {
    warn_unused("technique", "the spectra are read as those of `like` were")
  }

  found <- if (is.null(like)) first_table(x, technique) else later_table(x, like)
  recipe <- found$recipe
  note_repeated_steps(steps, recipe)
  table <- redo_steps(with_every_row(found), recipe$steps)

  done <- do_steps(table, steps, about_columns(recipe))
  recipe$steps <- c(recipe$steps, done$steps)
  structure(done$table, recipe = structure(recipe, class = "ferrospec_recipe"))
}

# Raise this, and migrate in open_recipe(), whenever a stored field changes.
recipe_format <- 1L

new_recipe <- function(input, technique, fitted, steps = list()) {
  list(
    input = input,
    technique = technique,
    fitted = fitted,
    steps = steps,
    format_version = recipe_format
  )
}

# A list of the `recipe`, the `records` of all spectra, and
# the `table` of those that have no problem.
first_table <- function(x, technique) {
  given <- read_collection(x, list(), technique, keeps_flat = TRUE)
  study <- collection_study(given)
  if (!is.null(study$x) && !is.null(rust_first_not_finite(study$x))) {
    message("The missing values of `x` count as 0.")
  }

  features <- collection_features(study, given$steps)
  list(
    recipe = new_recipe(study$input, study$technique, features$fitted),
    records = given$input$records,
    table = features$table
  )
}

later_table <- function(x, like) {
  recipe <- open_recipe(like)
  shared <- c(recipe, list(features = recipe$fitted$features, name = "x"))
  shared$fitted$reduction$keeps_flat <- TRUE

  x <- take_table_apart(x, list(), "x", expected = shared)$x
  found <- tabulate_new(x, shared)
  check_any_usable(found$records, record_problems(found$records))
  c(list(recipe = recipe), found)
}

open_recipe <- function(like) {
  if (is.list(like) && !is.data.frame(like)) {
    model <- open_model(like, "like")
    needed <- c(
      "blueprint", "representation", "features", "range", "reduction", "unit",
      "quantity", "is_curve", "width"
    )
    fitted <- model$fitted[intersect(needed, names(model$fitted))]
    steps <- list(list(columns = model$fitted$columns))
    return(new_recipe(model$settings$input, model$settings$technique, fitted, steps))
  }

  recipe <- attr(like, "recipe")
  if (!inherits(recipe, "ferrospec_recipe")) {
    abort(
      "`like` must be a model, or a result of feature_table() as it came, since ",
      "a subset has lost its recipe. It is ", describe(like), "."
    )
  }
  check_stored(
    recipe,
    recipe_format,
    "it lacks its recipe" = recipe$input %in% input_forms && is.list(recipe$steps) &&
      is.list(representation(recipe$fitted$representation)),
    "it lacks its processing" = recipe$input == "matrix" || has_processing(recipe$fitted)
  )
  unclass(recipe)
}

# Mass spectra with these problems have been read, and hold nothing.
blank_problems <- c(
  "it is flat", "it is empty", "it has no peak above the noise",
  "its peaks have no height"
)

# The table with its names, and a row of zeros for each blank mass spectrum.
with_every_row <- function(found) {
  fitted <- found$recipe$fitted
  names <- record_names(found$records)
  problems <- record_problems(found$records)
  is_mass <- !fitted$representation %in% c("matrix", "axis")
  is_kept <- is.na(problems) | (is_mass & problems %in% blank_problems)
  warn_of_left_out(names[!is_kept], problems[!is_kept], "check_spectra()")

  table <- found$table
  features <- representation(fitted$representation)$features(fitted$blueprint, table)
  if (sum(is_kept) > nrow(table)) {
    table <- matrix(0, sum(is_kept), ncol(table))
    table[is.na(problems[is_kept]), ] <- found$table
  }

  if (is.numeric(features)) features <- number_names(signif(features, 10))
  dimnames(table) <- list(names[is_kept], features)
  table
}

# `teller` is the function that gives all `problems`.
warn_of_left_out <- function(names, problems, teller) {
  if (!length(names)) return(invisible())
  warn(
    "Left out ", count_spectra(length(names)), ": ", enumerate(names, 3),
    ". The first because ", problems[[1]], ". ", teller, " has every reason."
  )
}

about_columns <- function(recipe) {
  fitted <- recipe$fitted
  are_ordered <- if (recipe$input == "matrix") {
    column_layout(fitted$features) != "named"
  } else {
    representation(fitted$representation)$is_continuous
  }
  list(are_ordered = are_ordered, are_masses = fitted$representation == "profile")
}

note_repeated_steps <- function(steps, recipe) {
  names <- vapply(steps, `[[`, character(1), "name")
  repeated <- intersect(names, c("sqrt", "baseline"))
  if (!length(repeated) || recipe$fitted$representation != "profile") return(invisible())

  message(
    "Profile mass spectra are binned as square roots less their baseline, so ",
    "this is done a second time: ", enumerate(repeated), "."
  )
}

#' @export
print.ferrospec_recipe <- function(x, ...) {
  warn_dots_unused(...)
  cat_line("<for `like`: ", x$input, ", and ", count_of(length(x$steps), "step"), ">")
  invisible(x)
}
