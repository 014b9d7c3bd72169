# The main job: process spectra, train a classifier, and predict samples that were held out.
#   Rscript tools/demo.R          sera of 8 people, each measured twice (Fiedler et al. 2009), from MALDIquant
#   Rscript tools/demo.R FOLDER   your own spectra, with a subfolder for each class

library(ferrospec)

meta <- function(spectra, field, position = 1) vapply(spectra, function(one) one@metaData[[field]][[position]], "")

sera <- function() {
  spectra <- get(utils::data("fiedler2009subset", package = "MALDIquant", envir = environment()))
  list(spectra = spectra, sample = meta(spectra, "comments", 1), class = factor(meta(spectra, "comments", 3)))
}

# Spectra of one name, such as the replicates of a Bruker spot, are one sample.
own_study <- function(folder) {
  classes <- grep(
    "^[.]|^__MACOSX$", list.dirs(folder, full.names = FALSE, recursive = FALSE), value = TRUE, invert = TRUE
  )
  if (length(classes) < 2) {
    stop("\"", folder, "\" must have a subfolder for each of two or more classes.", call. = FALSE)
  }
  read_class <- function(path) {
    spectra <- read_spectra(path, centroided = FALSE, ms_level = 1, skip_broken = TRUE)
    has_signal <- vapply(spectra, function(one) length(one) > 100 && any(one@intensity > 0), logical(1))
    if (!all(has_signal)) message("Left out as empty: ", toString(meta(spectra[!has_signal], "file")))
    spectra[has_signal]
  }
  by_class <- lapply(file.path(folder, classes), read_class)
  spectra <- unlist(by_class)
  class <- factor(rep(classes, lengths(by_class)), classes)
  # The scans of one mzML file share its name, but are not known to be replicates.
  file <- meta(spectra, "file")
  sample <- paste(class, meta(spectra, "name"), stats::ave(seq_along(file), file, FUN = seq_along))
  if (any(table(class[!duplicated(sample)]) < 2)) stop("Each class needs at least two samples.", call. = FALSE)
  list(spectra = spectra, sample = sample, class = class)
}

folder <- commandArgs(trailingOnly = TRUE)
study <- if (length(folder)) own_study(folder[[1]]) else sera()

# Everything is learnt from the training spectra alone: the alignment, the bins, the masses and the forest.
train_and_predict <- function(is_new) {
  training <- SignalProcessing(study$spectra[!is_new], keepReferenceSpectra = TRUE)
  peaks <- PeakDetection(training$spectra, averageMassSpec = FALSE)
  xy <- build_XY_from_peaks(peaks, study$class[!is_new])
  moz <- SelectionVar(xy$X, xy$Y, "mda", Ntree = 5000)$sel_moz
  fit <- LogReg(build_X_from_peaks_fast(peaks, moz), moz, xy$Y, kind = "rf")

  spectra <- SignalProcessing(study$spectra[is_new], referenceSpectra = training$RefS)
  new_peaks <- PeakDetection(spectra, averageMassSpec = FALSE)
  predicted <- predict(fit$train_mod, build_X_from_peaks_fast(new_peaks, moz))
  list(
    outcome = data.frame(sample = study$sample[is_new], truth = study$class[is_new], predicted),
    plot = PlotSpectra(spectra[[1]], Peaks = new_peaks[[1]], Peaks2 = head(moz, 10), col_peak = "grey50", tol = 6)
  )
}

# Each class's samples are dealt into four folds, and a sample's replicates stay together.
fold <- ave(seq_along(study$sample), study$class, FUN = function(i) as.integer(factor(study$sample[i])) %% 4)
runs <- suppressMessages(lapply(unique(fold), function(held_out) train_and_predict(fold == held_out)))
outcome <- do.call(rbind, lapply(runs, `[[`, "outcome"))

cat("\nEach sample was predicted by a model that had not seen it:\n\n")
print(table(truth = outcome$truth, predicted = outcome$predicted))
cat("\n", sum(as.character(outcome$truth) == outcome$predicted), " of ", nrow(outcome), " spectra from ",
    length(unique(study$sample)), " samples are right.\n", sep = "")

dir.create("demo-output", showWarnings = FALSE)
figure <- file.path("demo-output", "markers.png")
plot <- runs[[1]]$plot + ggplot2::labs(title = "A held-out spectrum, and the ten masses that matter most to its model")
ggplot2::ggsave(figure, plot, width = 9, height = 4, dpi = 120)
cat("The figure is in", normalizePath(figure), "\n")
