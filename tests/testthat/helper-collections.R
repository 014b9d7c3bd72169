# Simulated Raman spectra of three materials in turn, on a fluorescence that varies.
raman <- function(count, axis = 400:999) {
  band <- function(centre) 1 / (1 + ((axis - centre) / 6)^2)
  material <- rep_len(1:3, count)
  bands <- rbind(band(500) + band(700), band(520) + band(850), band(600) + band(900))
  x <- bands[material, , drop = FALSE] + outer(runif(count, 1, 1.5), axis / 1000)
  x <- x + rnorm(length(x), 0, 0.003)
  list(x = `colnames<-`(x, axis), material = letters[material])
}

# A simulated plate with a spot for each spectrum.
spotted <- function(per_class, classes = c("a", "b", "c")) {
  found <- simulate_maldi_spectra(per_class, classes, points = 5000, shared_peaks = 20, markers_per_class = 8, seed = 1)
  for (index in seq_along(found$spectra)) {
    found$spectra[[index]]@metaData$spot <- paste0(LETTERS[(index - 1) %/% 12 + 1], (index - 1) %% 12 + 1)
  }
  found
}

emptied <- function(spectrum) {
  spectrum@intensity <- as.double(withr::with_seed(1, rpois(length(spectrum), 50 + 1e6 / spectrum@mass)))
  spectrum
}

page_of <- function(x) {
  testthat::skip_if_not(capabilities("png"))
  paste(grep("<img", readLines(write_report(x, withr::local_tempfile())), value = TRUE, invert = TRUE), collapse = "\n")
}

expect_drawn <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_silent(print(plot))
}
