# Trains on simulated spectra in files, and predicts them, each in a new process whose time and memory are measured:
#   Rscript inst/bench/scale.R 20000 FOLDER [KIND]
# The spectra have 20,000 points and 20 classes. They are written to FOLDER once, and take about 0.3 MB each.

source(file.path(dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))), "measure.R"))
arguments <- commandArgs(trailingOnly = TRUE)
count <- as.integer(arguments[[1]])
folder <- arguments[[2]]
kind <- c(arguments[-(1:2)], "auto")[[1]]

# The seed fixes the peaks of all classes. Each is simulated in turn, with the others cut down to one spectrum.
write_class <- function(class) {
  sizes <- replace(rep(1, 20), class, count / 20)
  simulated <- ferrospec::simulate_maldi_spectra(sizes, sprintf("c%02d", 1:20), 20000, markers_per_class = 5, seed = 1)
  own <- as.integer(simulated$labels) == class
  ferrospec::write_spectra(simulated$spectra[own], file.path(folder, levels(simulated$labels)[[class]]))
}
if (!dir.exists(folder)) for (class in 1:20) write_class(class)

model <- tempfile(fileext = ".rds")
measure("train", function(folder, path, kind) {
  model <- train_classifier(folder, function(meta) basename(dirname(meta$file)), kind = kind, seed = 1)
  saveRDS(model, path, compress = FALSE)
  sprintf("accuracy %.3f on %d features", model$validation$accuracy, length(model$fitted$columns))
}, folder, model, kind)
measure("predict", function(folder, path) paste(nrow(predict(readRDS(path), folder)), "spectra"), folder, model)
