# Simulated near-infrared spectra. The band at 1,200 nm follows the value, and the one at 1,500 nm and the baseline vary
# on their own.
mixtures <- function(samples, replicates = 1, noise = 0.002, axis = seq(1000, 1790, 10)) {
  band <- function(centre) exp(-((axis - centre) / 40)^2)
  value <- runif(samples, 1, 9)
  own <- outer(value / 10, band(1200)) + outer(runif(samples), band(1500)) + outer(runif(samples), axis / 2000)
  group <- rep(seq_len(samples), each = replicates)
  x <- 0.3 + own[group, , drop = FALSE] + rnorm(length(group) * length(axis), 0, noise)
  list(x = `colnames<-`(x, axis), y = value[group], group = group, axis = axis)
}

as_spectra <- function(x, ...) {
  lapply(seq_len(nrow(x)), function(row) spectrum(as.numeric(colnames(x)), unname(x[row, ]), ...))
}

rmse <- function(a, b) sqrt(mean((a - b)^2))

quietly <- function(code) suppressWarnings(suppressMessages(code))

# The warnings and messages of some code, as one text.
said <- function(code) {
  heard <- character()
  note <- function(condition) {
    heard <<- c(heard, trimws(conditionMessage(condition)))
    tryInvokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
  }
  withCallingHandlers(code, warning = note, message = note)
  paste(heard, collapse = "\n")
}
