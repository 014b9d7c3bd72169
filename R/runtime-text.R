# Text for print and summary methods.

# Numbers in plain decimals, each with the digits that it needs.
plain <- function(x) {
  vapply(x, format, character(1), big.mark = ",", scientific = FALSE, digits = 10, USE.NAMES = FALSE)
}

# A title, and under it a line for each named value.
text_block <- function(title, values) {
  c(title, paste0("  ", format(paste0(names(values), ":")), " ", values), "")
}

new_summary <- function(...) {
  structure(c(...), class = "ferrospec_summary")
}

#' @export
print.ferrospec_summary <- function(x, ...) {
  writeLines(unclass(x))
  invisible(x)
}
