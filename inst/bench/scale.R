# Trains on simulated spectra in files, and predicts them, each in a new process whose time and memory are measured:
#   Rscript inst/bench/scale.R 20000 FOLDER
# The spectra have 20,000 points and 20 classes. They are written to FOLDER once, and take about 0.3 MB each.

arguments <- commandArgs(trailingOnly = TRUE)
count <- as.integer(arguments[[1]])
folder <- arguments[[2]]

# The seed fixes the peaks of all classes. Each is simulated in turn, with the others cut down to one spectrum.
write_class <- function(class) {
  sizes <- replace(rep(1, 20), class, count / 20)
  simulated <- ferrospec::simulate_maldi_spectra(sizes, sprintf("c%02d", 1:20), 20000, markers_per_class = 5, seed = 1)
  own <- as.integer(simulated$labels) == class
  ferrospec::write_spectra(simulated$spectra[own], file.path(folder, levels(simulated$labels)[[class]]))
}
if (!dir.exists(folder)) for (class in 1:20) write_class(class)

measured <- function(what, work) {
  cluster <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(cluster))
  run <- function(work, folder, model) {
    library(ferrospec)
    options(ferrospec.threads = 2)
    seconds <- system.time(note <- work(folder, model))[["elapsed"]]
    list(seconds = seconds, note = note, peak = grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))
  }
  found <- parallel::clusterCall(cluster, run, work, folder, file.path(tempdir(), "model.rds"))[[1]]
  megabytes <- as.numeric(gsub("\\D", "", found$peak)) / 1000
  cat(
    sprintf(
      "%-8s %7.1f s %6.0f spectra/s %6.0f MB  %s\n", what, found$seconds, count / found$seconds, megabytes, found$note
    )
  )
}

measured("train", function(folder, path) {
  model <- train_classifier(folder, function(meta) basename(dirname(meta$file)), seed = 1)
  saveRDS(model, path, compress = FALSE)
  sprintf("accuracy %.3f on %d features", model$validation$accuracy, nrow(model$markers))
})
measured("predict", function(folder, path) sprintf("%d rows", nrow(predict(readRDS(path), folder))))
