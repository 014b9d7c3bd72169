# A study: the usable spectra, reduced, with their classes and groups.

load_study <- function(input, annotations, reduction) {
  records <- if (input$kind == "matrix") {
    matrix_records(input$items)
  } else {
    reduce_input(input_chunks(input), reduction, "Processing spectra")
  }
  problems <- record_problems(records)
  if (!anyNA(problems)) {
    abort(
      "`x` has no usable spectrum.",
      if (length(records)) paste0(" The first, ", enumerate(records[[1]]$name), ": ", problems[[1]], ".")
    )
  }
  usable <- which(is.na(problems))
  labels <- annotate(annotations$labels, records, is.na(problems), "labels")
  groups <- usable
  if (!is.null(annotations$groups)) groups <- annotate(annotations$groups, records, is.na(problems), "groups")
  excluded <- set_aside(records, problems)
  is_listed <- !is.na(labels) & !is.na(groups)
  if (!all(is_listed)) {
    unlisted <- data.frame(name = record_names(records[usable[!is_listed]]), problem = "the sheet lacks it")
    excluded <- rbind(excluded, unlisted)
  }

  usable <- usable[is_listed]
  study <- list(
    records = lapply(records[usable], `[[<-`, "meta", NULL),
    x = if (input$kind == "matrix") input$items[usable, , drop = FALSE],
    classes = as_classes(labels[is_listed], "labels", min_classes = 2),
    groups = groups[is_listed],
    excluded = excluded,
    input = study_input(records[usable], input),
    unit = unit_of_light(records[[usable[[1]]]]$meta),
    reduction = reduction
  )
  in_groups(study$classes, study$groups)
  study
}

set_aside <- function(records, problems) {
  excluded <- data.frame(name = record_names(records), problem = problems)[!is.na(problems), ]
  if (nrow(excluded)) {
    warn(
      "Set aside ", count_of(nrow(excluded), "spectrum", "spectra"), ": ", enumerate(excluded$name, 3),
      ". `$excluded` has the reasons."
    )
  }
  list2DF(excluded)
}

study_input <- function(records, input) {
  if (input$kind == "matrix") return("matrix")
  forms <- unique(vapply(records, record_form, character(1)))
  if (length(forms) > 1) abort("`x` mixes ", paste(sort(forms), collapse = " and "), ", which cannot be compared.")
  forms
}

# Some rows of a study, as a representation takes them: their `records`, their part of the matrix `x` if there is one, and
# the `quotients` by which they are divided in a split.
rows_of <- function(study, rows, split) {
  list(
    records = study$records[rows],
    x = if (!is.null(study$x)) study$x[rows, , drop = FALSE],
    quotients = if (is.null(study$quotients)) rep(1, length(rows)) else study$quotients[rows, split$number]
  )
}

# How new spectra are to be reduced, and the `range` that they must cover. Nothing for a matrix.
reduction_of_new <- function(study) {
  if (study$input == "matrix") return(NULL)
  ranges <- vapply(study$records, `[[`, numeric(2), "range")
  reduction <- study$reduction
  reduction$curves <- study$input == "continuous spectra"
  if (study$input == "profile spectra") reduction$window <- range(ranges)
  list(range = apply(ranges, 1, stats::median), reduction = reduction)
}
