# Files of simulated spectra, as write_spectra() writes them.

written <- function(format, count, points) {
  folder <- tempfile()
  write_spectra(simulate_maldi_spectra(count, "A", points, seed = 1)$spectra, folder, format = format)
  folder
}

workload("readers: 100 mzML x 20,000", written("mzML", 100, 20000), read_spectra,
         function(folder) MALDIquantForeign::importMzMl(folder, verbose = FALSE), "MALDIquantForeign")
workload("readers: 100 CSV x 20,000", written("csv", 100, 20000), read_spectra,
         function(folder) MALDIquantForeign::importCsv(folder, verbose = FALSE), "MALDIquantForeign")
