# Records what train_classifier() returns and stores, for tests/testthat/test-workflow-released.R. Run it with a
# released version installed: Rscript tools/record.R. The records of released versions are never changed.

library(ferrospec)
path <- file.path("tests", "testthat", "released", paste0(utils::packageVersion("ferrospec"), ".rds"))
if (file.exists(path)) stop(path, " exists.")

maldi <- simulate_maldi_spectra(
  n_per_class = 6,
  classes = c("a", "b"),
  points = 1500,
  mass_range = c(2000, 3500),
  shared_peaks = 8,
  markers_per_class = 1,
  variation = 0.8,
  seed = 1
)
set.seed(1)
y <- factor(rep(c("a", "b", "c"), c(10, 8, 6)))
inputs <- list(
  spectra = maldi$spectra,
  peaks = PeakDetection(SignalProcessing(maldi$spectra), averageMassSpec = FALSE, binPeaks = FALSE),
  matrix = matrix(round(rnorm(24 * 6) + 2 * outer(as.integer(y), 1:6, `==`), 2), 24, dimnames = list(NULL, 1001:1006))
)

# The forest itself is too large to keep, and its predictions stand for it.
record <- function(input, ...) {
  arguments <- list(..., seed = 1)
  model <- do.call(train_classifier, c(list(inputs[[input]]), arguments))
  predicted <- predict(model, inputs[[input]])
  model$fitted$model <- NULL
  list(input = input, arguments = arguments, model = unclass(model), predicted = predicted)
}
quotients <- list(calibrateIntensity_method = "PQN", removeBaseline_method = "ConvexHull", alignSpectra_SN = 5)
records <- list(
  replicates = record("spectra", labels = maldi$labels, groups = rep(1:6, each = 2), folds = 3),
  quotients = record("spectra", labels = maldi$labels, preprocessing = quotients, folds = 2, repeats = 2),
  peaks = record("peaks", labels = maldi$labels, peaks = list(Tolerance = 0.001), folds = 3),
  balanced = record("matrix", labels = y, sampling = "smote", folds = 3),
  selected = record("matrix", labels = y, select = "anova", repeats = 2)
)

dir.create(dirname(path), showWarnings = FALSE)
saveRDS(list(inputs = inputs, records = records), path, compress = "xz")
