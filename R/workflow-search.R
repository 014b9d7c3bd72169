#' Identify spectra against a library
#'
#' `search_library()` gives the ranked list of hits for each spectrum, and
#' `predict()` the verdict. A spectrum's scores are the same alone as in any
#' batch.
#'
#' Every spectrum has a best class, so look at `in_library` first. Where that is
#' `FALSE` there is **no reliable match**, though `parent` may still give the
#' genus. A small `margin` means that the runner-up fits nearly as well.
#' [build_library()] explains the scores and the cut.
#'
#' Empty spots, and spectra that do not cover the library's range, get no hits.
#'
#' @param library,object The result of [build_library()].
#' @param x,newdata Spectra in the form of the references. A library of peak
#'   lists also takes profiles.
#' @param top How many classes are listed for each spectrum.
#' @param ... Not used.
#' @param groups What the spectra are replicates of, given as in
#'   [train_classifier()]. The mean of each group is then searched for.
#'
#' @return `search_library()` gives a data frame with a row for each hit: the
#' `name` of the spectrum, the `rank`, the `class`, its `score`, and its nearest
#' `reference`. A warning names the spectra that have none.
#'
#' `predict()` gives one with a row for each spectrum or group:
#' * its `name`, and the best `class` with its `score`;
#' * `in_library`, which says whether that reaches the library's cut;
#' * the nearest `reference`, and the `runner_up` among the classes;
#' * `parent`, if the score is above that of foreign parents and leads every
#'   other parent by a tenth, and otherwise `NA`;
#' * `problem`, the reason why it could not be searched for, and otherwise `NA`;
#' * `margin`, by which the score leads that of the runner-up;
#' * with `groups`, how many `spectra` were usable; then `sample`, `spot` and
#'   `file`.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(2, LETTERS[1:6], seed = 1)
#' references <- build_library(simulated$spectra[c(1, 3, 5, 7, 9)], LETTERS[1:5])
#' search_library(references, simulated$spectra[2], top = 3)
#' # Class F is not in the library.
#' predict(references, simulated$spectra[c(2, 12)])[1:6]
#' @export
search_library <- function(library, x, top = 5) {
  check_supplied()
  library <- open_library(library, "library")
  found <- search_spectra(library, x, "x", check_count(top))

  queries <- found$queries
  is_usable <- is.na(queries$problem)
  warn_of_left_out(queries$name[!is_usable], queries$problem[!is_usable], "predict()")

  hits <- name_hits(found$hits, library$references)
  data.frame(
    name = queries$name[is_usable][cumsum(hits$rank == 1)],
    hits[c("rank", "class", "score", "reference")],
    row.names = NULL
  )
}

#' @rdname search_library
#' @export
predict.ferrospec_library <- function(object, newdata, ..., groups = NULL) {
  check_supplied()
  warn_dots_unused(...)
  library <- open_library(object, "object")
  tabulate_matches(search_spectra(library, newdata, "newdata", 2L, groups), library)
}
