# The result of VSURF, with the fields that scripts written for the VSURF package expect.

shape_vsurf <- function(found, names) {
  ranked <- found$ranked + 1L
  steps <- list(
    varselect.thres = ranked[seq_along(found$nested_errors)],
    varselect.interp = ranked[seq_len(found$interpreted)],
    varselect.pred = found$selected + 1L
  )
  result <- c(
    steps,
    list(
      nums.varselect = lengths(steps, use.names = FALSE),
      imp.mean.dec = found$importance,
      imp.mean.dec.ind = ranked,
      imp.sd.dec = found$spread,
      min.thres = found$threshold,
      err.interp = found$nested_errors,
      err.pred = found$errors,
      mean.jump = found$jump
    )
  )
  fields <- list(
    result = structure(result, class = "ferrospec_vsurf"),
    sel_moz = sort(names[steps$varselect.pred])
  )
  new_selection(
    fields,
    "VSURF",
    length(names),
    stats::setNames(found$importance, names[ranked]),
    "Mean decrease in accuracy"
  )
}

#' @export
print.ferrospec_vsurf <- function(x, ...) {
  warn_dots_unused(...)
  cat(
    "VSURF kept, of ", count_of(length(x$imp.mean.dec), "column"), ":\n",
    sep = ""
  )
  cat(
    sprintf(
      "%6d at the %s step\n",
      x$nums.varselect,
      c("thresholding", "interpretation", "prediction")
    ),
    sep = ""
  )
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
  plot_by_size(
    seq_along(x$err.interp),
    x$err.interp,
    x$nums.varselect[[2]],
    "Out-of-bag error"
  )
}
