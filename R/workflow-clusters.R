#' Find which samples are alike
#'
#' Sorts a collection into clusters without any labels, and picks one sample of
#' each to keep. For isolates that is dereplication.
#'
#' Mass spectra and tables are compared as fourth roots, and curves as their
#' first derivative. Replicates are averaged. The collection's mean is taken off
#' and its largest components are shrunk, so that the cosine measures what sets
#' samples apart. A distance therefore holds for this collection only. The tree
#' is average linkage, and is cut where the mean silhouette is best. That
#' favours the clearest level, which may be the species or the strain; choose
#' another with `k`.
#'
#' Any cloud of points can be cut. So the cut is set beside those of simulated
#' samples that vary as much but have no clusters, and a message says if it is
#' no better.
#'
#' Failed spectra are set aside; see [check_spectra()]. The tree takes 4 bytes
#' for each ordered pair: 1.6 GB for 20,000 groups. A collection that cannot fit
#' is refused.
#'
#' @inheritParams check_spectra
#' @param x Spectra in any form that [train_classifier()] takes. For the
#'   methods, the result of `cluster_spectra()`.
#' @param k The number of clusters, such as how many isolates you can afford to
#'   sequence. `NULL` finds it.
#'
#' @return A list of class `ferrospec_clusters`:
#' * `clusters` has a row for each group, or else each spectrum: its `name`, its
#'   `cluster`, whether it is the `representative`, its `silhouette`, how many
#'   `spectra` it has, and its `sample`, `spot` and `file`. The representative
#'   is the most central member whose spectra are all good. A group without a
#'   usable spectrum has `NA` for its cluster, and is in no other field.
#' * `tree` is an [hclust()], for [cutree()] and other packages.
#' * `map` has the `scores`, the `loadings` and the share of the `variance` of
#'   up to ten principal components, and whether each row `is_outlier`.
#' * `similarity` has the cosines among up to 300 rows, in the order of the
#'   tree.
#' * `silhouette` is the mean, and `has_structure` says whether it beats chance.
#' * `excluded` lists the spectra that were set aside.
#'
#' `plot()` gives a ggplot.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 5, seed = 1)
#' found <- cluster_spectra(simulated$spectra)
#' found
#' plot(found)
#' @export
cluster_spectra <- function(x, groups = NULL, k = NULL, technique = NULL) {
  check_supplied()
  if (!is.null(k)) k <- check_count(k)
  if (is.atomic(groups)) rust_reserve_pairs(length(unique(groups)))

  given <- read_collection(
    x, open_annotations(groups = groups), technique,
    check_count = if (is.null(groups)) rust_reserve_pairs
  )
  given$input$records <- without_empty_spots(given$input$records)
  study <- collection_study(given)
  spectra <- list_units(given, has_groups = !is.null(groups))

  unit <- spectra$unit[is.na(spectra$problem)]
  check_cluster_count(k, length(unique(unit)))
  features <- collection_features(study, given$steps, unit)
  is_doubtful <- nzchar(judge_spectra(study, features$table)$reason)

  units <- sort(unique(unit))
  request <- list(
    groups = match(unit, units) - 1L,
    count = k,
    is_sound = !units %in% unit[is_doubtful]
  )
  content <- table_content(study, features$table)
  found <- rust_cluster(features$table, content, request, new_job("Clustering"))

  settings <- list(
    input = study$input,
    technique = study$technique,
    k = k,
    has_groups = !is.null(groups),
    view = found$view
  )
  clusters <- new_clusters(found$clusters, spectra, features, settings, study$excluded)
  if (!clusters$has_structure) note_structure(clusters)
  clusters
}

# A row for each spectrum, as tabulate_clusters() takes them.
list_units <- function(given, has_groups) {
  records <- given$input$records
  identities <- identify_records(records)
  problems <- record_problems(records)
  warn_of_unusable(bench_names(identities, !is.na(problems)))

  names <- if (has_groups) groups_of_new(given$annotations, records) else identities$name
  unit <- if (has_groups) match(names, unique(names)) else seq_along(names)
  data.frame(name = names, unit = unit, problem = problems, origins_of(identities))
}

check_cluster_count <- function(k, units) {
  if (units < 2) {
    abort("Clustering needs at least two usable spectra in different groups, and `x` has one.")
  }
  if (!is.null(k) && k > units) {
    abort("`k` is ", plain(k), ", and there are only ", plain(units), " to be clustered.")
  }
  rust_reserve_pairs(units)
}

new_clusters <- function(found, spectra, features, settings, excluded) {
  clusters <- tabulate_clusters(found, spectra)
  names <- clusters$name[!is.na(clusters$cluster)]
  fitted <- features$fitted
  places <- representation(fitted$representation)$features(fitted$blueprint, features$table)
  shown <- names[found$shown + 1L]

  fields <- list(
    clusters = clusters,
    tree = as_hclust(found$tree, names),
    map = as_map(found, names, number_names(places)),
    similarity = structure(found$similarity, dimnames = list(shown, shown)),
    silhouette = found$quality,
    has_structure = found$quality > found$by_chance && !found$are_same,
    excluded = excluded,
    settings = settings,
    axis = feature_axis(list(fitted = fitted, settings = settings)),
    format_version = clusters_format
  )
  structure(fields, class = "ferrospec_clusters")
}

note_structure <- function(clusters) {
  sentence <- describe_structure(open_clusters(clusters))
  if (!is.null(sentence)) message(sentence)
}

#' @rdname cluster_spectra
#' @param ... Not used.
#' @export
print.ferrospec_clusters <- function(x, ...) {
  warn_dots_unused(...)
  clusters <- open_clusters(x)
  picks <- tabulate_picks(clusters$clusters)

  more <- nrow(picks) - most_listed
  writeLines(c(
    describe_clusters(clusters),
    aligned_lines(utils::head(picks, most_listed)),
    if (more > 0) paste("and", plain(more), "more, in `$clusters`.")
  ))
  invisible(x)
}

#' @rdname cluster_spectra
#' @param type `"tree"`, with its cut and its representatives; `"map"`, the
#'   first two components with their outliers and loadings; or `"similarity"`,
#'   that of each pair.
#' @export
plot.ferrospec_clusters <- function(x, type = c("tree", "map", "similarity"), ...) {
  warn_dots_unused(...)
  clusters <- open_clusters(x)
  switch(check_choice(type, c("tree", "map", "similarity")),
    tree = plot_tree(clusters),
    map = plot_cluster_map(clusters),
    similarity = plot_similarity(clusters)
  )
}
