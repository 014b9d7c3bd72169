#' How firm is a ranking of compounds?
#'
#' Draws the replicates of the assay with replacement, ranks the compounds against each draw as [rankEN()] does, and
#' sums up the ranks of each compound.
#'
#' This measures the noise of the assay, not that of the intensities. Three replicates can be drawn in only ten ways,
#' so with so few the intervals are coarse and tend to be too narrow.
#'
#' @inheritParams rankEN
#' @param bioact The activity: a matrix or data frame with a column for each fraction, and a row for each of at least
#'   two replicates.
#' @param top The number of ranks that count as the top.
#' @param resamples The number of draws.
#' @param level The share of the draws that the interval covers.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A data frame with a row for each compound that varies over the region, by ascending median rank: `mtoz`,
#'   `charge`, the `rank` against all replicates, the `median_rank` over the draws, the interval from `lower` to
#'   `upper`, and `top_share`, the share of the draws in which it is in the top. A compound that a ranking leaves out
#'   has the rank `Inf` in it.
#' @family peptide functions
#' @examples
#' simulated <- simulate_fraction_library(replicates = 6, seed = 1)
#' candidates <- filterMS(msDat(simulated$mass_spec, "m/z", "Charge", 5:34), simulated$region)
#' stability <- rank_stability(candidates, simulated$bioact, simulated$region, simulated$region,
#'                             lambda = 0.001, top = 5, seed = 1)
#' head(stability)
#' @export
rank_stability <- function(msObj, bioact, region_ms = NULL, region_bio = NULL,
                           lambda, pos_only = TRUE, max_steps = NULL, top = 20,
                           resamples = 200, level = 0.9, seed = NULL) {
  check_supplied()
  data <- paired_regions(msObj, bioact, region_ms, region_bio)
  if (nrow(data$replicates) < 2) {
    abort("`bioact` has one replicate, and resampling needs at least 2.")
  }
  options <- ranking_options(lambda, pos_only, max_steps)
  bootstrap <- list(
    top = check_count(top),
    resamples = check_count(resamples, max = 1e6),
    level = check_number(level, above = 0, max = 1),
    seed = check_seed(seed)
  )
  found <- rust_rank_stability(
    data$intensity,
    data$replicates,
    options,
    bootstrap,
    new_job("Resampling the ranking")
  )
  rows <- found$rows + 1L
  columns <- list(
    mtoz = unname(data$ms$mtoz)[rows],
    charge = unname(data$ms$chg)[rows],
    rank = found$rank,
    median_rank = found$median,
    lower = found$lower,
    upper = found$upper,
    top_share = found$share_in_top
  )
  best_first <- order(found$median, -found$share_in_top, found$rank)
  frame_of_rows(columns, best_first)
}
