# Text for names, and for print and summary methods.

cat_line <- function(...) {
  cat(..., "\n", sep = "")
}

na_as_blank <- function(text) {
  replace(text, is.na(text), "")
}

# What spectra are called if they have no names.
spectrum_numbers <- function(spectra) {
  paste0("spectrum_", seq_along(spectra))
}

# Numbers as names or as the contents of a file: up to 15 digits, and a point
# whatever `options(OutDec)` says. Anything else just becomes text.
number_names <- function(x) {
  text <- as.character(x)
  mark <- getOption("OutDec")
  if (mark == "." || !is.numeric(x)) return(text)
  sub(mark, ".", text, fixed = TRUE)
}

# Numbers in plain decimals, each with the digits that it needs.
plain <- function(x) {
  spell <- function(number) {
    format(
      number,
      big.mark = ",",
      decimal.mark = ".",
      scientific = FALSE,
      digits = 10
    )
  }
  vapply(x, spell, character(1), USE.NAMES = FALSE)
}

# A title, and under it a line for each named value.
text_block <- function(title, values) {
  c(title, paste0("  ", format(paste0(names(values), ":")), " ", values), "")
}

# The last step of a summary method: prints the lines, and returns them invisibly.
show_summary <- function(...) {
  text <- structure(c(...), class = "ferrospec_summary")
  generic_frame <- sys.parent() - 1
  if (!is_argument_of_print(generic_frame)) print(text)
  invisible(text)
}

# Whether the call in `frame` stands directly inside print(), as in print(summary(x)), which would show it twice.
is_argument_of_print <- function(frame) {
  if (frame < 2 || !identical(sys.function(frame - 1), print)) return(FALSE)
  caller <- sys.frame(sys.parents()[[frame - 1]])
  printed <- match.call(print, sys.call(frame - 1), envir = caller)$x
  is.call(printed) && identical(as.list(printed), as.list(sys.call(frame)))
}

#' @export
print.ferrospec_summary <- function(x, ...) {
  warn_dots_unused(...)
  writeLines(unclass(x))
  invisible(x)
}

# Only a flawless result is 100%.
percent <- function(share) {
  sprintf("%.1f%%", 100 * ifelse(share < 1, pmin(share, 0.999), share))
}

count_spectra <- function(count) {
  count_of(count, "spectrum", "spectra")
}

# `ends` are those of one range, or of several in turn.
describe_range <- function(ends) {
  ends <- matrix(ends, 2)
  sprintf("%.0f to %.0f", ends[1, ], ends[2, ])
}

# The names, with `prefix` and the position in place of any that is absent.
names_or_numbers <- function(names, prefix, count) {
  numbered <- paste0(prefix, seq_len(count))
  if (is.null(names)) return(numbered)
  ifelse(is.na(names) | !nzchar(names), numbered, names)
}

column_names <- function(x, prefix = "V") {
  names_or_numbers(colnames(x), prefix, ncol(x))
}

capitalise <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substr(text, 2, nchar(text)))
}

# A table of text under its headings, flush left.
aligned_lines <- function(table) {
  columns <- lapply(Map(c, names(table), table), format)
  trimws(do.call(paste, c(unname(columns), sep = "  ")), "right")
}

list_some <- function(names, most, between = ", ") {
  more <- if (length(names) > most) paste0(between, "and ", plain(length(names) - most), " more")
  paste0(paste(utils::head(names, most), collapse = between), more)
}

# A blank where it does not hold, or cannot be told.
reason_if <- function(holds, reason) {
  if (!length(holds)) return("")
  ifelse(holds %in% TRUE, reason, "")
}

join_reasons <- function(...) {
  join <- function(first, second) {
    paste0(first, ifelse(nzchar(first) & nzchar(second), "; ", ""), second)
  }
  Reduce(join, list(...))
}
