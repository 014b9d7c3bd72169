# Colours and labels that the figures of all families share.

# More classes than this cannot be told apart by colour, or given a panel each.
few_classes <- 8
main_colour <- "#0072B2"
accent_colour <- "#D55E00"

# In points, for an axis that names so many things.
label_size <- function(count) {
  max(5, min(9, 330 / count))
}

shorten <- function(text, most = 32) {
  text <- as.character(text)
  start <- substr(text, 1, most - 13)
  end <- substring(text, nchar(text) - 9)
  ifelse(nchar(text) > most, paste0(start, "...", end), text)
}

percent_axis <- function(shares) {
  paste0(100 * shares, "%")
}

plot_components <- function(components, colours, legend) {
  points <- data.frame(
    first = components$scores[, 1],
    second = components$scores[, 2],
    class = colours
  )
  percentages <- 100 * components$share
  titles <- sprintf("Component %d (%.0f%% of the variance)", 1:2, percentages)
  mapping <- ggplot2::aes(.data$first, .data$second, colour = .data$class)
  ggplot2::ggplot(points, mapping) +
    ggplot2::geom_point(alpha = 0.8) +
    ggplot2::labs(x = titles[[1]], y = titles[[2]], colour = legend) +
    ggplot2::theme_bw()
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}
