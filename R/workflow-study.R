# A study: the usable spectra, reduced, with their classes and groups.

load_study <- function(input, annotations, reduction) {
  records <- if (input$kind == "matrix") {
    matrix_records(input$items)
  } else {
    reduce_input(input_chunks(input), reduction, "Processing spectra")
  }
  known <- annotate_study(records, annotations, min_classes = 2)
  usable <- known$usable
  c(
    known[c("classes", "groups", "batches", "excluded")],
    list(
      records = lapply(records[usable], `[[<-`, "meta", NULL),
      x = if (input$kind == "matrix") take_samples(input$items, usable),
      input = study_input(records[usable], input),
      unit = unit_of_light(records[[usable[[1]]]]$meta),
      reduction = reduction
    )
  )
}

# The positions of the `usable` records, their `classes`, `groups` and `batches`, and the others as `excluded`.
annotate_study <- function(records, annotations, min_classes) {
  problems <- record_problems(records)
  if (!anyNA(problems)) {
    first <- if (length(records)) paste0(" The first, ", enumerate(records[[1]]$name), ": ", problems[[1]], ".")
    abort("`x` has no usable spectrum.", first)
  }
  usable <- which(is.na(problems))
  values_of <- function(name) annotate(annotations[[name]], records, is.na(problems), name)
  labels <- values_of("labels")
  groups <- if (is.null(annotations$groups)) usable else values_of("groups")
  batches <- if (!is.null(annotations$batches)) values_of("batches")
  excluded <- set_aside(records, problems)

  is_listed <- !is.na(labels) & !is.na(groups)
  unlisted <- record_names(records[usable[!is_listed]])
  if (length(unlisted)) excluded <- rbind(excluded, data.frame(name = unlisted, problem = "the sheet lacks it"))
  no_batch <- record_names(records[usable[is_listed & is.na(batches)]])
  if (length(no_batch)) abort("The sheet of `batches` has no batch for ", enumerate(no_batch), ".")
  list(
    usable = usable[is_listed],
    classes = as_classes(labels[is_listed], "labels", min_classes),
    groups = groups[is_listed],
    batches = if (!is.null(batches)) as_classes(batches[is_listed], "batches"),
    excluded = excluded
  )
}

set_aside <- function(records, problems) {
  excluded <- data.frame(name = record_names(records), problem = problems)[!is.na(problems), ]
  if (nrow(excluded)) {
    warn(
      "Set aside ", count_spectra(nrow(excluded)), ": ", enumerate(excluded$name, 3),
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

# Some rows of a study, as a representation takes them: their `records`, their part of the matrix `x` if there is one,
# and the `quotients` by which they are divided in a split.
rows_of <- function(study, rows, split) {
  list(
    records = study$records[rows],
    x = if (!is.null(study$x)) take_samples(study$x, rows),
    quotients = if (is.null(study$quotients)) rep(1, length(rows)) else study$quotients[rows, split$number]
  )
}

# How new spectra are to be reduced, the `range` that they must cover, and its `unit`. Nothing for a matrix.
reduction_of_new <- function(study) {
  if (study$input == "matrix") return(NULL)
  ranges <- vapply(study$records, `[[`, numeric(2), "range")
  reduction <- study$reduction
  reduction$curves <- study$input == "continuous spectra"
  if (study$input == "profile spectra") reduction$window <- range(ranges)
  list(range = apply(ranges, 1, stats::median), reduction = reduction, unit = study$unit)
}
