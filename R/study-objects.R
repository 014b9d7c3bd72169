# The containers of other packages as tables. They are taken apart by their
# attributes, so none of those packages is needed.

# NULL for anything else. Otherwise a list of the `values` with a row for each
# sample, a data frame `about` the samples, and the `unit` of a curve's axis.
open_container <- function(x, name) {
  parts <- attributes(x)
  kind <- c(parts$class, "")[[1]]
  open <- if (isS4(x) && all(c("wavelength", "data") %in% names(parts))) {
    open_hyperspec
  } else if (isS4(x) && all(c("assays", "colData") %in% names(parts))) {
    open_experiment
  } else if (!isS4(x) && inherits(x, "OpenSpecy")) {
    open_openspecy
  }
  if (is.null(open)) return(NULL)

  tryCatch(open(x), error = function(error) {
    abort("`", name, "` is of class ", kind, ", but its spectra do not match their axis or their samples.")
  })
}

open_hyperspec <- function(x) {
  about <- as.list(attr(x, "data"))
  label <- paste(attr(x, "label")[[".wavelength"]], collapse = "")
  unit <- if (grepl("cm", label)) "1/cm" else if (grepl("nm", label)) "nm"

  values <- on_axis(unclass(about$spc), attr(x, "wavelength"))
  list(values = values, about = about[names(about) != "spc"], unit = unit)
}

open_openspecy <- function(x) {
  values <- on_axis(t(as.matrix(as.data.frame(x$spectra))), x$wavenumber)
  list(values = values, about = as.list(x$metadata), unit = "1/cm")
}

# Its first assay, in which the samples are the columns.
open_experiment <- function(x) {
  assays <- attr(attr(attr(x, "assays"), "data"), "listData")
  values <- t(as.matrix(assays[[1]]))
  samples <- attr(x, "colData")

  names <- attr(samples, "rownames")
  features <- attr(x, "NAMES")
  if (is.character(names)) rownames(values) <- names
  if (is.character(features)) colnames(values) <- features
  list(values = values, about = attr(samples, "listData"))
}

on_axis <- function(values, axis) {
  stopifnot(is.matrix(values), is.numeric(axis))
  colnames(values) <- number_names(axis)
  values
}

# The `annotations` that name a column of what is known `about` the samples get
# that column.
with_columns_of <- function(annotations, about, count) {
  is_column <- function(values) is.atomic(values) && length(values) == count
  about <- Filter(is_column, about)

  named <- named_columns(annotations, as.character(names(about)))
  replace(annotations, names(named), lapply(named, table_columns, about))
}
