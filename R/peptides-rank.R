#' Rank compounds by how well they explain a bioassay
#'
#' Follows the elastic-net path (Zou and Hastie 2005) from the compounds' profiles over the region to the mean of the
#' assay's replicates, and ranks the compounds by when they first enter it.
#'
#' Compounds that are constant over the region are removed first. Compounds whose profiles are proportional cannot be
#' told apart: they enter together, and are ranked in the order of their rows.
#'
#' The whole path has about a step for each compound, and keeps every coefficient at every step, so its size grows
#' with the square of their number. To rank an unfiltered table, set `max_steps`.
#'
#' @inheritParams msDat
#' @inheritSection msDat Naming columns
#' @param bioact The activity: a matrix or data frame with a row for each replicate and a column for each fraction, or
#'   a vector for one replicate.
#' @param region_ms,region_bio The fractions to use in `msObj` and in `bioact`, paired in the order given. By default
#'   all.
#' @param lambda The weight of the quadratic penalty. With 0, fewer compounds than fractions are active at a time.
#' @param pos_only Whether to report only compounds that correlate positively with the activity.
#' @param ncomp The most compounds to report, or `NULL` for all. It does not shorten the path.
#' @param max_steps The number of steps after which the path stops, or `NULL` for its whole length. The ranks are the
#'   first of those that the whole path gives.
#'
#' @return A list of class `rankEN`, for [extract_ranked()], `summary()` and `plot()`:
#' * `mtoz`, `charge`, `comp_cor`: the ranked compounds, and their correlations with the activity.
#' * `enet_fit`: the path, with the fields of an `enet` object of the elasticnet package. Its indices count the
#'   compounds that are not constant.
#' * `summ_info`: the sizes and settings, and in `cmp_rm` any constant compounds.
#' @references Zou H, Hastie T (2005). Regularization and variable selection via the elastic net. *Journal of the Royal
#'   Statistical Society B* 67, 301-320. \doi{10.1111/j.1467-9868.2005.00503.x}
#' @family peptide functions
#' @examples
#' simulated <- simulate_fraction_library(seed = 1)
#' ms <- msDat(simulated$mass_spec, "m/z", "Charge", 5:34)
#' ranking <- rankEN(ms, simulated$bioact, simulated$region, simulated$region, lambda = 0.001,
#'                   max_steps = 50)
#' summary(ranking, max_comp_print = 5)
#' simulated$active
#' @export
rankEN <- function(msObj, bioact, region_ms = NULL, region_bio = NULL, lambda,
                   pos_only = TRUE, ncomp = NULL, max_steps = NULL) {
  check_supplied()
  data <- paired_regions(msObj, bioact, region_ms, region_bio)
  options <- ranking_options(lambda, pos_only, max_steps)
  most <- if (is.null(ncomp)) {
    Inf
  } else {
    floor(check_number(ncomp, min = 1, finite = FALSE))
  }
  job <- new_job("Ranking compounds")
  found <- rust_rank_compounds(data$intensity, data$replicates, options, job)

  varying <- found$profiles$rows + 1L
  places <- seq_len(min(most, length(found$order$ranked)))
  if (!length(places)) {
    warn("No compound got a rank: none that entered correlates positively with `bioact`.")
  }
  rows <- varying[found$order$ranked[places] + 1L]
  labels <- rownames(data$ms$ms)
  info <- list(
    data_dim = list(
      reg = ncol(data$intensity),
      comp = nrow(data$intensity),
      repl = nrow(data$replicates)
    ),
    region_nm = list(
      ms = colnames(data$intensity),
      bio = colnames(data$replicates)
    ),
    lambda = lambda,
    pos_only = pos_only,
    ncomp = ncomp
  )
  if (length(varying) < nrow(data$intensity)) {
    info$cmp_rm <- list(
      mtoz = data$ms$mtoz[-varying],
      chg = data$ms$chg[-varying]
    )
  }
  info$max_steps <- max_steps
  fields <- list(
    mtoz = data$ms$mtoz[rows],
    charge = data$ms$chg[rows],
    comp_cor = stats::setNames(found$order$correlation[places], labels[rows]),
    enet_fit = new_enet_fit(found, labels[varying], lambda),
    summ_info = info
  )
  structure(
    fields,
    profiles = data$intensity[rows, , drop = FALSE],
    activity = found$activity$mean + found$activity$centred,
    class = "rankEN"
  )
}

ranking_options <- function(lambda, pos_only, max_steps) {
  list(
    lambda = check_number(lambda, min = 0, max = 1e15),
    pos_only = check_flag(pos_only),
    max_steps = if (!is.null(max_steps)) check_count(max_steps)
  )
}

# The msDat, and the matrices of the intensities and the replicates over the paired fractions.
paired_regions <- function(msObj, bioact, region_ms, region_bio) {
  ms <- as_ms_dat(msObj)
  if (is.numeric(bioact) && length(dim(bioact)) < 2) bioact <- t(bioact)
  check_table(bioact)
  over_region <- function(table, region, name, prefix) {
    columns <- if (is.null(region)) {
      seq_len(ncol(table))
    } else {
      match_columns(region, table, TRUE, name)
    }
    values <- numeric_matrix(table, columns, name)
    if (is.null(colnames(values))) {
      colnames(values) <- paste0(prefix, seq_along(columns))
    }
    values
  }
  intensity <- over_region(ms$ms, region_ms, "region_ms", "ms")
  replicates <- over_region(bioact, region_bio, "region_bio", "bio")
  if (ncol(intensity) != ncol(replicates)) {
    abort(
      "`region_ms` has ", count_of(ncol(intensity), "fraction"),
      " and `region_bio` has ", ncol(replicates),
      ". They are paired, so they need the same number."
    )
  }
  cells <- 3 * as.double(ncol(intensity))^2
  check_size(cells, "the system of equations of the fractions")
  list(ms = ms, intensity = intensity, replicates = replicates)
}

new_enet_fit <- function(found, labels, lambda) {
  trace <- found$trace
  entered <- sort(found$order$entered) + 1L
  points <- as.character(seq_along(trace$penalty) - 1L)
  with_labels <- function(action) stats::setNames(action, labels[abs(action)])
  actions <- lapply(trace$actions, with_labels)
  fit <- list(
    call = quote(rankEN()),
    actions = c(actions, length(points)),
    allset = entered,
    beta.pure = structure(
      found$coefficients,
      dimnames = list(points, labels[entered])
    ),
    vn = labels,
    mu = found$activity$mean,
    normx = stats::setNames(found$profiles$length[entered], labels[entered]),
    meanx = stats::setNames(found$profiles$mean[entered], labels[entered]),
    lambda = lambda,
    L1norm = trace$l1_norm,
    penalty = trace$penalty,
    df = trace$freedom,
    Cp = stats::setNames(trace$mallows_cp, points),
    sigma2 = stats::setNames(trace$error_variance, points[[length(points)]])
  )
  structure(fit, class = "enet")
}
