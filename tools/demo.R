# The main job on real spectra: process, train, and predict patients that were held out.
# The data are sera of 8 people, each measured twice (Fiedler et al. 2009), which come with MALDIquant.

library(ferrospec)

data("fiedler2009subset", package = "MALDIquant")
comment <- function(position) vapply(fiedler2009subset, function(one) one@metaData$comments[[position]], "")
study <- list(spectra = fiedler2009subset, sample = comment(1), class = factor(comment(3)))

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
    length(unique(study$sample)), " samples are right. Few samples show the workflow, and prove little.\n", sep = "")

dir.create("demo-output", showWarnings = FALSE)
figure <- file.path("demo-output", "markers.png")
plot <- runs[[1]]$plot + ggplot2::labs(title = "A held-out spectrum, and the ten masses that matter most to its model")
ggplot2::ggsave(figure, plot, width = 9, height = 4, dpi = 120)
cat("The figure is in", normalizePath(figure), "\n")
