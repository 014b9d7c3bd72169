#' Select features by a test of each, at a false discovery rate
#'
#' Tests whether each column differs between the classes, estimates the share `pi0` of columns that do not, and keeps
#' those whose adjusted p-value is below `fdr`.
#'
#' A column's test uses its finite values. Where none can be made, as for a constant column, the p-value is 1. A peak
#' that [build_XY_from_peaks()] marks as absent is `NA` and so left out; set it to 0 first if its absence is the signal.
#'
#' @param X A numeric matrix or data frame with a row for each sample.
#' @param Y The class of each row.
#' @param stat.test `"Limma"` is the robust moderated F test, which borrows variance across the columns and suits few
#'   samples. `"anova"` is the ordinary F test, and `"kruskal"` the Kruskal-Wallis test on ranks.
#'   With missing values, limma 3.62 and later estimate another prior by default; this is the one of its `legacy =
#'   TRUE`.
#' @param pi0.method A number from 0 to 1, or an estimator:
#'   * `"abh"`, `"histo"` and `"jiang"` look for where the p-values become uniform;
#'   * `"st.boot"` and `"st.spline"` choose among, or smooth, the estimates from many cut-offs;
#'   * `"pounds"` is twice the mean p-value, `"langaas"` fits a convex density, and `"slim"` fits local slopes;
#'   * `"bky"` is the share that a first pass at `fdr` does not reject.
#'
#'   An estimate that fails becomes 1, with a warning.
#' @param fdr The false discovery rate.
#' @param Sampling How the classes are balanced before the tests; see [LogReg()]. `"up"` and `"smote"` add rows that are
#'   not independent, which makes the **p-values too small**: use them only to rank.
#' @param seed For the balancing: a number, or `NULL` to follow [set.seed()].
#'
#' @return A list with [print, summary and plot methods][ferrospec_selection]: `nb_to_sel`, the number of columns that
#'   `pi0` suggests to differ; `n_selected_fdr` and `sel_moz`, the number and the names of those selected; and `ap`, a
#'   list of `pi0` and the data frame `adjp`. That has each column's `rawp`, and `adjusted.p`: `pi0` times the
#'   Benjamini-Hochberg value.
#' @family feature selectors
#' @examples
#' set.seed(1)
#' X <- cbind(iris[1:4], noise = matrix(rnorm(150 * 50), 150))
#' selection <- SelectionVarStat(X, iris$Species)
#' selection
#' head(selection$ap$adjp)
#' @export
SelectionVarStat <- function(X, Y, stat.test = c("Limma", "anova", "kruskal"),
                             pi0.method = "abh", fdr = 0.05,
                             Sampling = c("no", "up", "down", "smote"),
                             seed = NULL) {
  check_supplied()
  x <- check_matrix(X)
  labels <- check_labels(Y, nrow(x))
  sampling <- check_sampling(Sampling)
  pi0 <- if (is.numeric(pi0.method)) {
    list(given = check_number(pi0.method, min = 0, max = 1))
  }
  options <- list(
    test = check_choice(stat.test, c("Limma", "anova", "kruskal")),
    pi0 = if (is.null(pi0)) check_choice(pi0.method, pi0_methods) else pi0,
    fdr = check_number(fdr, above = 0, max = 1),
    sampling = sampling,
    seed = if (sampling == "no" && is.null(seed)) 0 else check_seed(seed)
  )
  if (sampling == "no" && !is.null(seed)) {
    note_idle("seed", "the classes are not balanced")
  }

  job <- new_job("Testing")
  found <- rust_select_by_test(x, as_rust_labels(labels), options, job)
  names <- column_names(x, "mz_")
  fields <- list(
    nb_to_sel = found$expected,
    n_selected_fdr = length(found$selected),
    sel_moz = names[found$selected + 1L],
    ap = list(
      pi0 = found$pi0,
      adjp = data.frame(rawp = found$p_values, adjusted.p = found$adjusted)
    )
  )
  scores <- -log10(pmax(found$p_values, .Machine$double.xmin))
  names(scores) <- names
  new_selection(fields, options$test, ncol(x), scores, "-log10 of the p-value")
}

pi0_methods <- c(
  "abh", "pounds", "histo", "jiang", "st.boot", "st.spline", "langaas", "slim",
  "bky"
)
