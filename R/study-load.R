# A study: the usable spectra, reduced, and what is known of each. Files are
# read once, whatever is then asked of them.

# What a user gave as `x`, read: a list of the `input`, of the `annotations`
# with what a table holds of them, and of that table's `headings`. `reading` has
# the `technique` and `centroided` that were given, and may have a function
# `check_count` that refuses too many rows or files before they are read.
read_given <- function(x, annotations, reading, reduction, scratch) {
  given <- take_table_apart(x, annotations, "x", reading$technique)
  input <- open_input(given$x, scratch, "x", sheet_paths(annotations))
  if (input$kind == "matrix") {
    if (!is.na(reading$centroided)) warn_unused("centroided", "`x` is a matrix")
    input <- measured_input(input, "x")
  }

  if (!is.null(reading$check_count)) reading$check_count(NROW(input$items))

  given$x <- NULL
  c(given, list(input = with_distinct_warnings(read_input(input, reduction))))
}

# The `input` with its `records`, one for each spectrum, usable or not.
read_input <- function(input, reduction) {
  if (input$kind == "matrix") {
    read <- read_matrix(input$items, input$is_curve, isTRUE(reduction$keeps_flat))
    input$items <- read$x
    return(c(input, read["records"]))
  }

  records <- reduce_input(input_chunks(input), reduction, "Processing spectra")
  c(input, list(records = with_odd_curves(records)))
}

# `samples` is what list_samples() made of its records.
new_study <- function(input, samples, reduction) {
  records <- input$records[samples$usable]
  identities <- lapply(samples$identities, `[`, samples$usable)
  form <- study_input(records, input)
  warn_of_mass_ranges(records, form)

  list(
    target = samples$target,
    groups = samples$groups,
    batches = samples$batches,
    signatures = record_signatures(records),
    excluded = samples$excluded,
    records = lapply(records, without_meta),
    origins = origins_of(identities),
    x = if (input$kind == "matrix") take_samples(input$items, samples$usable),
    input = form,
    curves = if (form == "continuous spectra") describe_curves(records),
    reduction = reduction,
    layout = c(input$layout, "axis")[[1]],
    is_curve = input$is_curve,
    width = input$width,
    about_target = samples$about_target
  )
}

# The study as it can be validated: with the groups of copies joined, and any
# `folds` that were given.
without_leaks <- function(study, samples) {
  identities <- lapply(samples$identities, `[`, samples$usable)
  raise_doubts(identities, study$input, samples$has_groups)

  groups <- join_copies(samples$groups, study$signatures, identities$name)
  if (!is.null(samples$folds)) {
    study$folds <- check_given_folds(samples$folds, samples$groups)[match(groups, groups)]
  }
  study$groups <- groups
  study
}

without_meta <- function(record) {
  record$meta <- NULL
  record
}

# The positions of the `usable` records with their `groups`, and any `target`
# and `batches`; the others as `excluded`; and the `identities` of all.
# `read_target` gets the target's annotation and the spectra's names, and may
# find more problems in it.
list_samples <- function(records, annotations, read_target = function(target, names) target) {
  problems <- record_problems(records)
  check_any_usable(records, problems)
  usable <- which(is.na(problems))
  identities <- identify_records(records)

  known <- annotate(annotations, records, identities, is.na(problems))
  warn_of_unusable(bench_names(identities, -usable))
  if (is.null(known$groups)) {
    known$groups <- complete_annotation(usable, "groups")
  }

  lacks <- known$groups$problems
  target <- known[target_name(known)][1][[1]]
  if (!is.null(target)) {
    target <- read_target(target, bench_names(identities, usable))
    lacks <- ifelse(is.na(target$problems), lacks, target$problems)
  }
  is_kept <- is.na(lacks)
  if (!any(is_kept)) {
    abort("No spectrum is left, since each lacks its label or its group.")
  }

  excluded <- data.frame(
    name = identities$name,
    problem = replace(problems, usable, lacks),
    origins_of(identities)
  )
  left_out <- c(which(!is.na(problems)), usable[!is_kept])
  list(
    usable = usable[is_kept],
    target = target$values[is_kept],
    groups = known$groups$values[is_kept],
    about_target = target$about,
    folds = known$folds$values[is_kept],
    parents = known$parents$values[is_kept],
    has_groups = !is.null(annotations$groups),
    batches = check_batches(
      known$batches$values[is_kept],
      identities$name[usable[is_kept]]
    ),
    excluded = list2DF(excluded[left_out, ]),
    identities = identities
  )
}

check_any_usable <- function(records, problems) {
  if (anyNA(problems)) return(invisible())

  first <- if (length(records)) {
    name <- enumerate(records[[1]]$name)
    paste0(" The first, ", name, ": ", problems[[1]], ".")
  }
  abort("`x` has no usable spectrum.", first)
}

check_batches <- function(batches, names) {
  if (is.null(batches)) return(NULL)
  if (anyNA(batches)) {
    abort("`batches` has no batch for ", enumerate(names[is.na(batches)]), ".")
  }
  as_classes(batches, "batches")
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

# The fold that a user gave to each row, as a whole number.
check_given_folds <- function(folds, groups) {
  is_parted <- folds != folds[match(groups, groups)]
  if (any(is_parted)) {
    abort(
      "`folds` parts these groups, whose replicates would be on both sides: ",
      enumerate(unique(groups[is_parted])), "."
    )
  }

  is_whole <- is.numeric(folds) && all(folds == round(folds) & abs(folds) < 2e9)
  as.integer(if (is_whole) folds else factor(folds, unique(folds)))
}
