#' Keep the compounds that elute where the activity is
#'
#' A compound's peak is its rightmost maximum among the fractions of the region and its border; other fractions play
#' no part. The compound is kept if it meets five criteria:
#' 1. The peak lies in the region.
#' 2. Every intensity in the border is below `bord_ratio` times the peak.
#' 3. The intensity in the fraction after the peak is above zero. If there is no such fraction, the peak is.
#' 4. Some intensity in the region is above `min_inten`.
#' 5. The charge is at most `max_chg`.
#'
#' @inheritParams msDat
#' @inheritSection msDat Naming columns
#' @param region The fractions that are active.
#' @param border `"all"` for every other fraction, `"none"`, or the number of fractions before and after the region:
#'   one number for both sides, or two.
#' @param bord_ratio,min_inten,max_chg The limits of criteria 2, 4 and 5.
#' @param x The result of `filterMS()`.
#' @param ... Not used.
#'
#' @return A list of class `filterMS`: the compounds that are kept as the [msDat] `msDatObj`; in `cmp_by_crit` the
#'   data frames `c1` to `c5` of those that meet each criterion; and in `summ_info` the settings that `summary()`
#'   shows. If none is kept, `msDatObj` is `NULL`, with a warning.
#'
#'   `plot()` returns a ggplot of how many compounds fail each criterion, and how many of them fail no other.
#' @family peptide functions
#' @examples
#' simulated <- simulate_fraction_library(seed = 1)
#' ms <- msDat(simulated$mass_spec, "m/z", "Charge", 5:34)
#' candidates <- filterMS(ms, simulated$region)
#' summary(candidates)
#' plot(candidates)
#' @export
filterMS <- function(msObj, region, border = "all", bord_ratio = 0.05,
                     min_inten = 1000, max_chg = 7L) {
  check_supplied()
  ms <- as_ms_dat(msObj)
  region <- match_columns(region, ms$ms, partial = TRUE)
  beside <- border_columns(border, region, ncol(ms$ms))
  check_finite_columns(ms$ms, c(region, beside), "msObj")
  options <- list(
    region = region - 1L,
    border = beside - 1L,
    bord_ratio = check_number(bord_ratio, min = 0),
    min_inten = check_number(min_inten, finite = FALSE),
    max_chg = check_number(max_chg, finite = FALSE)
  )
  if (!length(beside)) {
    note_idle(given_among("bord_ratio"), "the border has no fractions")
  }

  met <- rust_filter_compounds(ms$ms, as.double(ms$chg), options)
  names(met) <- paste0("c", seq_along(met))
  kept <- which(Reduce(`&`, met))
  if (!length(kept)) {
    warn("No compound meets all five criteria. summary() shows how many meet each.")
  }

  fraction_names <- colnames(ms$ms)
  if (is.null(fraction_names)) {
    fraction_names <- as.character(seq_len(ncol(ms$ms)))
  }
  info <- list(
    orig_dim = dim(ms$ms),
    reg_nm = fraction_names[region],
    bor_nm = fraction_names[beside],
    border = border,
    bord_ratio = bord_ratio,
    min_inten = min_inten,
    max_chg = max_chg
  )
  new_filter_ms(ms, met, kept, info)
}

# `met` says for each criterion which compounds meet it, and `kept` are the rows that meet all.
new_filter_ms <- function(ms, met, kept, info) {
  candidates <- if (length(kept)) {
    new_ms_dat(ms$ms[kept, , drop = FALSE], ms$mtoz[kept], ms$chg[kept])
  }
  compounds <- function(rows) {
    list2DF(list(mtoz = unname(ms$mtoz)[rows], chg = unname(ms$chg)[rows]))
  }
  failing_only <- function(k) sum(Reduce(`&`, met[-k])) - length(kept)
  fields <- list(
    msDatObj = candidates,
    cmp_by_crit = lapply(met, compounds),
    summ_info = info
  )
  structure(
    fields,
    sole_failures = vapply(seq_along(met), failing_only, integer(1)),
    class = c("filterMS", "msDat")
  )
}

border_columns <- function(border, region, count) {
  outside <- setdiff(seq_len(count), region)
  if (identical(border, "all")) return(outside)
  if (identical(border, "none")) return(integer())
  are_widths <- is.numeric(border) && length(border) %in% 1:2 && !anyNA(border)
  if (!are_widths || any(border < 0)) {
    needed <- "\"all\", \"none\", or one or two numbers that are not negative"
    abort_argument("border", needed, border)
  }
  widths <- rep_len(trunc(border), 2)
  is_before <- outside < min(region) & outside >= min(region) - widths[[1]]
  is_after <- outside > max(region) & outside <= max(region) + widths[[2]]
  outside[is_before | is_after]
}

describe_criteria <- function(info) {
  c(
    "Peak in the region",
    paste("Border below", plain(info$bord_ratio), "of the peak"),
    "Signal after the peak",
    paste("Intensity above", plain(info$min_inten)),
    paste("Charge at most", plain(info$max_chg))
  )
}

#' @export
print.filterMS <- function(x, ...) {
  warn_dots_unused(...)
  cat_line("Candidates after filtering: ", describe_compounds(x), ".")
  cat_line("See summary(), plot() and extractMS().")
  invisible(x)
}

#' @export
summary.filterMS <- function(object, ...) {
  warn_dots_unused(...)
  info <- object$summ_info
  border_size <- count_of(length(info$bor_nm), "fraction")
  meeting_each <- vapply(object$cmp_by_crit, nrow, integer(1))
  counts <- plain(c(meeting_each, NROW(object$msDatObj$ms)))
  names(counts) <- c(describe_criteria(info), "All five")
  size <- paste(
    count_of(info$orig_dim[[1]], "compound"), "in",
    count_of(info$orig_dim[[2]], "fraction")
  )
  show_summary(
    "Region",
    paste0("  ", info$reg_nm),
    "",
    paste0("Border: ", toString(info$border), " (", border_size, ")"),
    "",
    text_block(paste("Of", size, "these meet the criteria"), counts)
  )
}

#' @rdname filterMS
#' @export
plot.filterMS <- function(x, ...) {
  warn_dots_unused(...)
  total <- x$summ_info$orig_dim[[1]]
  criteria <- describe_criteria(x$summ_info)
  alone <- attr(x, "sole_failures")
  kinds <- c("this and others", "this alone")
  failing <- total - unname(vapply(x$cmp_by_crit, nrow, integer(1)))
  removed <- data.frame(
    criterion = factor(criteria, rev(criteria)),
    compounds = c(failing - alone, alone),
    kind = factor(rep(kinds, each = length(criteria)), kinds)
  )
  kept <- plain(NROW(x$msDatObj$ms))
  mapping <- ggplot2::aes(.data$compounds, .data$criterion, fill = .data$kind)
  ggplot2::ggplot(removed, mapping) +
    ggplot2::geom_col() +
    ggplot2::scale_fill_manual(values = c("grey70", main_colour)) +
    ggplot2::labs(
      x = "Compounds that fail it",
      y = "Criterion",
      fill = "Criteria failed",
      subtitle = paste(kept, "of", count_of(total, "compound"), "kept")
    ) +
    ggplot2::theme_bw()
}
