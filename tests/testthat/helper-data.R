spectrum <- function(mass, intensity, ...) MALDIquant::createMassSpectrum(mass, intensity, list(...))

peak_list <- function(mass, intensity = rep(1, length(mass)), ...) {
  MALDIquant::createMassPeaks(mass, intensity, metaData = list(...))
}

masses <- function(objects) unname(lapply(objects, MALDIquant::mass))
intensities <- function(objects) unname(lapply(objects, MALDIquant::intensity))

process <- function(x, ...) SignalProcessing(x, verbose = FALSE, ...)
find_peaks <- function(x, ...) PeakDetection(x, averageMassSpec = FALSE, verbose = FALSE, ...)

sera <- local({
  utils::data("fiedler2009subset", package = "MALDIquant", envir = environment())
  unname(fiedler2009subset[c(1, 5, 9, 13)])
})

simulated <- simulate_maldi_spectra(n_per_class = 8, points = 6000, seed = 1)

# Normal noise in which the first `markers` columns are each raised in one class.
planted <- function(seed, sizes = c(25, 25, 25), columns = 20, markers = 3, shift = 3) {
  withr::local_seed(seed)
  y <- factor(rep(letters[seq_along(sizes)], sizes))
  x <- matrix(rnorm(length(y) * columns, 10), length(y), dimnames = list(NULL, 1000 + seq_len(columns)))
  for (j in seq_len(markers)) x[, j] <- x[, j] + shift * (as.integer(y) == (j - 1) %% length(sizes) + 1)
  list(x = x, y = y, moz = colnames(x), markers = colnames(x)[seq_len(markers)])
}

as_peak_lists <- function(x) lapply(seq_len(nrow(x)), function(i) peak_list(as.numeric(colnames(x)), unname(x[i, ])))

expect_refusal <- function(code, pattern, class = "ferrospec_error_input") {
  testthat::expect_error(code, pattern, class = class)
}

# The value of the function `f` in a new R process that has the package attached.
in_new_r <- function(f, ..., env = character()) {
  files <- withr::local_tempfile(pattern = c("call", "value"))
  environment(f) <- globalenv()
  saveRDS(list(f, list(...)), files[[1]])
  script <- "library(ferrospec); f <- commandArgs(TRUE); saveRDS(do.call(do.call, readRDS(f[1])), f[2])"
  withr::local_envvar(c(env, R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep)))
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c("-e", script, files)), timeout = 50)
  readRDS(files[[2]])
}

# NULL if `code` gives a result or a clear refusal, and otherwise what went wrong.
outcome_of <- function(code) {
  found <- tryCatch(list(suppressMessages(suppressWarnings(code))), error = identity)
  if (is_out_of_time()) stop("The test ran out of time.")
  is_refusal <- inherits(found, "ferrospec_error") && !inherits(found, "ferrospec_error_internal")
  if (inherits(found, "error") && !is_refusal) conditionMessage(found)
}
