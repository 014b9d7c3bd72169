simulated <- simulate_maldi_spectra(8, points = 2500, mass_range = c(2000, 5000), shared_peaks = 12, seed = 1)
peaks <- PeakDetection(SignalProcessing(simulated$spectra), averageMassSpec = FALSE, binPeaks = FALSE)

test_that("a new class is learnt from profiles and from peaks, whose bins it brings along", {
  quotients <- list(calibrateIntensity_method = "PQN")
  studies <- list(
    list(simulated$spectra, kind = "auto"), list(peaks, kind = "auto"),
    list(peaks, kind = "linear", select = "anova"), list(simulated$spectra, kind = "rf", preprocessing = quotients)
  )
  for (study in studies) {
    x <- study[[1]]
    model <- quietly(do.call(train_classifier, c(list(x[1:16], simulated$labels[1:16], seed = 1), study[-1])))
    expect_message(grown <- add_spectra(model, x[17:22], simulated$labels[17:22]), "New to the model: \"C\"")

    expect_identical(as.character(predict(grown, x[c(1, 9, 23, 24)])$class), c("A", "B", "C", "C"))
    expect_identical(grown$added[c("before", "after", "spectra")], list(before = 0, after = 1, spectra = 6L))
    expect_identical(grown$settings, model$settings)
    expect_identical(grown$validation$batches$spectra, c(16L, 6L))
  }
  expect_gt(length(grown$fitted$library$bins), length(model$fitted$library$bins))
})

test_that("a few samples of another instrument mend a calibration, and the figures say by how much", {
  withr::local_seed(1)
  elsewhere <- function(count) {
    mixed <- mixtures(count)
    mixed$x <- mixed$x + rep(0.1 * exp(-((mixed$axis - 1230) / 60)^2), each = count)
    mixed
  }
  home <- mixtures(30)
  few <- elsewhere(8)
  rest <- elsewhere(30)

  for (kind in c("auto", "pls")) {
    model <- train_regression(home$x, home$y, kind = kind, technique = "nir", seed = 1)
    grown <- quietly(add_spectra(model, few$x, few$y))
    held <- grown$validation$predictions[31:38, ]

    expect_equal(grown$added$before, quietly(rmse(predict(model, few$x)$value, few$y)))
    expect_equal(grown$added$after, rmse(held$value, few$y))
    expect_lte(max(table(held$fold)), 2)
    expect_lt(rmse(predict(grown, rest$x)$value, rest$y), grown$added$before / 3)
    expect_output(print(grown), "On the 8 spectra last added, the error was")
  }
})

test_that("groups, batches, exclusions and the rule carry over, time after time", {
  cases <- withr::with_seed(1, cohort(40, 2, shift = 3))
  groups <- paste0("P", cases$group)
  add <- function(model, rows, ...) add_spectra(model, cases$x[rows, ], cases$y[rows], ...)
  old <- c(1:20, 41:60)
  x <- rbind(cases$x[old, ], NA)
  model <- quietly(train_classifier(x, cases$y[c(old, 1)], groups[c(old, 1)], "auto", seed = 1))
  model <- set_thresholds(model, levels(factor(cases$y))[[1]], specificity = 0.8)

  heard <- said(grown <- add(model, c(20:24, 61:64), tolower(groups[c(20:24, 61:64)])))
  expect_match(heard, "taken for the same samples: \"P10\"")
  expect_match(heard, "The rule was set anew")
  expect_identical(grown$rule$wanted, model$rule$wanted)
  expect_identical(grown$excluded, model$excluded)

  again <- quietly(add(anonymise(grown), c(25:28, 65:68)))
  held <- again$validation$predictions
  expect_identical(again$validation$batches$spectra, c(40L, 9L, 8L))
  expect_identical(length(unique(held$group)), 20L + 4L + 8L)
  expect_null(again$settings$anonymised)
  expect_match(said(add(model, 1:2)), "copies")
})

test_that("every stored model can grow", {
  for (file in dir(test_path("stored"), full.names = TRUE)) {
    stored <- readRDS(file)$models[c("spectra", "matrix")]
    for (one in stored) {
      new <- one$arguments[[1]]
      grown <- quietly(add_spectra(one$model, new, one$predicted$class[seq_len(NROW(new))] |> unname()))
      expect_length(grown$fitted$classes, length(one$model$fitted$classes) + NROW(new))
      expect_identical(grown$package_version, as.character(utils::packageVersion("ferrospec")))
      expect_lte(abs(as.numeric(Sys.Date() - as.Date(grown$date))), 1)
    }
  }
})

test_that("spectra that do not fit, and a model that has kept too little, get their cause", {
  refused <- function(code, text) expect_error(quietly(code), text, class = "ferrospec_error")
  mixed <- withr::with_seed(1, mixtures(1510, axis = seq(1000, 1700, 100)))
  large <- train_regression(mixed$x, mixed$y, kind = "pls", folds = 2, seed = 1)
  refused(add_spectra(large, mixed$x[1:3, ], 1:3), "kept only 1,500 of its 1,510 spectra")

  model <- train_classifier(simulated$spectra, simulated$labels, kind = "auto", folds = 2, seed = 1)
  short <- lapply(simulated$spectra[1:2], `[`, 1:500)
  refused(add_spectra(model, short, c("A", "A")), "its mass range is 2000 to .*training spectra 2000 to 5000")
  refused(add_spectra(model, peaks[1:2], c("A", "A")), "trained on profile spectra")
  refused(add_spectra(model, mixed$x, mixed$y), "must be the same")
})
