# The features of a whole collection, where nothing is held out and no learner
# chooses them.

# What read_given() makes of `x`, with the `steps` of its features and the
# `technique` that was given.
read_collection <- function(x, annotations, technique, keeps_flat = FALSE,
                            check_count = NULL) {
  if (!is.null(technique)) technique <- check_choice(technique, techniques)
  reading <- list(technique = technique, centroided = NA, nm_is_nir = TRUE, check_count = check_count)
  steps <- with_reading(peak_steps(list(), list()), reading, picks_peaks = FALSE)
  if (keeps_flat) steps$reduction$keeps_flat <- TRUE

  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  given <- read_given(x, annotations, reading, steps$reduction, scratch)
  c(given, list(steps = steps, technique = technique))
}

# The study of the `samples`, with its `technique`. By default those are the
# usable spectra, and the caller accounts for the others.
collection_study <- function(given, samples = NULL) {
  if (is.null(samples)) samples <- suppressWarnings(list_samples(given$input$records, list()))
  study <- new_study(given$input, samples, given$steps$reduction)

  study$headings <- given$headings
  study$technique <- settle_technique(given$technique, study)
  study
}

# The parts that give any spectra the columns of the representation of that
# `name`. Spectra that are `alike` tell how far masses scatter.
collection_fitted <- function(study, name, steps, alike) {
  form <- representation(name)
  rows <- rows_of(study, seq_along(study$records), NULL)
  blueprint <- form$learn(rows, factor(match(alike, alike)), steps, "Finding the features")

  columns <- if (name == "matrix") colnames(named_table(take_samples(study$x, 1L)))
  c(
    list(blueprint = blueprint, representation = name, features = c(columns, study$headings)),
    reduction_of_new(study),
    if (name == "matrix") study[c("is_curve", "width")]
  )
}

# The `table` of a study with its `fitted` parts.
collection_features <- function(study, steps, groups = seq_along(study$records)) {
  name <- choose_representation(study$input, picks_peaks = FALSE)
  fitted <- collection_fitted(study, name, steps, groups)
  rows <- rows_of(study, seq_along(study$records), NULL)
  list(table = represent(representation(name), rows, fitted$blueprint)$x, fitted = fitted)
}

holds_curves <- function(study) {
  study$input == "continuous spectra" || isTRUE(study$is_curve)
}

# What the values of its table are, by which Rust picks a view.
table_content <- function(study, table) {
  if (holds_curves(study)) return("curves")
  if (study$input == "profile spectra") return("roots")
  if (min(table) < 0) "signed" else "amounts"
}

# The described `records` of new spectra, and the `table` of those that have no
# problem, which is NULL without any. `...` may be the `keep` of map_chunks().
tabulate_new <- function(x, shared, except = character(), ...) {
  parts <- map_new_chunks(x, shared, tabulate_chunk, shared, "Processing spectra", except, ...)
  tables <- lapply(parts, `[[`, "table")
  list(
    records = do.call(c, lapply(parts, `[[`, "records")),
    table = if (length(tables) == 1) tables[[1]] else do.call(rbind, tables)
  )
}

tabulate_chunk <- function(chunk, shared, report) {
  new <- new_rows(chunk, new_records(chunk, list(shared), report)[[1]], shared)
  list(
    records = Map(describe_record, new$records, new$problems),
    table = represent_new(new, shared$fitted)$x
  )
}
