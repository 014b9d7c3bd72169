# Records what the one-call functions return and store, for
# tests/testthat/test-workflow-released.R. Run it with a released version
# installed: Rscript tools/record.R. Those records are never changed.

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

sera <- simulate_ftir_spectra(6, replicates = 2, points = 60, effect = 0.1, seed = 1)$data
inputs$table <- sera
absorbances <- sera[startsWith(names(sera), "X_")]
inputs$curves <- lapply(seq_len(nrow(sera)), function(row) {
  axis <- as.numeric(substring(names(absorbances), 3))
  percent <- 100 * 10^-unlist(absorbances[row, order(axis)], use.names = FALSE)
  about <- list(name = paste0("serum", row), xUnit = "1/cm", yUnit = "% transmittance")
  MALDIquant::createMassSpectrum(sort(axis), percent, about)
})
# One column among many tells the class, so trees have a share of the vote.
inputs$wide <- matrix(round(rnorm(24 * 60), 1), 24)
inputs$wide[, 1] <- inputs$wide[, 1] + 3 * (1:24 > 12)

# The learner itself is too large to keep, and its predictions stand for it.
record <- function(input, ...) {
  arguments <- list(..., seed = 1)
  model <- do.call(train_classifier, c(list(inputs[[input]]), arguments))
  predicted <- predict(model, inputs[[input]])
  pairs <- (seq_len(nrow(predicted)) + 1) %/% 2
  pooled <- predict(model, inputs[[input]], groups = pairs)
  labels <- model$validation$predictions$truth[seq_along(pairs)]
  assessed <- if (!nrow(model$excluded)) unclass(assess_classifier(model, inputs[[input]], labels))

  model$fitted$model <- NULL
  list(
    input = input, arguments = arguments, model = unclass(model), predicted = predicted, pooled = pooled,
    assessed = assessed
  )
}

sheet <- data.frame(
  id = vapply(maldi$spectra, function(one) one@metaData$name, ""),
  species = replace(maldi$labels, 3, NA),
  culture = rep(letters[1:6], each = 2),
  plate = rep(c("I", "I", "II", "II"), 3)
)[12:1, ]
quotients <- list(calibrateIntensity_method = "PQN", removeBaseline_method = "ConvexHull", alignSpectra_SN = 5)
records <- list(
  replicates = record("spectra", labels = maldi$labels, groups = rep(1:6, each = 2), folds = 3),
  quotients = record("spectra", labels = maldi$labels, preprocessing = quotients, folds = 2, repeats = 2),
  peaks = record("peaks", labels = maldi$labels, peaks = list(Tolerance = 0.001), folds = 3),
  balanced = record("matrix", labels = y, sampling = "smote", folds = 3),
  selected = record("matrix", labels = y, select = "anova", repeats = 2),
  auto_profiles = record("spectra", labels = maldi$labels, kind = "auto", folds = 3),
  auto_peaks = record("peaks", labels = maldi$labels, groups = rep(1:6, each = 2), kind = "auto", folds = 3),
  auto_matrix = record("matrix", labels = y, kind = "auto", select = "anova", repeats = 2),
  auto_trees = record("wide", labels = 1:24 > 12, kind = "auto", folds = 2),
  auto_curves = record("curves", labels = sera$class, groups = sera$patient, kind = "auto", folds = 3),
  table = record("table", labels = "class", groups = "patient", kind = "svm", folds = 3),
  batches = record("matrix", labels = y, kind = "linear", batches = rep(1:3, 8), folds = 3),
  sheet = record("spectra", labels = sheet, groups = "culture", batches = "plate", folds = 2)
)

is_early <- sera$patient %in% unique(sera$patient)[c(TRUE, TRUE, FALSE)]
infrared <- list(sera[is_early, ], sera[!is_early, ], "class", smooth_choice = 1, bg_choice = 1, ntree = 20, seed = 1)
fit <- do.call(prffect, infrared)
infrared <- list(
  arguments = infrared,
  fit = unclass(fit)[c("metrics", "spectra", "wavenumbers", "usual")],
  predicted = lapply(inputs[c("table", "curves")], function(input) predict(fit, input, type = "prob"))
)

dir.create(dirname(path), showWarnings = FALSE)
saveRDS(list(inputs = inputs, records = records, prffect = infrared), path, compress = "xz")
