train <- function(x = simulated$spectra, labels = simulated$labels, ..., folds = 4) {
  train_classifier(x, labels, ..., folds = folds, seed = 1)
}

test_that("the planted markers are found, and groups stay in one fold", {
  predictions <- classifier$validation$predictions
  expect_identical(predictions$name, simulated_names)
  expect_identical(predictions$class, simulated$labels)
  expect_identical(predictions$fold[c(TRUE, FALSE)], predictions$fold[c(FALSE, TRUE)])
  expect_equal(classifier$validation$interval, c(0.025^(1.25 / 12), 1))
  expect_equal(classifier$markers$stability[1:6], rep(1, 6))
  planted <- simulated$peaks$mass[!is.na(simulated$peaks$class)]
  expect_lt(
    max(vapply(classifier$markers$feature[1:6], function(mass) min(abs(mass / planted - 1)), numeric(1))), 0.002
  )
})

test_that("noise scores at chance, however it is selected, balanced or replicated", {
  noise <- planted(1, c(25, 15), columns = 500, markers = 0)
  twice <- rep(1:40, 2)
  for (select in list("mda", list("anova", fdr = 0.5))) {
    model <- suppressMessages(
      train(noise$x[twice, ], noise$y[twice], twice, select = select, sampling = "up", kind = "linear")
    )
    expect_lt(model$validation$accuracy, 0.72)
  }
  replicates <- noise$x[twice, ] + rnorm(length(noise$x) * 2, 0, 0.05)
  expect_gt(quietly(train(replicates, noise$y[twice], folds = 20))$validation$accuracy, 0.9)
})

test_that("a held-out spectrum has no influence on its fold's model", {
  altered <- simulated$spectra
  altered[[1]]@mass <- altered[[1]]@mass * 1.0015
  altered[[1]]@intensity <- altered[[24]]@intensity + altered[[16]]@intensity
  settings <- list(calibrateIntensity_method = "PQN", removeBaseline_method = "ConvexHull")
  both <- lapply(
    list(simulated$spectra, altered), function(x) train(x, preprocessing = settings, select = "anova")$validation
  )
  mates <- setdiff(which(both[[1]]$predictions$fold == both[[1]]$predictions$fold[[1]]), 1)
  expect_identical(both[[1]]$probabilities[mates, ], both[[2]]$probabilities[mates, ])
  expect_false(identical(both[[1]]$probabilities[-c(1, mates), ], both[[2]]$probabilities[-c(1, mates), ]))
})

test_that("every learner and selector can be used", {
  data <- planted(2, c(40, 40), columns = 12, markers = 2, shift = 5)
  for (kind in c("linear", "nnet", "svm", "xgb")) {
    expect_gt(suppressWarnings(train(data$x, data$y, kind = kind, folds = 2))$validation$accuracy, 0.85)
  }
  for (select in list("RFERF", "RFEGlmnet", list("VSURF", Ntree = 50), "sPLSDA", "cvp", "boruta", "Limma", "kruskal")) {
    expect_true(train(data$x, data$y, select = select, folds = 2)$markers$feature[[1]] %in% data$markers)
  }
  expect_refusal(train(data$x, data$y, select = list("anova", Ntree = 5)), "does not take \"Ntree\"")
})

test_that("an empty selection falls back, and repeats give a row each", {
  noise <- planted(1, c(10, 10), columns = 50, markers = 0)
  expect_message(model <- train(noise$x, noise$y, select = list("anova", fdr = 1e-9), repeats = 2), "kept nothing")
  expect_true(model$settings$fell_back)
  expect_equal(nrow(model$markers), 20)
  expect_identical(model$validation$predictions$repeat_id, rep(1:2, each = 20))
  expect_output(print(model), "^Validated accuracy.*largest class is 50.0%")
})

test_that("files give the model that spectra give, with bad ones set aside in one warning", {
  folder <- plate_folder()
  writeLines("<mzML><run>", file.path(folder, "A", "broken.mzML"))
  write_spectra(spectrum(1:500, rep(3, 500)), file.path(folder, "B", "flat.csv"))
  by_folder <- function(meta) basename(dirname(meta$file))
  expect_warning(
    model <- train(folder, by_folder, function(meta) simulated_pairs[simulated_names == meta$name]), "Set aside 2"
  )
  model$validation$predictions <- without_files(model$validation$predictions)
  expect_identical(model$validation, classifier$validation)
  expect_identical(model$excluded$name, c("broken", "flat"))
  expect_match(model$excluded$problem, "cannot be read|is flat")
})

test_that("too few groups lower the folds, or are warned of", {
  data <- planted(1, c(9, 6, 3))
  expect_warning(expect_message(model <- train(data$x, data$y, rep(1:6, each = 3)), "Using 2 folds"), "\"c\"")
  expect_identical(model$validation$metrics$sensitivity[[3]], 0)
  expect_refusal(train(data$x, data$y, data$y), "No class has two groups")
})

test_that("bad labels and settings are refused", {
  expect_refusal(train(labels = simulated$labels[-1]), "23 labels for 24")
  expect_refusal(train(labels = replace(simulated$labels, 3, NA)), "no label for sample 3")
  expect_refusal(train(labels = rep("a", 24)), "at least 2 classes")
  expect_refusal(train(preprocessing = list(smoothing_metod = "none")), "lacks.*Did you mean `smoothing_method`")
  expect_refusal(train(peaks = list(halfWindowSizeDetection = 1e5)), "no usable spectrum")
})
