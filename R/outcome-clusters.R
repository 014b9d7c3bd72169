# Clusters as users get them, and in sentences.

# Raise this, and migrate in open_clusters(), whenever a stored field changes.
clusters_format <- 1L

# `found` is what Rust made of the groups with the given `names`.
as_hclust <- function(found, names) {
  tree <- list(
    merge = cbind(found$left, found$right),
    height = found$height,
    order = found$order + 1L,
    labels = names,
    method = "average",
    dist.method = "cosine about the mean"
  )
  structure(tree, class = "hclust")
}

as_map <- function(found, names, features) {
  components <- paste0("PC", seq_along(found$map$share))
  list(
    scores = structure(found$map$scores, dimnames = list(names, components)),
    loadings = structure(found$map$loadings, dimnames = list(features, components)),
    variance = stats::setNames(found$map$share, components),
    is_outlier = found$is_outlier
  )
}

# `spectra` has a row for every spectrum, with its `name`, its `unit` from 1,
# its `problem` and its origins. A unit without a usable spectrum has no
# cluster.
tabulate_clusters <- function(found, spectra) {
  unit <- factor(spectra$unit)
  is_usable <- is.na(spectra$problem)
  row <- match(levels(unit), levels(droplevels(unit[is_usable])))

  data.frame(
    name = spectra$name[!duplicated(unit)],
    cluster = found$cluster[row] + 1L,
    representative = found$is_representative[row] %in% TRUE,
    silhouette = found$silhouette[row],
    spectra = tabulate(unit[is_usable], nlevels(unit)),
    lapply(spectra[origin_columns], shared_within, unit)
  )
}

open_clusters <- function(x) {
  check_stored(
    x,
    clusters_format,
    "its parts do not fit together" = all(
      sum(!is.na(x$clusters$cluster)) == c(length(x$tree$order), nrow(x$map$scores)),
      nrow(x$map$loadings) == length(x$axis$positions),
      is.logical(x$has_structure), is.matrix(x$similarity), is.data.frame(x$excluded)
    )
  )
  x$clusters <- x$clusters[!is.na(x$clusters$cluster), ]
  x
}

describe_clusters <- function(x) {
  clusters <- x$clusters
  sizes <- tabulate(clusters$cluster)
  units <- count_spectra(sum(clusters$spectra))
  if (x$settings$has_groups) units <- paste(count_of(nrow(clusters), "group"), "of", units)

  alone <- if (any(sizes == 1) && any(sizes > 1)) {
    paste0(", ", plain(sum(sizes == 1)), " of them with one member")
  }
  c(
    paste0(units, " in ", count_of(length(sizes), "cluster"), alone, "."),
    describe_structure(x),
    describe_excluded(x$excluded)
  )
}

# After Kaufman and Rousseeuw (1990).
silhouette_words <- c("overlap" = -1, "are fairly distinct" = 0.25, "are distinct" = 0.5)

describe_structure <- function(x) {
  if (max(x$tree$height) < 1e-5) return("All are the same, so there is no structure.")
  if (nrow(x$clusters) < 4) return("So few cannot show whether there is any structure.")
  count <- max(x$clusters$cluster)
  if (count %in% c(1, nrow(x$clusters))) return(NULL)

  figure <- sprintf("mean silhouette %.2f", x$silhouette)
  if (!x$has_structure) {
    return(paste0(
      "There is no clear structure: samples without any can be cut as well (", figure,
      "). They may be all alike, or all different."
    ))
  }
  words <- names(silhouette_words)[findInterval(x$silhouette, silhouette_words)]
  paste0("The clusters ", words, " (", figure, ").")
}

# A row for each cluster, the largest first.
tabulate_picks <- function(clusters, most_members = 0) {
  picks <- clusters[clusters$representative, ]
  picks <- picks[order(picks$cluster), ]
  table <- data.frame(
    Cluster = picks$cluster,
    Members = tabulate(clusters$cluster),
    Representative = picks$name
  )

  if (most_members > 0) {
    others <- clusters[!clusters$representative, ]
    others <- split(others$name, factor(others$cluster, picks$cluster))
    table$Others <- vapply(others, list_some, character(1), most_members)
  }
  table[order(-table$Members), ]
}

cluster_report_sections <- function(x) {
  lines <- describe_clusters(x)
  leaves <- nrow(x$clusters)
  outliers <- x$clusters$name[x$map$is_outlier]
  c(
    report_lead(lines, NULL),
    html_section(
      "The tree",
      "Branches that join below the dashed line are one cluster. A dot marks the one of each to keep.",
      html_figure(plot_tree(x), "The tree", min(12, height_for(0.6 * leaves, 3)))
    ),
    html_section(
      "The clusters",
      "A representative is the most central member whose spectra are all good.",
      html_table(tabulate_picks(x$clusters, 30))
    ),
    html_section(
      "The map",
      c(
        "The two directions in which the samples differ most, and the places in the spectrum that make them up.",
        if (length(outliers)) paste0("Far from the rest: ", list_some(outliers, 30), ".")
      ),
      html_figure(plot_cluster_map(x), "The first two principal components", 4.2)
    ),
    html_section(
      "Similarities",
      "A cluster is a dark square on the diagonal. Darkness beside it shows which clusters are related.",
      html_figure(plot_similarity(x), "The similarity of each pair", 6.5)
    ),
    report_excluded(x$excluded),
    html_section(
      "How it was made",
      c(
        paste0(
          "The spectra were compared as ", x$settings$view, ", by their cosine about the ",
          "collection's mean, and joined by average linkage. So a distance holds for this ",
          "collection only. The cut is ",
          if (is.null(x$settings$k)) "the one with the best mean silhouette." else "the one that was asked for."
        ),
        report_signature()
      )
    )
  )
}
