# The simulated spectra as files, in a folder for each class.
plate_folder <- function(envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  for (class in levels(simulated$labels)) write_spectra(
    simulated$spectra[simulated$labels == class], file.path(folder, class)
  )
  folder
}

without_files <- function(predictions) replace(predictions, "file", NA_character_)

simulated_names <- vapply(simulated$spectra, function(one) one@metaData$name, character(1))
simulated_pairs <- rep(1:12, each = 2)
classifier <- train_classifier(simulated$spectra, simulated$labels, simulated_pairs, folds = 4, seed = 1)

# Patients who are each measured `replicates` times. The first five columns are `shift` higher in class "b".
cohort <- function(patients, replicates = 1, columns = 20, shift = 0, within = 0.05) {
  class <- rep_len(c("a", "b"), patients)
  is_marker <- outer(class == "b", seq_len(columns) <= 5)
  group <- rep(seq_len(patients), each = replicates)
  own <- 10 + shift * is_marker + rnorm(patients * columns)
  x <- own[group, , drop = FALSE] + rnorm(length(group) * columns, 0, within)
  list(x = `colnames<-`(x, seq_len(columns)), y = class[group], group = group)
}
