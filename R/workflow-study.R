# A study: the usable spectra, reduced, with their classes and groups.

load_study <- function(input, annotations, reduction) {
  records <- if (input$kind == "matrix") {
    matrix_records(input$items)
  } else {
    chunks <- input_chunks(input)
    with_odd_curves(reduce_input(chunks, reduction, "Processing spectra"))
  }
  known <- annotate_study(records, annotations, min_classes = 2)
  usable <- known$usable
  form <- study_input(records[usable], input)
  identities <- lapply(known$identities, `[`, usable)
  has_groups <- !is.null(annotations$groups)
  raise_doubts(records[usable], identities, has_groups)
  without_meta <- function(record) {
    record$meta <- NULL
    record
  }
  list(
    classes = known$classes,
    groups = known$groups,
    batches = known$batches,
    excluded = known$excluded,
    records = lapply(records[usable], without_meta),
    origins = origins_of(identities),
    x = if (input$kind == "matrix") take_samples(input$items, usable),
    input = form,
    curves = if (form == "continuous spectra") describe_curves(records[usable]),
    reduction = reduction
  )
}

# The positions of the `usable` records, their `classes`, `groups` and `batches`, the others as `excluded`, and the
# `identities` of all.
annotate_study <- function(records, annotations, min_classes) {
  problems <- record_problems(records)
  if (!anyNA(problems)) {
    first <- if (length(records)) {
      paste0(
        " The first, ", enumerate(records[[1]]$name), ": ", problems[[1]], "."
      )
    }
    abort("`x` has no usable spectrum.", first)
  }
  if (is.null(annotations$labels)) {
    abort_argument("labels", "a vector of labels, a function or a sheet", NULL)
  }
  usable <- which(is.na(problems))
  identities <- identify_records(records)
  known <- annotate(annotations, records, identities, is.na(problems))
  warn_of_unusable(bench_names(identities, -usable))
  if (is.null(known$groups)) {
    known$groups <- complete_annotation(usable, "groups")
  }

  lacks <- ifelse(
    is.na(known$labels$problems),
    known$groups$problems,
    known$labels$problems
  )
  is_kept <- is.na(lacks)
  no_batch <- identities$name[usable[is_kept & is.na(known$batches$values)]]
  if (length(no_batch)) {
    abort("`batches` has no batch for ", enumerate(no_batch), ".")
  }
  if (!any(is_kept)) {
    abort("No spectrum is left, since each lacks its label or its group.")
  }
  classes <- as_classes(known$labels$values[is_kept], "labels", min_classes)
  warn_of_spellings(classes)
  note_marks_as_classes(classes)
  excluded <- data.frame(
    name = identities$name,
    problem = replace(problems, usable, lacks),
    origins_of(identities)
  )
  left_out <- c(which(!is.na(problems)), usable[!is_kept])
  list(
    usable = usable[is_kept],
    classes = classes,
    groups = known$groups$values[is_kept],
    batches = if (!is.null(known$batches)) {
      as_classes(known$batches$values[is_kept], "batches")
    },
    excluded = list2DF(excluded[left_out, ]),
    identities = identities
  )
}

warn_of_unusable <- function(names) {
  if (!length(names)) return(invisible())
  warn(
    "Set aside ", count_spectra(length(names)), ": ", enumerate(names, 3),
    ". `$excluded` has the reasons."
  )
}

study_input <- function(records, input) {
  if (input$kind == "matrix") return("matrix")
  forms <- vapply(records, record_form, character(1))
  distinct <- sort(unique(forms))
  if (length(distinct) == 1) return(distinct)
  remedy <- if ("peak lists" %in% distinct) "centroided" else "technique"
  first_names <- record_names(records[match(distinct, forms)])
  examples <- vapply(first_names, enumerate, character(1))
  counts <- paste(
    table(forms)[distinct], "such as", examples,
    collapse = ", and "
  )
  abort(
    "`x` mixes ", paste(distinct, collapse = " and "),
    ", which cannot be compared: ", counts, ".",
    " If they are of one kind after all, say which with `", remedy, "`."
  )
}

# Some rows of a study, as a representation takes them: their `records`, their part of the matrix `x` if there is one,
# the `quotients` by which they are divided in a split, and the `range` that all curves of the study cover.
rows_of <- function(study, rows, split) {
  list(
    records = study$records[rows],
    x = if (!is.null(study$x)) take_samples(study$x, rows),
    quotients = if (is.null(study$quotients)) {
      rep(1, length(rows))
    } else {
      study$quotients[rows, split$number]
    },
    range = study$curves$range
  )
}

# How new spectra are to be reduced, the `range` that they must cover, and the `unit` and `quantity` of curves.
# Nothing for a matrix.
reduction_of_new <- function(study) {
  if (study$input == "matrix") return(NULL)
  ranges <- record_ranges(study$records)
  reduction <- study$reduction
  reduction$curves <- study$input == "continuous spectra"
  if (study$input == "peak lists") reduction$reading$peak_lists <- "expected"
  if (study$input == "profile spectra") reduction$window <- range(ranges)
  list(
    range = apply(ranges, 1, stats::median),
    reduction = reduction,
    unit = study$curves$unit,
    quantity = study$curves$quantity
  )
}
