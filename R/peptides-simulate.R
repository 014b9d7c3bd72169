#' Simulate a library of fractions with one active compound
#'
#' Simulates the LC-MS features of a fractionated extract, and a bioassay of the fractions. Each compound elutes in a
#' bell over a few fractions, and is seen as one to three features. The activity follows one compound in the middle
#' fractions, which is abundant and measured more precisely than the rest.
#'
#' @param compounds The number of compounds.
#' @param fractions The number of fractions, at least 8.
#' @param replicates The number of replicates of the assay.
#' @param noise The standard deviation of a measurement of the activity, which peaks near 100.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of the simulated `mass_spec`, a data frame of features for [binMS()]; the `bioact` data frame; the
#'   names of the fractions in the active `region`; and the `mtoz` and `charge` of the `active` compound.
#' @family peptide functions
#' @examples
#' simulated <- simulate_fraction_library(compounds = 100, seed = 1)
#' head(simulated$mass_spec[1:6])
#' simulated$bioact[simulated$region]
#' @export
simulate_fraction_library <- function(compounds = 1000, fractions = 30,
                                      replicates = 3, noise = 3, seed = NULL) {
  options <- list(
    compounds = check_count(compounds),
    fractions = check_count(fractions, min = 8, max = 1e4),
    replicates = check_count(replicates),
    noise = check_number(noise, min = 0, max = 1e6),
    seed = check_seed(seed)
  )
  simulated <- rust_simulate_library(options, new_job("Simulating a library"))
  names <- sprintf("fraction_%02d", seq_len(fractions))
  mass_spec <- as.data.frame(simulated$features)
  names(mass_spec) <- c("m/z", "Retention time", "Mass", "Charge", names)
  list(
    mass_spec = mass_spec,
    bioact = stats::setNames(as.data.frame(simulated$activity), names),
    region = names[round(simulated$active$centre) + 1 + -3:3],
    active = data.frame(
      mtoz = simulated$active$mz,
      charge = simulated$active$charge
    )
  )
}
