#' Build a library of reference spectra
#'
#' A library identifies spectra among hundreds of species, minerals or polymers,
#' with as little as one reference of each, and grows with [add_spectra()].
#'
#' Mass spectra and tables are compared as fourth roots, and curves as their
#' first derivative. The library learns which differences matter: it plays down
#' what varies among the references of a class, and what many classes share. A
#' **score** is the cosine in that space, as the mean of those to a class's
#' nearest reference and to its centre. It is at most 1, and holds for this
#' library only.
#'
#' Each reference is then searched for without its group, in five folds that
#' each learn anew. Its score against its own class stands for a known spectrum,
#' and that against the other classes for a stranger. The **cut** for a reliable
#' match keeps 95% of those that are named rightly, but turns away at least a
#' quarter of the strangers. Where no class has two groups it lies a little
#' above the usual stranger. Foreign genera and materials fall below it, but
#' **close relatives of a known class often pass**; `vignette("performance")`
#' has the rates.
#'
#' Failed spectra are set aside. Warnings name them, the references that are
#' copies of each other, and those that look mislabelled. The last two stay.
#'
#' A library of peak lists, such as from MSP files, also takes profile spectra,
#' by as many of their tallest peaks as its usual list has. Lists of proteins
#' count with their 100 tallest peaks.
#'
#' @inheritParams train_classifier
#' @param x Spectra in any form that [train_classifier()] takes. For the
#'   methods, a library.
#' @param groups What the spectra are replicates of, such as a culture or a
#'   specimen, given as `labels` is. Without groups, replicates make the
#'   accuracy look too good and the cut too strict.
#' @param parents The genus or family of each spectrum, given as `labels` is. By
#'   default it is the first word of labels such as `"Escherichia coli"`.
#'
#' @return A list of class `ferrospec_library`. It is plain data, to be kept
#' with [saveRDS()], and holds the references' spectra and names: see
#' [anonymise()].
#' * `references` has a row for each: its `name`, `class`, `parent`, `group`,
#'   `sample`, `spot` and `file`; its `own_score`, and its `rival` class with
#'   the `rival_score`; whether it `is_mislabelled` by those, or `is_confused`
#'   with the rival; and the row that it is a `copy_of`.
#' * `cuts` has the least scores for a `class` and for a `parent`.
#' * `validation` has the `accuracy` and its 95% `interval` on the `spectra`
#'   whose class has another group, the share of those that the cut has `kept`,
#'   the share of the strangers that it has `rejected`, and the pairs of classes
#'   that were `confused`.
#' * `excluded`, `settings`, `format_version`, `package_version` and `date`.
#'
#' `plot()` gives a ggplot of the references' scores, with the cut.
#' @seealso [search_library()], [plot_match()], [add_spectra()] and
#'   [write_report()].
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(3, LETTERS[1:6], seed = 1)
#' is_new <- !duplicated(simulated$labels)
#' references <- build_library(simulated$spectra[!is_new], simulated$labels[!is_new])
#' references
#' predict(references, simulated$spectra[is_new])[1:6]
#' @export
build_library <- function(x, labels, groups = NULL, parents = NULL,
                          technique = NULL, label_column = NULL) {
  check_supplied()
  annotations <- open_annotations(
    labels = labels,
    groups = groups,
    parents = parents,
    column = label_column
  )
  given <- read_collection(x, annotations, technique)
  given$input$records <- without_empty_spots(given$input$records)

  samples <- list_samples(given$input$records, given$annotations)
  study <- collection_study(given, samples)
  if (!samples$has_groups) note_replicates(study$origins$sample)

  library <- list(
    references = with_parents(new_references(samples)),
    cuts = list(),
    validation = list(),
    excluded = samples$excluded,
    settings = list(input = study$input, technique = study$technique),
    fitted = library_features(study, given$steps)
  )
  index_library(library)
}

# The spectra are packed a block at a time, so their whole table never exists.
library_features <- function(study, steps) {
  is_peaks <- study$input == "peak lists"
  name <- if (is_peaks) "peak_grid" else choose_representation(study$input, FALSE)
  fitted <- collection_fitted(study, name, steps, study$target)
  if (is_peaks) fitted$reduction$binned <- FALSE

  table_of <- function(rows) {
    represent(representation(name), rows_of(study, rows, NULL), fitted$blueprint)$x
  }
  count <- length(study$records)
  check_size(count * count_features(fitted) / 2, "the library")
  c(fitted, list(
    content = if (is_peaks) "roots" else table_content(study, table_of(evenly_among(seq_len(count), 500))),
    spectra = pack_blocks(count, table_of),
    signatures = study$signatures
  ))
}

grow_library <- function(library, x, annotations) {
  shared <- about_library(library, "x")
  given <- take_table_apart(x, annotations, "x", expected = shared)
  found <- tabulate_new(given$x, shared, sheet_paths(annotations))
  samples <- list_samples(found$records, given$annotations)

  old <- library$references
  groups <- grown_groups(old$group, samples$groups, samples$has_groups)
  new <- new_references(samples, utils::tail(groups, length(samples$usable)))
  note_new_classes(setdiff(levels(new$class), levels(old$class)))
  library$references <- with_parents(stack_tables(list(old[names(new)], new)))
  warn_of_spellings(library$references$class)

  rows <- match(samples$usable, which(is.na(record_problems(found$records))))
  blocks <- pack_blocks(length(rows), function(some) take_samples(found$table, rows[some]))
  signatures <- record_signatures(found$records[samples$usable])
  library$fitted$spectra <- c(library$fitted$spectra, blocks)
  library$fitted$signatures <- cbind(library$fitted$signatures, signatures)

  library$excluded <- stack_tables(list(library$excluded, samples$excluded))
  library$settings$anonymised <- NULL
  index_library(library, nrow(old))
}

#' @rdname build_library
#' @param ... Not used.
#' @export
print.ferrospec_library <- function(x, ...) {
  warn_dots_unused(...)
  writeLines(describe_library(open_library(x, "x")))
  invisible(x)
}

#' @rdname build_library
#' @export
plot.ferrospec_library <- function(x, ...) {
  warn_dots_unused(...)
  plot_library_scores(open_library(x, "x"))
}
