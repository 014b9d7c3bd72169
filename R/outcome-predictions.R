# The tables that predict() returns, whatever the outcome.

# For each of the `models`, which about_model() has described and which take the
# same input: the `table` of its predictions. `wanted` may also ask for the
# "records" by which annotations can be matched to the spectra, and for the
# "samples" of those that have no problem.
predict_new <- function(x, models, except = character(), wanted = character()) {
  shared <- list(models = models, wanted = wanted)
  parts <- map_new_chunks(x, models[[1]], predict_chunk, shared, "Predicting", except)
  lapply(do.call(Map, c(list, parts)), join_chunks)
}

join_chunks <- function(parts) {
  samples <- Filter(Negate(is.null), lapply(parts, `[[`, "samples"))
  list(
    table = do.call(rbind, lapply(parts, `[[`, "table")),
    records = unlist(lapply(parts, `[[`, "records"), recursive = FALSE),
    samples = if (length(samples)) stack_samples(samples)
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
  records <- new_records(chunk, shared$models, stage_of(report, 0, 0.6))
  ends <- seq(0.6, 1, length.out = length(records) + 1)

  predict_one <- function(model, records, from, to) {
    new <- new_rows(chunk, records, model)
    predict_rows(new, model, shared$wanted, stage_of(report, from, to))
  }
  Map(predict_one, shared$models, records, ends[-length(ends)], ends[-1])
}

predict_rows <- function(new, shared, wanted, report) {
  seen <- represent_new(new, shared$fitted)
  verdict <- judge_new_rows(seen, shared, report)

  list(
    table = cbind(
      tabulate_verdict(verdict, record_names(new$records), new$problems, shared),
      origins_of(identify_records(new$records))
    ),
    records = if ("records" %in% wanted) {
      Map(describe_record, new$records, new$problems)
    },
    samples = if ("samples" %in% wanted) seen$samples
  )
}

# The verdict on the `new` rows that represent_new() has made.
judge_new_rows <- function(new, shared, report) {
  fitted <- shared$fitted
  if (is.null(new)) {
    measures <- list(similarity = numeric(), typicality = numeric())
    return(c(shared$outcome$no_verdict(fitted$target), measures))
  }

  verdict <- apply_fit(fitted, new, stage_of(report, 0, 0.8))
  verdict$typicality <- typicality_of(verdict, fitted)
  trust <- trust_in(new$x, fitted, stage_of(report, 0.8, 1))
  trust[new$is_empty] <- 0

  # A stored model's scores and typicalities stay, except where they called a
  # far sample known.
  if (shared$is_current) verdict <- shared$outcome$doubt(verdict, trust, fitted)
  is_passed <- verdict$typicality >= least_typicality
  verdict$typicality[trust < 1 & (shared$is_current | is_passed %in% TRUE)] <- 0
  verdict$is_far <- trust < 1

  warn_of_mass_shift(new$samples, !is_in_library(verdict, fitted) & !new$is_empty, fitted)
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
