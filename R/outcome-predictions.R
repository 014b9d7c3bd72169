# The tables that predict() returns, whatever the outcome.

# Each chunk pays for setting up the model, so these are larger than those of
# training.
predicted_per_chunk <- 1024

# The `table` of predictions by the model that about_model() has described. If
# it `describes` them, also `records` by which annotations can be matched to the
# spectra.
predict_new <- function(x, shared, except = character(), describes = FALSE) {
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_new_input(x, shared$input, scratch, shared$name, except)
  chunks <- if (input$kind == "matrix") {
    list(rows = input)
  } else {
    input_chunks(input, size = predicted_per_chunk)
  }

  shared$describes <- describes
  parts <- with_distinct_warnings(
    map_chunks(chunks, predict_chunk, shared, "Predicting")
  )
  list(
    table = do.call(rbind, lapply(parts, `[[`, "table")),
    records = unlist(lapply(parts, `[[`, "records"), recursive = FALSE)
  )
}

# What it takes to predict the spectra of the argument `name`.
about_model <- function(model, name) {
  fitted <- model$fitted
  is_current <- !is.null(fitted$domain)
  if (!is_current) fitted$domain <- domain_of_stored(model)

  list(
    fitted = fitted,
    is_current = is_current,
    input = model$settings$input,
    features = model$fitted$features,
    technique = model$settings$technique,
    outcome = model_outcome(model),
    name = name
  )
}

predict_chunk <- function(chunk, shared, report) {
  new <- new_rows(chunk, shared, stage_of(report, 0, 0.6))
  verdict <- judge_new_rows(new, shared, stage_of(report, 0.6, 1))

  table <- cbind(
    tabulate_verdict(verdict, record_names(new$records), new$problems, shared),
    origins_of(identify_records(new$records))
  )
  described <- if (shared$describes) {
    Map(describe_record, new$records, new$problems)
  }
  list(table = table, records = described)
}

describe_record <- function(record, problem) {
  fields <- intersect(c("name", "alias", "meta", "form", "signature"), names(record))
  c(record[fields], problem = if (!is.na(problem)) problem)
}

# The verdict on those of the `new` rows that have no problem.
judge_new_rows <- function(new, shared, report) {
  fitted <- shared$fitted
  if (!anyNA(new$problems)) {
    measures <- list(similarity = numeric(), typicality = numeric())
    return(c(shared$outcome$no_verdict(fitted$target), measures))
  }

  form <- representation(fitted$representation)
  new <- represent(form, new$rows, fitted$blueprint)
  verdict <- apply_fit(fitted, new, stage_of(report, 0, 0.8))
  verdict$typicality <- typicality_of(verdict, fitted)
  trust <- trust_in(new$x, fitted, stage_of(report, 0.8, 1))

  # A stored model's scores and typicalities stay, except where they called a
  # far sample known.
  if (shared$is_current) verdict <- shared$outcome$doubt(verdict, trust, fitted)
  is_passed <- verdict$typicality >= least_typicality
  verdict$typicality[trust < 1 & (shared$is_current | is_passed %in% TRUE)] <- 0
  verdict$is_far <- trust < 1

  warn_of_mass_shift(new$samples, !is_in_library(verdict, fitted), fitted)
  verdict
}

# Format 1 has no typicality.
is_in_library <- function(verdict, fitted) {
  if (!is.null(fitted$typical)) return(verdict$typicality >= least_typicality)

  is_far <- if (is.null(verdict$is_far)) FALSE else verdict$is_far
  verdict$similarity >= fitted$threshold & !is_far
}

# A row for each of the `names`. The `verdict` is on those without a problem.
tabulate_verdict <- function(verdict, names, problems, shared) {
  fitted <- shared$fitted
  row <- match(seq_along(problems), which(is.na(problems)))
  verdict <- take_rows(verdict, row)

  about <- data.frame(
    name = names,
    similarity = verdict$similarity,
    typicality = verdict$typicality,
    in_library = is_in_library(verdict, fitted),
    problem = problems
  )
  shared$outcome$tabulate(fitted, verdict, about)
}

# The group of each new spectrum. One that a sheet lacks, or that could not be
# read, is a group of its own.
groups_of_new <- function(annotations, records) {
  has_all <- length(annotations$groups$values) == length(records)
  is_placed <- was_read(records) | has_all
  found <- annotate(annotations, records, identify_records(records), is_placed)
  found <- as.character(found$groups$values)

  all <- replace(rep(NA_character_, length(records)), is_placed, found)
  names <- make.unique(c(unique(found), record_names(records)[is.na(all)]))
  replace(all, is.na(all), utils::tail(names, sum(is.na(all))))
}

# A row for each group, from those of its spectra that have no problem.
pool_predictions <- function(table, groups, shared) {
  group <- factor(groups, unique(groups))
  is_usable <- is.na(table$problem)
  spectra <- tabulate(group[is_usable], nlevels(group))

  judged <- droplevels(group[is_usable])
  verdict <- shared$outcome$pool(table[is_usable, ], judged)
  problems <- replace(table$problem[!duplicated(group)], spectra > 0, NA)
  pooled <- tabulate_verdict(verdict, levels(group), problems, shared)

  pooled$spectra <- spectra
  pooled$agreement <- verdict$agreement[match(levels(group), levels(judged))]
  cbind(pooled, lapply(table[origin_columns], shared_within, group))
}

# The value of each group, or NA if its members differ.
shared_within <- function(values, group) {
  first <- values[!duplicated(group)]
  differs <- is.na(values) | values != first[group]
  replace(first, as.integer(group)[which(differs)], NA)
}
