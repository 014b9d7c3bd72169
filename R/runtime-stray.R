# Arguments that reach `...` and belong nowhere. They draw one warning, which suggests the name that was likely meant.

warn_dots_unused <- function(...) {
  known <- names(formals(sys.function(sys.parent())))
  warn_stray(dots_names(...), known)
}

# The same in a method that hands its dots on to the print() of a table.
warn_dots_unprinted <- function(...) {
  printing <- c(
    names(formals(print.default)),
    names(formals(print.data.frame)),
    names(formals(print.table))
  )
  known <- names(formals(sys.function(sys.parent())))
  warn_stray(setdiff(dots_names(...), printing), c(known, printing))
}

dots_names <- function(...) {
  names <- ...names()
  if (is.null(names)) character(...length()) else na_as_blank(names)
}

warn_stray <- function(names, known) {
  if (!length(names)) return(invisible())
  shown <- in_backticks(ifelse(nzchar(names), names, "..."))
  warn(
    shown, " had no effect: this function takes no such argument.",
    suggest_names(names, known)
  )
}

# A question that names those of the `known` which are at most a few letters away, or no text.
suggest_names <- function(names, known) {
  known <- setdiff(known, "...")
  nearest <- function(name) {
    distances <- utils::adist(name, known, ignore.case = TRUE)
    reach <- min(max(2, nchar(name) / 3), nchar(name) / 2)
    if (any(distances <= reach)) known[[which.min(distances)]]
  }
  meant <- unique(unlist(lapply(names[nzchar(names)], nearest)))
  if (!length(meant)) return("")
  paste0(" Did you mean ", paste0("`", meant, "`", collapse = " and "), "?")
}
