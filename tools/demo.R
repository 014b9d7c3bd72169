# The main job: from raw spectra to a classifier, validated on samples that were held out.
#   Rscript tools/demo.R                        sera of 8 people, each measured twice (Fiedler et al. 2009)
#   Rscript tools/demo.R FOLDER SHEET [COLUMN]  your own spectra, with their classes in a column of a sheet
#   Rscript tools/demo.R FOLDER                 your own spectra, with a subfolder for each class

library(ferrospec)

train_on_sera <- function() {
  sera <- get(utils::data("fiedler2009subset", package = "MALDIquant", envir = environment()))
  cat("Sera of eight people, each measured twice. With so few, expect a wide interval.\n\n")
  diagnosis <- function(meta) meta$comments[[3]]
  person <- function(meta) meta$comments[[1]]
  train_classifier(sera, diagnosis, person, kind = "auto", folds = 4, seed = 1)
}

# Spectra of one class and one name, such as the replicates of a Bruker spot, are one sample.
train_on_folder <- function(folder) {
  folder <- normalizePath(folder, "/", mustWork = TRUE)
  classes <- grep("^[.]|^__MACOSX$", list.dirs(folder, FALSE, FALSE), value = TRUE, invert = TRUE)
  if (length(classes) < 2) {
    stop("\"", folder, "\" must have a subfolder for each of two or more classes.", call. = FALSE)
  }
  class_of <- function(meta) sub("/.*", "", substring(meta$file, nchar(folder) + 2))
  sample_of <- function(meta) paste(class_of(meta), meta$name)
  train_classifier(file.path(folder, classes), class_of, sample_of, kind = "auto", seed = 1)
}

train_on_sheet <- function(folder, sheet, column = NULL) {
  train_classifier(folder, sheet, groups = "sample", kind = "auto", seed = 1, label_column = column)
}

options(warn = 1)
arguments <- as.list(commandArgs(trailingOnly = TRUE))
if (length(arguments) > 3) stop("Give a folder, a sheet and a column at most.", call. = FALSE)
train <- list(train_on_sera, train_on_folder, train_on_sheet, train_on_sheet)[[length(arguments) + 1]]
model <- do.call(train, arguments)

print(model)
cat("\nEach sample was predicted by a model that had not seen it:\n\n")
print(with(model$validation$predictions, table(truth, predicted = class)))

report <- write_report(model, file.path("demo-output", "report.html"))
figure <- file.path("demo-output", "spectra.png")
ggplot2::ggsave(figure, plot(model, "spectra"), width = 7, height = 5, dpi = 120)
cat("\nThe report is ", normalizePath(report), ", and one of its figures ", normalizePath(figure), ".\n", sep = "")
