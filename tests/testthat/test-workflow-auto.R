auto <- function(x, labels, ...) train_classifier(x, labels, ..., kind = "auto", seed = 1)
on_profiles <- auto(simulated$spectra, simulated$labels, simulated_pairs, folds = 4)

test_that("profiles are classified, on the folds of every other kind, and the recipe is told", {
  predictions <- on_profiles$validation$predictions
  expect_identical(predictions$class, simulated$labels)
  expect_identical(predictions$fold, classifier$validation$predictions$fold)
  expect_named(on_profiles, names(classifier))
  expect_named(on_profiles$recipe, c("view", "learner", "weight"))
  expect_equal(sum(on_profiles$recipe$weight), 1)
  expect_output(print(on_profiles), paste("a vote of", nrow(on_profiles$recipe)))
  planted <- simulated$peaks$mass[!is.na(simulated$peaks$class)]
  distances <- vapply(on_profiles$markers$feature[1:5], function(mass) min(abs(mass / planted - 1)), numeric(1))
  expect_lt(max(distances), 0.002)
})

test_that("a spectrum's row is the same alone, in a batch, from a file and on one thread", {
  all <- predict(on_profiles, simulated$spectra)
  expect_identical(as.list(predict(on_profiles, simulated$spectra[9])), as.list(all[9, ]))
  expect_identical(without_files(predict(on_profiles, plate_folder())), all)
  withr::local_options(ferrospec.threads = 1)
  expect_identical(auto(simulated$spectra, simulated$labels, simulated_pairs, folds = 4), on_profiles)
})

test_that("a held-out spectrum has no influence on its fold's model", {
  altered <- simulated$spectra
  altered[[1]] <- spectrum(altered[[1]]@mass * 1.3, rev(altered[[24]]@intensity))
  validation <- auto(altered, simulated$labels, simulated_pairs, folds = 4)$validation
  mates <- setdiff(which(validation$predictions$fold == validation$predictions$fold[[1]]), 1)
  expect_identical(validation$probabilities[mates, ], on_profiles$validation$probabilities[mates, ])
})

test_that("replicated noise scores at chance, and modestly", {
  withr::local_seed(1)
  noise <- cohort(30, 5, columns = 100, within = 0.2)
  model <- auto(noise$x, noise$y, noise$group)
  expect_lt(model$validation$accuracy, 0.72)
  expect_lt(mean(predict(model, cohort(300, columns = 100)$x)$probability > 0.9), 0.05)
})

test_that("the probabilities are calibrated", {
  withr::local_seed(1)
  study <- cohort(300, shift = 0.7)
  new <- cohort(3000, shift = 0.7)
  found <- predict(auto(study$x, study$y, folds = 2), new$x)
  gaps <- tapply(found$probability - (found$class == new$y), found$probability > 0.8, mean)
  expect_lt(max(abs(gaps)), 0.05)
})

test_that("the bins of peak lists tell apart what the instrument does", {
  withr::local_seed(1)
  class <- rep(1:2, 20)
  measure <- function(own) peak_list(c(3000, 4100, own, 9000) * rnorm(4, 1, 5e-5), runif(4, 1, 2))
  model <- auto(lapply(c(6000, 6005)[class], measure), class)
  expect_equal(model$validation$accuracy, 1)
  expect_equal(sort(model$markers$feature[1:2]), c(6000, 6005), tolerance = 1e-4)
})

test_that("continuous spectra are used whole, by their technique or their unit, on any axis", {
  withr::local_seed(1)
  class <- rep(1:2, 15)
  measure <- function(class, axis = seq(600, 1800, by = 4), meta = list()) {
    band <- function(centre) exp(-((axis - centre) / 25)^2)
    heights <- runif(1, 1, 3) * (band(1650) + 0.1 * class * band(1080)) + runif(1) * axis / 1000
    MALDIquant::createMassSpectrum(axis, heights + runif(length(axis), 0, 0.01), meta)
  }
  model <- auto(lapply(class, measure), class, technique = "raman")
  expect_equal(model$validation$accuracy, 1)
  elsewhere <- lapply(class, measure, seq(590.3, 1797, by = 1.9))
  expect_identical(as.integer(predict(model, elsewhere)$class), class)
  expect_match(predict(model, measure(1, 600:1000))$problem, "its range is 600 to 1000")

  in_units <- lapply(class, measure, meta = list(xUnit = "1/cm"))
  expect_message(forest <- train_classifier(in_units, class, seed = 1), "used whole")
  expect_equal(nrow(forest$markers), 301)
  expect_refusal(train_classifier(c(in_units, simulated$spectra[1]), c(class, 1)), "mixes")
})

test_that("JCAMP-DX files of infrared spectra need no hint", {
  withr::local_seed(1)
  folder <- withr::local_tempdir()
  class <- rep(1:2, 4)
  for (i in seq_along(class)) {
    points <- paste(1001:1060, round(class[[i]] * dnorm(1:60, 30, 4) + dnorm(1:60, 10, 3) + runif(60, 0, 0.01), 4))
    lines <- c("##TITLE=band", "##JCAMP-DX=4.24", "##XUNITS=1/CM", "##XYPOINTS=(XY..XY)", points, "##END=")
    writeLines(lines, file.path(folder, paste0(i, ".jdx")))
  }
  expect_identical(read_spectra(folder)[[1]]@metaData$xUnit, "1/cm")
  expect_message(model <- auto(folder, class, folds = 2), "in 1/cm")
  expect_identical(model$settings$technique, "infrared")
  expect_identical(as.integer(predict(model, folder)$class), class)
})

test_that("odd matrices give a result or a clear error", {
  withr::local_seed(1)
  y <- rep(c("a", "b"), 15)
  signed <- matrix(rnorm(90), 30) + 6 * (y == "a") - 3
  accuracy <- function(x, ...) auto(x, y, ...)$validation$accuracy
  expect_gt(accuracy(signed[, 1, drop = FALSE]), 0.9)
  expect_gt(accuracy(cbind(signed, 1, NA, Inf)), 0.9)
  expect_gt(accuracy(cbind(signed[, 1] * 1e-9, rnorm(30, 0, 1e-6))), 0.9)
  expect_lt(max(auto(matrix(2, 30, 3), y)$validation$probabilities), 0.6)
  expect_gt(accuracy(signed * 1e300), 0.9)
  expect_message(four <- auto(signed[1:4, ], y[1:4]), "Using 2 folds")
  expect_lt(max(four$validation$probabilities), 0.8)
  expect_warning(lonely <- auto(signed, replace(y, 1, "c")), "one group")
  expect_gt(lonely$validation$accuracy, 0.9)
})

test_that("a selection applies, and other steps say that they had no effect", {
  data <- planted(2, c(20, 20), columns = 30, markers = 2, shift = 5)
  expect_lt(nrow(auto(data$x, data$y, select = "anova")$markers), 6)
  expect_warning(auto(data$x, data$y, sampling = "up"), "`sampling` had no effect")
  expect_warning(auto(data$x, data$y, peaks = list(Tolerance = 0.01)), "`Tolerance` had no effect")
  expect_warning(auto(data$x, data$y, technique = "mass"), "`technique` had no effect")
})

test_that("the default steps are those of the functions that they are named after", {
  defaults_of <- function(work, names) lapply(formals(work)[intersect(names, names(formals(work)))], eval)
  processing <- defaults_of(SignalProcessing, names(processing_defaults))
  expect_identical(processing_defaults[names(processing)], processing)
  expect_identical(detection_defaults[-1], defaults_of(PeakDetection, names(detection_defaults)[-1]))
})

test_that("what was not detected among logarithms counts as the column's least value", {
  withr::local_seed(1)
  y <- rep(1:30, 4)
  logarithms <- matrix(rnorm(30 * 60, 12), 30)[y, ] + rnorm(120 * 60, sd = 0.7)
  x <- replace(logarithms, logarithms < 11.3, NA)

  model <- quietly(train_classifier(x, y, kind = "auto", seed = 1))
  expect_gt(model$validation$accuracy, 0.97)
  expect_output(print(model), "count as their column's least value")
  expect_identical(predict(model, x[1:3, ]), predict(model, replace(x, is.na(x), 0)[1:3, ]))
})

test_that("a call that leaves the learner out is told of the better one", {
  cases <- withr::with_seed(1, cohort(10, shift = 4))
  expect_message(train_classifier(cases$x, cases$y), "`kind = \"auto\"` is usually more accurate")
  expect_identical(said(train_classifier(cases$x, cases$y, kind = "rf")), "")
})
