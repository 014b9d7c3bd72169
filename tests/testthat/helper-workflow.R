# The simulated spectra as files, in a folder for each class.
plate_folder <- function(envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  for (class in levels(simulated$labels)) write_spectra(
    simulated$spectra[simulated$labels == class], file.path(folder, class)
  )
  folder
}

simulated_names <- vapply(simulated$spectra, function(one) one@metaData$name, character(1))
simulated_pairs <- rep(1:12, each = 2)
classifier <- train_classifier(simulated$spectra, simulated$labels, simulated_pairs, folds = 4, seed = 1)
