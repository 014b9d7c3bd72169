as_run_file <- function(scans) write_spectra(scans, tempfile(fileext = ".mzML"))

# A file of the points in a matrix of m/z, time and intensity.
run_of <- function(points, level = 1, ...) {
  scan <- function(rows) {
    rows <- rows[order(points[rows, 1])]
    peak_list(points[rows, 1], points[rows, 3], retentionTime = points[rows[[1]], 2], msLevel = level, ...)
  }
  as_run_file(lapply(split(seq_len(nrow(points)), points[, 2]), scan))
}

# A folder with a file for each of the named runs.
study_folder <- function(runs, envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  Map(write_spectra, runs, file.path(folder, paste0(names(runs), ".mzML")))
  folder
}

features_at <- function(mz, pos, area = 100) cbind(mz, pos, sd1 = 3, sd2 = 4, area)

bi_gaussian <- function(time, apex, left, right, area) {
  2 * area / (left + right) * dnorm((time - apex) / ifelse(time < apex, left, right))
}

# For each planted peak the row of the feature that is it, or NA.
match_planted <- function(planted, features) {
  vapply(seq_len(nrow(planted)), function(i) {
    which(abs(features[, "mz"] / planted$mz[[i]] - 1) < 1e-5 & abs(features[, "pos"] - planted$pos[[i]]) < 5)[1]
  }, integer(1))
}

# An ANDI file of two scans. Its intensities are scaled, its counts stale, and its points may be interleaved.
andi_bytes <- function(interleaved, index = c(0, 2)) {
  words <- function(...) writeBin(as.integer(c(...)), raw(), endian = "big")
  doubles <- function(...) writeBin(c(...), raw(), endian = "big")
  name <- function(text) c(words(nchar(text)), charToRaw(text), raw(-nchar(text) %% 4))
  variable <- function(text, dimension, type, size, start, attributes = words(0, 0)) {
    c(name(text), words(1, dimension), attributes, words(type, size, 500 + start))
  }
  header <- c(
    charToRaw("CDF\001"), words(3 * interleaved, 10, 2), name("scan"), words(2), name("point"), words(3 * !interleaved),
    words(0, 0, 11, 5),
    variable("scan_acquisition_time", 0, 6, 16, 0, c(words(12, 1), name("units"), words(2), name("Minutes"))),
    variable("scan_index", 0, 4, 8, 16), variable("point_count", 0, 4, 8, 24), variable("mass_values", 1, 6, 8, 32),
    variable(
      "intensity_values", 1, 4, 4, if (interleaved) 40 else 56,
      c(words(12, 1), name("scale_factor"), words(6, 1), doubles(0.5))
    )
  )
  points <- c(doubles(100.5), words(2), doubles(200), words(4), doubles(150), words(7))
  if (!interleaved) points <- c(doubles(100.5, 200, 150), words(2, 4, 7))
  c(header, raw(500 - length(header)), doubles(1, 1.5), words(index, 9, 9), points)
}
