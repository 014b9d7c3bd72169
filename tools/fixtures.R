# Saves a small object of every kind that users store, with data and what it gave for them, for
# tests/testthat/test-stored.R. Run it when a format version is raised: Rscript tools/fixtures.R NAME. The files of
# released versions are never changed.

library(ferrospec)
path <- file.path("tests", "testthat", "stored", paste0(commandArgs(trailingOnly = TRUE)[[1]], ".rds"))
if (file.exists(path)) stop(path, " exists.")

set.seed(1)
stored <- function(model, newdata, ...) {
  list(model = model, arguments = list(newdata, ...), predicted = predict(model, newdata, ...))
}

y <- factor(rep(c("a", "b", "c"), 6))
x <- matrix(round(rnorm(18 * 4) + 3 * outer(as.integer(y), 1:4, `==`), 2), 18, dimnames = list(NULL, 1001:1004))
learner <- function(kind) {
  stored(suppressMessages(LogReg(x, colnames(x), y, kind = kind, num.trees = 5))$train_mod, x, type = "prob")
}
models <- sapply(c("linear", "nnet", "rf", "svm", "xgb"), learner, simplify = FALSE)

maldi <- simulate_maldi_spectra(4, c("a", "b"), points = 1500, mass_range = c(2000, 3500), shared_peaks = 8, seed = 1)
peaks <- PeakDetection(SignalProcessing(maldi$spectra), averageMassSpec = FALSE)
quotients <- list(calibrateIntensity_method = "PQN", removeBaseline_method = "ConvexHull", alignSpectra_SN = 5)
models$spectra <- stored(
  train_classifier(maldi$spectra[-1], maldi$labels[-1], preprocessing = quotients, folds = 2), maldi$spectra[1]
)
models$peaks <- stored(
  train_classifier(peaks[-1], maldi$labels[-1], kind = "svm", select = "anova", folds = 2), peaks[1:2]
)
models$matrix <- stored(train_classifier(x, y, kind = "linear"), x + 0.5)

auto <- function(...) suppressMessages(train_classifier(..., kind = "auto", folds = 2))
models$auto_profiles <- stored(auto(maldi$spectra[-1], maldi$labels[-1]), maldi$spectra[1])
models$auto_peaks <- stored(auto(peaks[-1], maldi$labels[-1]), peaks[1:2])
curves <- lapply(maldi$spectra, `[`, 1:60)
models$auto_curves <- stored(auto(curves[-1], maldi$labels[-1], technique = "raman"), curves[1])
# One column among many tells the class, so trees have a share of the vote.
wide <- matrix(round(rnorm(24 * 60), 1), 24)
wide[, 1] <- wide[, 1] + 3 * (1:24 > 12)
models$auto_trees <- stored(auto(wide, 1:24 > 12, batches = rep(1:2, 12)), wide[1:3, ] + 0.5)
stopifnot("boosted trees" %in% models$auto_trees$model$recipe$learner)

amounts <- c(1, 2.5, 2, 7, 9, 6.5, 8)
regression <- function(...) suppressMessages(train_regression(..., folds = 2))
models$values <- stored(regression(x, x[, 1] + round(rnorm(18), 1)), x[1:3, ] + 0.5)
models$values_of_curves <- stored(regression(curves[-1], amounts, kind = "pls", technique = "nir"), curves[1])

models$ruled <- stored(set_thresholds(train_classifier(x, y, kind = "rf"), "a", 0.8, 0.8), x + 0.5)
gapped <- replace(x + 10, x < -0.5, NA)
models$auto_gaps <- stored(suppressMessages(train_classifier(gapped, y, kind = "auto")), gapped[1:6, ])

libraries <- list(
  profiles = stored(build_library(maldi$spectra[-1], maldi$labels[-1]), maldi$spectra[1]),
  peaks = stored(build_library(peaks[-1], maldi$labels[-1], parents = rep("p", 7)), maldi$spectra[1]),
  matrix = stored(build_library(x, y), x + 0.5)
)
steps <- list("despike", "baseline", "smooth", "msc", list("range", to = 2040), "derivative", "sqrt", "snv", "total")
table <- feature_table(curves[-1], steps, technique = "raman")
tables <- list(like = table, x = curves[1], found = feature_table(curves[1], like = table))
clusters <- suppressMessages(cluster_spectra(x))

sera <- simulate_ftir_spectra(4, replicates = 1, points = 40, effect = 0.1, seed = 1)$data
models$prffect <- stored(prffect(sera, sera, "class", smooth_choice = 1, bg_choice = 1, ntree = 5), sera, type = "prob")

search <- list(sera, "class", grid = data.frame(bin_factor = 1:3), splits = 6, ntree = 5, strategy = "race")
checkpoint <- tempfile()
found <- do.call(prffect_search, c(search, checkpoint = checkpoint))

dir.create(dirname(path), showWarnings = FALSE)
saveRDS(
  list(
    models = models, libraries = libraries, tables = tables, clusters = clusters,
    search = list(arguments = search, checkpoint = readRDS(checkpoint), found = found)
  ),
  path,
  compress = "xz"
)
