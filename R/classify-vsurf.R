# The result of VSURF, with the fields that scripts written for the VSURF package expect.

shape_vsurf <- function(found, names) {
  ranked <- found$ranked + 1L
  steps <- list(
    varselect.thres = ranked[seq_along(found$nested_errors)],
    varselect.interp = ranked[seq_len(found$interpreted)],
    varselect.pred = found$selected + 1L
  )
  details <- list(
    nums.varselect = lengths(steps, use.names = FALSE),
    imp.mean.dec = found$importance,
    imp.mean.dec.ind = ranked,
    imp.sd.dec = found$spread,
    min.thres = found$threshold,
    err.interp = found$nested_errors,
    err.pred = found$errors,
    mean.jump = found$jump
  )
  fields <- list(
    result = structure(c(steps, details), class = "ferrospec_vsurf"),
    sel_moz = sort(names[steps$varselect.pred])
  )
  scores <- stats::setNames(found$importance, names[ranked])
  measure <- "Mean decrease in accuracy"
  new_selection(fields, "VSURF", length(names), scores, measure)
}

#' @export
print.ferrospec_vsurf <- function(x, ...) {
  warn_dots_unused(...)
  steps <- c("thresholding", "interpretation", "prediction")
  cat_line("VSURF kept, of ", count_of(length(x$imp.mean.dec), "column"), ":")
  writeLines(sprintf("%6d at the %s step", x$nums.varselect, steps))
  invisible(x)
}

#' @export
summary.ferrospec_vsurf <- function(object, ...) {
  warn_dots_unused(...)
  print(object)
}

#' @export
plot.ferrospec_vsurf <- function(x, ...) {
  warn_dots_unused(...)
  errors <- x$err.interp
  chosen <- x$nums.varselect[[2]]
  plot_by_size(seq_along(errors), errors, chosen, "Out-of-bag error")
}
