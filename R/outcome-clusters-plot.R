# The figures of clusters.

# Up to so many leaves are all named. Of more, there is room for fewer.
most_named <- 60
fewer_named <- 36

# Neighbours in the tree get different ones.
cluster_palette <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B3294", "#8C510A"
)

# For each leaf. Those that are on their own are grey.
cluster_colours <- function(x) {
  cluster <- x$clusters$cluster
  shared <- unique(cluster[x$tree$order])
  shared <- shared[tabulate(cluster)[shared] > 1]

  colours <- rep_len(cluster_palette, length(shared))[match(cluster, shared)]
  replace(colours, is.na(colours), "grey45")
}

# Three segments for each merge. Each has a `leaf` that lies under it.
tree_segments <- function(tree) {
  count <- length(tree$order)
  children <- ifelse(tree$merge < 0, -tree$merge, tree$merge + count)
  place <- c(order(tree$order), numeric(count - 1))
  leaf <- c(seq_len(count), integer(count - 1))
  for (merge in seq_len(count - 1)) {
    place[[count + merge]] <- sum(place[children[merge, ]]) / 2
    leaf[[count + merge]] <- leaf[[children[merge, 1]]]
  }

  height <- c(numeric(count), tree$height)
  data.frame(
    place = place[c(children, children[, 1])],
    place_end = place[c(children, children[, 2])],
    height = c(height[children], tree$height),
    height_end = tree$height,
    leaf = leaf[c(children, children[, 1])],
    merge = seq_len(count - 1)
  )
}

plot_tree <- function(x) {
  tree <- x$tree
  clusters <- x$clusters
  clusters$place <- order(tree$order)
  clusters$colour <- cluster_colours(x)

  joined <- nrow(clusters) - max(clusters$cluster)
  cut <- mean(c(0, tree$height, 1.05 * max(tree$height))[joined + 1:2])
  segments <- tree_segments(tree)
  segments$colour <- ifelse(segments$merge <= joined, clusters$colour[segments$leaf], "grey45")

  picks <- clusters[clusters$representative, ]
  is_crowded <- nrow(clusters) > most_named
  named <- if (is_crowded) apart(picks, nrow(clusters) / fewer_named) else clusters
  mapping <- ggplot2::aes(.data$height, .data$place, colour = .data$colour)
  ends <- ggplot2::aes(xend = .data$height_end, yend = .data$place_end)

  ggplot2::ggplot(segments, mapping) +
    ggplot2::geom_segment(ends, linewidth = if (nrow(clusters) > 300) 0.2 else 0.45, lineend = "square") +
    ggplot2::geom_vline(xintercept = cut, linetype = "dashed") +
    ggplot2::geom_point(ggplot2::aes(x = 0), picks, colour = "black", size = if (nrow(picks) > most_named) 0.5 else 2) +
    ggplot2::scale_colour_identity() +
    ggplot2::scale_x_reverse("Distance (1 - cosine about the mean)", expand = c(0.02, 0)) +
    ggplot2::scale_y_reverse(
      NULL,
      named$place,
      labels = shorten(named$name),
      position = "right",
      expand = c(0.01, 0.5)
    ) +
    ggplot2::labs(caption = paste(
      "A dot is the representative of its cluster.",
      if (is_crowded) "Only those are named, where there is room."
    )) +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(),
      axis.line.x = ggplot2::element_line(colour = "grey60"),
      axis.text.y = ggplot2::element_text(size = label_size(if (is_crowded) fewer_named else nrow(named)))
    )
}

# Those of the `rows` whose `place` is at least a `gap` from the last one taken.
apart <- function(rows, gap) {
  rows <- rows[order(rows$place), ]
  last_taken <- function(last, place) if (place - last >= gap) place else last
  rows[rows$place %in% Reduce(last_taken, rows$place, accumulate = TRUE), ]
}

# The scores, and beside them the loadings, of which the second hang below the
# first.
plot_cluster_map <- function(x) {
  map <- x$map
  shares <- 100 * c(map$variance, 0)
  panels <- c(
    sprintf("Component 1 across (%.0f%%), 2 upwards (%.0f%%)", shares[[1]], shares[[2]]),
    paste0("Loadings of 1 (above) and 2, by ", x$axis$title)
  )
  points <- data.frame(
    across = map$scores[, 1],
    up = cbind(map$scores, 0)[, 2],
    colour = cluster_colours(x),
    name = x$clusters$name,
    panel = factor(panels[[1]], panels),
    row.names = NULL
  )
  outliers <- points[map$is_outlier, ]
  picks <- which(x$clusters$representative)
  named <- points[c(which(map$is_outlier), if (length(picks) <= most_listed) picks), ]

  loadings <- loading_traces(map$loadings, x$axis$positions)
  loadings$panel <- factor(panels[[2]], panels)
  stems <- ggplot2::aes(xend = .data$across, yend = .data$ground)

  ggplot2::ggplot(points, ggplot2::aes(.data$across, .data$up)) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$colour), alpha = 0.8, size = if (nrow(points) > 300) 1 else 2) +
    ggplot2::geom_point(data = outliers, shape = 1, size = 4) +
    ggplot2::geom_text(
      ggplot2::aes(label = shorten(.data$name, 20)),
      utils::head(named, most_listed),
      size = 2.7,
      vjust = -1,
      check_overlap = TRUE
    ) +
    list(if (x$axis$is_line) {
      ggplot2::geom_line(ggplot2::aes(group = .data$ground), loadings, linewidth = 0.25)
    } else {
      ggplot2::geom_segment(stems, loadings, linewidth = 0.3)
    }) +
    ggplot2::facet_wrap("panel", scales = "free") +
    ggplot2::scale_colour_identity() +
    ggplot2::scale_x_continuous(NULL, expand = c(0.16, 0)) +
    ggplot2::scale_y_continuous(NULL, NULL, expand = c(0.08, 0)) +
    ggplot2::labs(caption = "Colours are those of the tree. Outliers are ringed.") +
    ggplot2::theme_bw()
}

loading_traces <- function(loadings, positions) {
  trace_of <- function(component) {
    ground <- -2.1 * component
    data.frame(across = positions, up = ground + relative(unname(loadings[, component])), ground = ground)
  }
  do.call(rbind, lapply(seq_len(min(2, ncol(loadings))), trace_of))
}

plot_similarity <- function(x) {
  similarity <- x$similarity
  count <- nrow(similarity)
  cells <- data.frame(row = c(row(similarity)), column = c(col(similarity)), value = c(similarity))

  named <- if (count <= most_named) seq_len(count) else integer()
  labels <- shorten(rownames(similarity)[named], 24)
  caption <- if (count < nrow(x$clusters)) {
    paste0("In the order of the tree: ", count, " of ", plain(nrow(x$clusters)), ", evenly spread.")
  } else {
    "In the order of the tree."
  }

  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = .data$value)) +
    ggplot2::geom_raster() +
    ggplot2::scale_fill_gradient2(low = "#FDB863", high = "#08306B", limits = c(-1.001, 1.001)) +
    ggplot2::scale_x_continuous(NULL, named, labels = labels, expand = c(0, 0)) +
    ggplot2::scale_y_reverse(NULL, named, labels = labels, expand = c(0, 0)) +
    ggplot2::coord_equal() +
    ggplot2::labs(caption = caption, fill = "Cosine about\nthe mean") +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = label_size(count)),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
