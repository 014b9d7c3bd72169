# A laboratory's folders, built from simulated spectra.

isolates <- data.frame(
  id = paste0("ISO-", 1:6),
  spot = paste0("B", 7:12),
  class = rep(c("E. coli", "S. aureus"), each = 3),
  uid = sprintf("%08d-ab12-4c3d-8e4f-0123456789ab", 11:16)
)
isolate_spectra <- simulate_maldi_spectra(3, c("a", "b"), points = 3000, mass_range = c(2000, 5000), seed = 4)$spectra

write_spot <- function(folder, isolate, sample = isolates$id[[isolate]], run = 1) {
  spot <- isolates$spot[[isolate]]
  write_bruker(
    folder,
    isolate_spectra[[isolate]]@intensity + run,
    DELAY = 28600,
    DW = 5,
    PATCHNO = paste0("<", spot, ">"),
    AQ_DATE = "<2025-11-20T08:30:00.000+01:00>",
    spot = file.path(sample, paste0("0_", spot), run, "1SLin")
  )
}

# Each isolate is measured twice.
flex_plate <- function(folder = withr::local_tempdir(.local_envir = parent.frame())) {
  for (isolate in 1:6) for (run in 1:2) write_spot(folder, isolate, run = run)
  folder
}

biotyper_run <- function(folder = withr::local_tempdir(.local_envir = parent.frame())) {
  analyte <- function(id) {
    sprintf("{\"AnalyteId\": %s, \"Spot\": \"%s:0\", \"AnalyteUid\": \"%s\"}", id, isolates$spot, isolates$uid)
  }
  for (isolate in 1:6) {
    write_spot(folder, isolate, isolates$uid[[isolate]])
    write_file(analyte(100 + 1:6)[[isolate]], file.path(isolates$uid[[isolate]], "info"), folder)
  }
  write_file(c("\ufeff{\"Analytes\": [", toString(analyte(dQuote(isolates$id, FALSE))), "]}"), "runInfo.json", folder)
  folder
}

quietly_trained <- function(...) suppressMessages(train_classifier(..., folds = 2, seed = 1))
truth_of <- function(...) as.character(quietly_trained(...)$validation$predictions$truth)
