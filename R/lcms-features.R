#' Find the peaks of each ion trace
#'
#' Fits a mixture of peaks to every trace (Yu and Peng 2010). Kernel smoothers of up to four bandwidths each propose a
#' set of peaks, and the fit with the lowest Bayesian information criterion wins.
#'
#' A trace of 2 to 10 points is not fitted. It gives one feature with its median time, the standard deviation of its
#' times and the area under it.
#'
#' With `"moment"`, the apex is placed as apLCMS places it, which can be up to a scan off, and `sigma.ratio.lim` bounds
#' the search for it. The ratio that is reported can then lie outside the limits.
#'
#' @param a A matrix of m/z, time, intensity and group, as [proc.cdf()] returns it. Its rows may be in any order.
#' @param bandwidth The bandwidth of the smoother, as a share of the duration of a trace.
#' @param min.bw,max.bw The limits of that bandwidth in seconds; by default 1/30 and 1/15 of the duration of the run.
#'   Lower them to separate peaks that are close together.
#' @param sd.cut Features are kept if both standard deviations lie between these two. A message says how many
#'   were removed, and their share of the area. apLCMS's code has 0.1 and 100, unlike its manual.
#' @param sigma.ratio.lim The limits of the left standard deviation over the right one.
#' @param shape.model `"bi-Gaussian"`, whose two sides have widths of their own, or `"Gaussian"`.
#' @param estim.method How a bi-Gaussian is fitted: by `"moment"` or by `"EM"`.
#' @param do.plot Whether to draw the features.
#' @param power Points weigh as their intensity to this power. Above 1, the top of a peak counts more than its foot.
#' @param component.eliminate A component with no more than this share of a trace's intensity may be removed.
#' @param BIC.factor Multiplies the penalty for each further peak.
#'
#' @return A matrix of `mz`, the apex `pos`, the left and right standard deviations `sd1` and `sd2`, and the `area`,
#'   sorted by m/z.
#' @references Yu T, Peng H (2010). Quantification and deconvolution of asymmetric LC-MS peaks using the bi-Gaussian
#'   mixture model and statistical model selection. *BMC Bioinformatics* 11, 559. \doi{10.1186/1471-2105-11-559}
#' @family LC-MS functions
#' @examples
#' file <- write_spectra(simulate_lcms_runs(seed = 1)$runs[[1]], tempfile(fileext = ".mzML"))
#' head(prof.to.features(proc.cdf(file)))
#' @export
prof.to.features <- function(a, bandwidth = 0.5, min.bw = NA, max.bw = NA,
                             sd.cut = c(1, 60), sigma.ratio.lim = c(0.2, 5),
                             shape.model = "bi-Gaussian",
                             estim.method = "moment", do.plot = FALSE,
                             power = 1, component.eliminate = 0.01,
                             BIC.factor = 2) {
  check_supplied()
  is_given <- c(
    estim.method = !missing(estim.method),
    sigma.ratio.lim = !missing(sigma.ratio.lim)
  )
  spellings <- c("estim.method", "power")
  options <- finding_options(environment(), spellings, names(which(is_given)))
  options$smoothing <- smoothing_limits(bandwidth, min.bw, max.bw, least_share = 1 / 30)
  check_flag(do.plot)
  profile <- check_columns(a, 4, "m/z, time, intensity and group")
  found <- rust_find_features(profile, options, new_job("Fitting peaks"))
  features <- feature_tables(list(found), sd.cut)[[1]]
  if (do.plot) print(plot_features(features))
  features
}

# `settings` holds the arguments of prof.to.features(). `spellings` are its names for the method and the power, and
# `given` those that were passed of the arguments that only a bi-Gaussian uses.
finding_options <- function(settings, spellings, given) {
  setting <- setting_checker(settings)
  shape <- setting(check_choice, "shape.model", c("bi-Gaussian", "Gaussian"))
  method <- setting(check_choice, spellings[[1]], c("moment", "EM"))
  if (shape == "Gaussian") note_unused(given, shape)
  list(
    deviations = setting(check_limits, "sd.cut"),
    ratio = setting(check_ratio_limits, "sigma.ratio.lim"),
    model = if (shape == "Gaussian") shape else method,
    power = setting(check_number, spellings[[2]], above = 0),
    weak_share = setting(check_number, "component.eliminate", min = 0, max = 1),
    penalty_factor = setting(check_number, "BIC.factor", min = 0)
  )
}

# Without `min.bw`, the least bandwidth is the `least_share` of the run.
smoothing_limits <- function(bandwidth, min.bw, max.bw, least_share) {
  most <- check_optional_number(max.bw, above = 0)
  list(
    bandwidth = check_number(bandwidth, above = 0),
    least = check_optional_number(min.bw, above = 0, max = min(most, Inf)),
    most = most,
    least_share = least_share
  )
}

# The table of each run that Rust `found`. Says what the limits removed from all of them.
feature_tables <- function(found, sd.cut) {
  tables <- lapply(found, function(run) {
    table <- run$features
    colnames(table) <- lcms_columns
    table
  })
  total <- function(of, part) sum(vapply(of, part, numeric(1)))
  count <- total(found, function(run) run$cut_count)
  if (count > 0) {
    area <- total(found, function(run) run$cut_area)
    kept_area <- total(tables, function(table) sum(table[, "area"]))
    share <- area / (area + kept_area)
    message(
      "`sd.cut` removed ", plain(count), " of ",
      count_of(count + total(tables, nrow), "feature"), ", with ",
      percent(share), " of the area: their widths are not between ",
      sd.cut[[1]], " and ", sd.cut[[2]], " s."
    )
  }
  tables
}

lcms_columns <- c("mz", "pos", "sd1", "sd2", "area")

check_ratio_limits <- function(x, name = deparse(substitute(x))) {
  limits <- check_limits(x, name)
  c(
    check_number(limits[[1]], min = 0, name = name),
    check_number(limits[[2]], above = 0, finite = FALSE, name = name)
  )
}

# A table of `count` columns of finite numbers and any number of rows, as a matrix.
check_columns <- function(x, count, meaning, name = deparse(substitute(x))) {
  if (!(is.matrix(x) || is.data.frame(x)) || ncol(x) != count) {
    needed <- paste("a matrix with the", count, "columns", meaning)
    abort_argument(name, needed, x)
  }
  if (!nrow(x)) return(matrix(0, 0, count))
  check_finite_columns(check_matrix(x, name), seq_len(count), name)
}

check_features <- function(x, name = deparse(substitute(x))) {
  check_columns(x, 5, "of prof.to.features()", name)
}
