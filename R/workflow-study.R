# A study: the usable spectra, reduced to peaks, with their classes, groups and folds.

load_study <- function(input, annotations, reduction) {
  records <- if (input$kind == "matrix") {
    matrix_records(input$items)
  } else {
    reduce_input(input_chunks(input), reduction, "Finding peaks")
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
    excluded <- rbind(
      excluded, data.frame(name = record_names(records[usable[!is_listed]]), problem = "the sheet lacks it")
    )
  }

  usable <- usable[is_listed]
  study <- list(
    records = lapply(
      records[usable], `[[<-`, "meta", NULL
    ), x = if (input$kind == "matrix") input$items[usable, , drop = FALSE],
    classes = as_classes(labels[is_listed], "labels", min_classes = 2), groups = groups[is_listed], excluded = excluded
  )
  in_groups(study$classes, study$groups)
  c(study, input = study_input(study))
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

study_input <- function(study) {
  if (!is.null(study$x)) return("matrix")
  centroided <- unique(vapply(study$records, `[[`, logical(1), "centroided"))
  if (length(centroided) > 1) abort("`x` mixes profile spectra and peak lists, whose heights cannot be compared.")
  if (centroided) "peak lists" else "profile spectra"
}

usable_folds <- function(study, folds) {
  sizes <- table(study$classes[!duplicated(study$groups)])
  if (all(sizes < 2)) abort("No class has two groups, so nothing can be held out to validate the classifier.")
  if (any(sizes < 2)) {
    warn(
      "These classes have one group and cannot be validated, so their spectra count as errors: ",
      enumerate(names(sizes)[sizes < 2]), "."
    )
  }
  smallest <- which(sizes == min(sizes[sizes >= 2]))[[1]]
  if (sizes[[smallest]] >= folds) return(folds)
  message(
    "Using ", sizes[[smallest]], " folds, since ", enumerate(names(sizes)[[smallest]]), " has only that many groups."
  )
  sizes[[smallest]]
}

# The fits to make, by name: each fold of each repeat, and then the final model, which holds nothing out.
plan_fits <- function(study, folds, repeats, seed) {
  rows <- seq_along(study$classes)
  held_out <- rust_folds(
    as_rust_labels(in_groups(study$classes, study$groups)), list(folds = folds, repeats = repeats), seed
  )
  held_out <- c(lapply(held_out, `+`, 1L), list(integer()))
  seeds <- with_seed(seed %% .Machine$integer.max, sample.int(.Machine$integer.max, length(held_out)))
  fits <- Map(function(test, seed) list(train = setdiff(rows, test), test = test, seed = seed), held_out, seeds)
  stats::setNames(
    fits, c(sprintf("fold %d of repeat %d", seq_len(folds), rep(seq_len(repeats), each = folds)), "the final model")
  )
}

# The reference of PQN is the median of at most this many of a fit's training spectra, so that it fits into memory.
typical_sample_size <- 100

# Gives each fit its `typical` spectrum, and every spectrum's `quotients` against it. That takes two more readings: of a
# sample for the references, and then of all.
add_quotients <- function(fits, study, input, reduction) {
  item <- vapply(study$records, `[[`, integer(1), "item")
  scan <- vapply(study$records, `[[`, integer(1), "scan")
  own_rows <- function(records) {
    at <- match(paste(item, scan), vapply(records, function(record) paste(record$item, record$scan), character(1)))
    records[at]
  }
  priority <- with_seed(fits[[1]]$seed, sample.int(length(item)))
  samples <- lapply(fits, function(fit) sort(utils::head(intersect(priority, fit$train), typical_sample_size)))
  wanted <- unique(unlist(samples))
  keep <- split(scan[wanted], item[wanted])
  whole <- own_rows(
    reduce_input(input_chunks(input, as.integer(names(keep)), unname(keep)), reduction, "Finding references")
  )
  reduction$typical <- lapply(
    unname(samples), function(rows) rust_median_spectrum(record_batch(whole[rows], "conditioned"))
  )

  slim <- function(records, index) lapply(records, `[`, c("item", "scan", "quotients"))
  quotients <- lapply(
    own_rows(reduce_input(input_chunks(input), reduction, "Finding quotients", slim)), `[[`, "quotients"
  )
  if (any(lengths(quotients) != length(fits))) abort("The files of `x` changed while they were being read.")
  for (i in seq_along(fits)) {
    fits[[i]]$typical <- reduction$typical[i]
    fits[[i]]$quotients <- vapply(quotients, `[[`, numeric(1), i)
  }
  fits
}
