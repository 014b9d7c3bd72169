#' Intensities of compounds over fractions
#'
#' `msDat()` builds the object that [filterMS()] and [rankEN()] take. `extractMS()` gets the data back out of it, or
#' out of the result of [binMS()] or [filterMS()].
#'
#' `dim()`, `dimnames()`, `[` and their replacement forms act on the intensities of all three. `[` never drops a
#' dimension, and keeps the m/z and the charge in step with the rows. `summary()` of any of them prints at once, also
#' in a loop, and returns its lines of text invisibly.
#'
#' @section Naming columns:
#' A number is a position. Text is a whole name or, failing that, a part of exactly one name, taken literally.
#'
#' @param mass_spec A matrix or data frame with a row for each feature.
#' @param mtoz,charge The m/z and the charge: the name or position of a column, or a number for each row. A single
#'   number is a position, even if there is only one row.
#' @param ms_inten The columns of the intensities, one for each fraction. By default, all that no other argument
#'   names.
#' @param msObj An object of class `msDat`, which the results of [binMS()] and [filterMS()] also are.
#' @param x The same.
#' @param type `"matrix"` or `"msDat"`.
#'
#' @return `msDat()` returns a list of class `msDat`: the matrix `ms`, whose rows are labelled by m/z and charge, and
#'   the vectors `mtoz` and `chg`. `extractMS()` returns such a list, or a matrix whose first columns are `mtoz` and
#'   `charge`; it returns `NULL` if no compound is left. `colnamesMS()` returns the names of the fractions.
#' @family peptide functions
#' @examples
#' features <- simulate_fraction_library(compounds = 50, seed = 1)$mass_spec
#' ms <- msDat(features, "m/z", "Charge", ms_inten = paste0("_", 14:18))
#' ms[1:3, ]
#' colnamesMS(ms)
#' head(extractMS(ms))
#' @export
msDat <- function(mass_spec, mtoz, charge, ms_inten = NULL) {
  check_supplied()
  # A seeded script may draw its data in the call, so the order matters.
  force(mass_spec)
  traits <- list(mtoz = mtoz, charge = charge)
  parts <- split_features(mass_spec, traits, ms_inten, with_names = TRUE)
  new_ms_dat(
    numeric_matrix(mass_spec, parts$fractions, "ms_inten"),
    parts$traits$mtoz,
    parts$traits$charge
  )
}

# The values of each of the `traits`, and the positions of the fractions.
split_features <- function(mass_spec, traits, ms_inten, with_names = FALSE) {
  check_table(mass_spec)
  is_column <- lengths(traits) == 1
  position_of <- function(name) {
    match_column(traits[[name]], mass_spec, partial = TRUE, name = name)
  }
  named <- sapply(names(traits)[is_column], position_of, simplify = FALSE)
  for (name in names(traits)) {
    if (is_column[[name]]) {
      traits[[name]] <- numeric_column(mass_spec, named[[name]], name)
      if (with_names) names(traits[[name]]) <- rownames(mass_spec)
    } else if (length(traits[[name]]) == nrow(mass_spec)) {
      check_finite(traits[[name]], paste0("`", name, "`"))
    } else {
      rows <- count_of(nrow(mass_spec), "row")
      needed <- paste("a column, or a number for each of the", rows)
      abort_argument(name, needed, traits[[name]])
    }
  }
  fractions <- if (is.null(ms_inten)) {
    setdiff(seq_len(ncol(mass_spec)), unlist(named))
  } else {
    match_columns(ms_inten, mass_spec, partial = TRUE)
  }
  if (!length(fractions)) {
    abort(
      "`mass_spec` has no column left for the intensities, ",
      "and `ms_inten` needs at least 1."
    )
  }
  list(traits = traits, fractions = fractions)
}

new_ms_dat <- function(ms, mtoz, chg) {
  rownames(ms) <- rust_compound_labels(as.double(mtoz), as.double(chg))
  structure(list(ms = ms, mtoz = mtoz, chg = chg), class = "msDat")
}

wraps_ms_dat <- function(x) {
  inherits(x, c("binMS", "filterMS"))
}

inner_ms_dat <- function(x) {
  if (wraps_ms_dat(x)) x$msDatObj else x
}

# Applies `change` to the msDat in `x`, and keeps whatever wraps it.
change_ms_dat <- function(x, change) {
  if (!wraps_ms_dat(x)) return(change(x))
  if (is.null(x$msDatObj)) abort("`x` has no compounds left.")
  x$msDatObj <- change(x$msDatObj)
  x
}

check_ms_class <- function(x, name = deparse(substitute(x))) {
  if (!inherits(x, "msDat") || !is.list(x)) {
    abort_argument(name, "the result of msDat(), binMS() or filterMS()", x)
  }
  inner_ms_dat(x)
}

# The msDat in `msObj`, which users may have edited.
as_ms_dat <- function(msObj) {
  ms <- check_ms_class(msObj)
  if (!NROW(ms$ms)) abort("`msObj` has no compounds left.")
  ms$ms <- check_matrix(ms$ms, "msObj")
  if (any(lengths(ms[c("mtoz", "chg")]) != nrow(ms$ms))) {
    abort("`msObj` needs an m/z and a charge for each row.")
  }
  check_finite(ms$mtoz, "The m/z of `msObj`")
  check_finite(ms$chg, "The charge of `msObj`")
  ms
}

#' @rdname msDat
#' @export
extractMS <- function(msObj, type = "matrix") {
  check_supplied()
  ms <- check_ms_class(msObj)
  if (!identical(type, "matrix") && !identical(type, "msDat")) {
    abort_argument("type", "\"matrix\" or \"msDat\"", type)
  }
  if (type == "msDat" || is.null(ms)) return(ms)
  values <- cbind(mtoz = ms$mtoz, charge = ms$chg, ms$ms)
  rownames(values) <- if (is.null(names(ms$mtoz))) {
    rownames(ms$ms)
  } else {
    names(ms$mtoz)
  }
  values
}

#' @rdname msDat
#' @export
colnamesMS <- function(x) {
  check_supplied()
  colnames(check_ms_class(x)$ms)
}

#' @export
dim.msDat <- function(x) {
  dim(inner_ms_dat(x)$ms)
}

#' @export
dimnames.msDat <- function(x) {
  dimnames(inner_ms_dat(x)$ms)
}

#' @export
`dimnames<-.msDat` <- function(x, value) {
  change_ms_dat(x, function(ms) {
    dimnames(ms$ms) <- value
    ms
  })
}

#' @export
`[.msDat` <- function(x, i, j, drop = FALSE) {
  if (nargs() == 2 && !missing(i)) return(unclass(x)[i])
  if (!isFALSE(drop)) {
    warn_unused("drop", "an msDat keeps both of its dimensions")
  }
  if (missing(i)) i <- TRUE
  if (missing(j)) j <- TRUE
  change_ms_dat(x, function(ms) {
    positions <- matrix(seq_len(nrow(ms$ms)))
    rownames(positions) <- rownames(ms$ms)
    rows <- as_indexing(positions[i, ])
    if (anyNA(rows)) abort("The rows of an msDat cannot be picked by NA.")
    ms$ms <- as_indexing(ms$ms[rows, j, drop = FALSE])
    ms$mtoz <- ms$mtoz[rows]
    ms$chg <- ms$chg[rows]
    ms
  })
}

#' @export
`[<-.msDat` <- function(x, i, j, value) {
  if (missing(i)) i <- TRUE
  if (missing(j)) j <- TRUE
  if (!is.numeric(value)) abort_argument("value", "numeric", value)
  has_one_index <- nargs() == 3
  change_ms_dat(x, function(ms) {
    as_indexing(if (has_one_index) ms$ms[i] <- value else ms$ms[i, j] <- value)
    ms
  })
}

as_indexing <- function(code) {
  refuse <- function(error) {
    abort("Cannot index the intensities: ", conditionMessage(error), ".")
  }
  tryCatch(code, error = refuse)
}

#' @export
print.msDat <- function(x, ...) {
  warn_dots_unprinted(...)
  print(x$ms, ...)
  invisible(x)
}

#' @export
summary.msDat <- function(object, ...) {
  warn_dots_unused(...)
  title <- paste("Intensities of", describe_compounds(object))
  if (!length(object$ms)) return(show_summary(title))
  span <- function(values) {
    paste(unique(plain(range(values))), collapse = " to ")
  }
  ranges <- c(
    "m/z" = span(object$mtoz),
    "Charge" = span(object$chg),
    "Intensity" = span(object$ms)
  )
  show_summary(text_block(title, ranges))
}

describe_compounds <- function(x) {
  if (is.null(dim(x))) return("no compounds")
  paste(count_of(nrow(x), "compound"), "in", count_of(ncol(x), "fraction"))
}
