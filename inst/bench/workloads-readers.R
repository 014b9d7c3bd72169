# Files of simulated spectra, as write_spectra() writes them.

written <- function(format, count, points) {
  folder <- tempfile()
  spectra <- simulate_maldi_spectra(count, "A", points, seed = 1)$spectra
  write_spectra(spectra, folder, format = format)
  folder
}

workload(
  "readers: 100 mzML x 20,000",
  written("mzML", 100, 20000),
  read_spectra,
  function(folder) MALDIquantForeign::importMzMl(folder, verbose = FALSE),
  "MALDIquantForeign"
)
workload(
  "readers: 100 CSV x 20,000",
  written("csv", 100, 20000),
  read_spectra,
  function(folder) MALDIquantForeign::importCsv(folder, verbose = FALSE),
  "MALDIquantForeign"
)

records_and_sheet <- function() {
  samples <- sprintf("ISO-%d", 1:1e5)
  plates <- seq_along(samples) %/% 96
  files <- file.path("plates", plates, samples, "0_A1/1/1SLin/fid")
  sheet <- tempfile(fileext = ".csv")
  rows <- data.frame(
    date = "2026-03-04",
    id = sample(samples),
    species = c("a", "b"),
    patient = 1:1e5 %/% 3
  )
  utils::write.csv(rows, sheet)
  record <- function(sample, file) {
    list(
      name = sample,
      meta = list(file = file, sampleName = sample, spot = "A1")
    )
  }
  list(records = unname(Map(record, samples, files)), sheet = sheet)
}

# The steps of train_classifier() from reading the sheet to a class for each spectrum.
workload("sheet: 100,000 spectra", records_and_sheet(), function(x) {
  annotations <- ferrospec:::open_annotations(labels = x$sheet, groups = "patient")
  ferrospec:::list_samples(x$records, annotations, ferrospec:::class_outcome()$read)
})
