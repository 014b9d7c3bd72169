#' Look at a ranking of compounds
#'
#' @param rankEN_obj,object,x The result of [rankEN()].
#' @param include_cor Whether to add each compound's correlation with the activity.
#' @param max_comp_print,top How many of the best compounds to show.
#' @param ... Not used.
#'
#' @return `extract_ranked()` returns a data frame of `mtoz`, `charge` and `comp_cor`, the best compound first.
#'   `summary()` prints its text and returns it invisibly. `plot()` returns a ggplot of the best compounds' profiles
#'   over bars of the mean activity, each as a share of its own greatest size.
#' @family peptide functions
#' @examples
#' simulated <- simulate_fraction_library(seed = 1)
#' candidates <- filterMS(msDat(simulated$mass_spec, "m/z", "Charge", 5:34), simulated$region)
#' ranking <- rankEN(candidates, simulated$bioact, simulated$region, simulated$region, lambda = 0.001)
#' head(extract_ranked(ranking))
#' plot(ranking, top = 3)
#' @export
extract_ranked <- function(rankEN_obj, include_cor = TRUE) {
  check_supplied()
  fields <- c("mtoz", "charge", if (check_flag(include_cor)) "comp_cor")
  columns <- if (inherits(rankEN_obj, "rankEN")) rankEN_obj[fields]
  if (length(unique(lengths(columns))) != 1) {
    abort_argument("rankEN_obj", "the result of rankEN()", rankEN_obj)
  }
  list2DF(lapply(columns, unname))
}

describe_ranking <- function(x) {
  size <- x$summ_info$data_dim
  paste0(
    "Elastic-net ranking of ", count_of(size$comp, "compound"), " over ",
    count_of(size$reg, "fraction"), ", against the mean of ",
    count_of(size$repl, "replicate"), "."
  )
}

#' @export
print.rankEN <- function(x, ...) {
  warn_dots_unused(...)
  cat_line(describe_ranking(x))
  cat_line("See summary(), plot() and extract_ranked().")
  invisible(x)
}

#' @rdname extract_ranked
#' @export
summary.rankEN <- function(object, max_comp_print = 20L, ...) {
  warn_dots_unused(...)
  most <- floor(check_number(max_comp_print, min = 1, finite = FALSE))
  info <- object$summ_info
  best <- utils::head(extract_ranked(object), most)
  settings <- c(
    lambda = plain(info$lambda),
    pos_only = info$pos_only,
    ncomp = if (is.null(info$ncomp)) "all" else plain(info$ncomp),
    max_steps = plain(info$max_steps)
  )
  pairs <- stats::setNames(info$region_nm$bio, info$region_nm$ms)
  ranked <- count_of(length(object$mtoz), "ranked compound")
  show_summary(
    describe_ranking(object),
    "",
    describe_removed(info$cmp_rm, most),
    text_block("Paired fractions", pairs),
    text_block("Settings", settings),
    paste("The first", nrow(best), "of", ranked),
    ranking_lines(best)
  )
}

describe_removed <- function(removed, most) {
  shown <- utils::head(sprintf("%.4f/%s", removed$mtoz, removed$chg), most)
  if (!length(shown)) return(NULL)
  compounds <- count_of(length(removed$mtoz), "compound")
  c(
    paste0("Removed as constant: ", compounds, ", starting with"),
    strwrap(toString(shown), indent = 2, exdent = 2),
    ""
  )
}

ranking_lines <- function(ranked) {
  column <- function(title, values) format(c(title, values), justify = "right")
  mz <- column("m/z", sprintf("%.4f", ranked$mtoz))
  charge <- column("Charge", ranked$charge)
  correlation <- column("Correlation", sprintf("%.4f", ranked$comp_cor))
  paste("", mz, charge, correlation, sep = "  ")
}

#' @rdname extract_ranked
#' @export
plot.rankEN <- function(x, top = 5, ...) {
  warn_dots_unused(...)
  shown <- seq_len(min(check_count(top), length(x$mtoz)))
  fractions <- make.unique(x$summ_info$region_nm$ms)
  fractions <- factor(fractions, fractions)
  share <- function(values) unname(values) / max(abs(values))
  labels <- sprintf("%d: %.4f/%s", shown, x$mtoz[shown], x$charge[shown])
  shares <- lapply(shown, function(row) share(attr(x, "profiles")[row, ]))
  profiles <- data.frame(
    fraction = rep(fractions, length(shown)),
    share = as.double(unlist(shares)),
    compound = factor(rep(labels, each = length(fractions)), labels)
  )
  activity <- data.frame(
    fraction = fractions,
    share = share(attr(x, "activity"))
  )
  by_compound <- ggplot2::aes(colour = .data$compound, group = .data$compound)
  ggplot2::ggplot(profiles, ggplot2::aes(.data$fraction, .data$share)) +
    ggplot2::geom_col(ggplot2::aes(fill = "Activity"), activity) +
    ggplot2::geom_line(by_compound) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$compound)) +
    ggplot2::scale_fill_manual(values = "grey85") +
    fraction_axis(levels(fractions)) +
    ggplot2::labs(
      y = "Share of the maximum",
      colour = "Rank: m/z / charge",
      fill = NULL
    ) +
    ggplot2::theme_bw()
}

# Fractions are often named after their files. What all the names start with goes into the title.
fraction_axis <- function(fractions) {
  prefix <- shared_prefix(fractions)
  endings <- substring(fractions, nchar(prefix) + 1)
  is_crowded <- max(nchar(endings)) * length(endings) > 40
  title <- "Fraction"
  if (nzchar(prefix)) title <- paste0("Fraction (", prefix, "...)")
  ggplot2::scale_x_discrete(
    name = title,
    labels = stats::setNames(endings, fractions),
    guide = ggplot2::guide_axis(angle = if (is_crowded) 90 else 0)
  )
}

# It ends at a separator, so no word or number is split, and it leaves something of every name.
shared_prefix <- function(names) {
  separators <- gregexpr("[_ /]", names[[1]])[[1]]
  prefixes <- substring(names[[1]], 1, c(0, separators))
  is_shared <- function(prefix) all(startsWith(names, prefix) & names != prefix)
  Find(is_shared, prefixes, right = TRUE, nomatch = "")
}
