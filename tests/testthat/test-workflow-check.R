plate <- spotted(4)
spectra <- plate$spectra
spectra[[2]] <- emptied(spectra[[2]])
spectra[[7]]@intensity[] <- 5

test_that("empty spots, flat spectra and unreadable files fail, and the plate shows where", {
  checked <- check_spectra(spectra)
  expect_identical(which(checked$verdict != "good"), c(2L, 7L))
  expect_match(checked$reason[[2]], "empty spot")
  expect_lt(checked$signal[[2]], 4.25)
  expect_output(print(checked), "12 spectra: 10 good, 2 failed")
  expect_identical(plot(checked)$data$column[11:12], c(2L, 7L))
  expect_drawn(plot(checked))
  expect_match(page_of(checked), "it is flat")

  folder <- withr::local_tempdir()
  write_spectra(spectra[1:2], folder)
  writeLines("<mzML", file.path(folder, "z.mzML"))
  expect_identical(check_spectra(folder)$verdict, c("good", "failed", "failed"))
})

test_that("a few clean compounds are not empty, and are weak only among richer spectra", {
  pure <- emptied(spectra[[1]])
  pure@intensity <- pure@intensity + 5000 * dnorm(pure@mass, 5000, 6) + 9e4 * dnorm(pure@mass, 8000, 9)
  expect_identical(check_spectra(pure)$verdict, "good")
  expect_match(check_spectra(c(pure, plate$spectra))$reason[[1]], "weak, with 2 clear peaks")
})

test_that("a spectrum among the wrong replicates disagrees with them", {
  rich <- simulate_maldi_spectra(6, points = 5000, shared_peaks = 4, markers_per_class = 15, seed = 1)
  groups <- replace(as.character(rich$labels), 1, "B")
  checked <- check_spectra(rich$spectra, groups)
  expect_identical(which(checked$verdict == "doubtful"), 1L)
  expect_true(all(is.na(check_spectra(rich$spectra[1:2])$agreement)))
})

test_that("spiked, noisy, saturated, short and foreign curves are doubtful, and only flat ones fail", {
  withr::local_seed(1)
  x <- raman(60)$x
  x[1, 50:51] <- x[1, 50:51] + 1
  x[2, ] <- x[2, ] + rnorm(600, 0, 0.08)
  x[3, ] <- pmin(x[3, ], max(x[3, ]) - 0.5)
  x[4, ] <- x[4, ] + dnorm(400:999, 780, 20) * 40
  x[5, 300:600] <- NA
  x[6, ] <- 1

  checked <- quietly(check_spectra(x, technique = "raman"))
  expect_identical(checked$verdict, rep(c("doubtful", "failed", "good"), c(5, 1, 54)))
  reasons <- c("1 spike", "nois", "saturated", "far from", "its range")
  for (row in 1:5) expect_match(checked$reason[[row]], reasons[[row]])
  expect_identical(checked$peaks[7:9], rep(2L, 3))
  expect_drawn(plot(checked))
})

test_that("what holds nothing is set aside or named in training, and never passes as known", {
  expect_warning(auto <- train_classifier(spectra, plate$labels, kind = "auto", folds = 2, seed = 1), "Set aside 2")
  expect_match(auto$excluded$problem[[1]], "empty spot")
  expect_match(said(forest <- train_classifier(spectra, plate$labels, folds = 2, seed = 1)), "is an empty spot")
  amounts <- quietly(train_regression(spectra, 1:12 + 0.5, kind = "pls", folds = 2, seed = 1))

  for (model in list(auto, forest, amounts)) expect_false(quietly(predict(model, spectra[2]))$in_library)
  expect_identical(nrow(quietly(add_spectra(auto, spectra[1:2], "a"))$excluded), 3L)
})

test_that("one spectrum, none that is usable, and mixed techniques get a result or their cause", {
  expect_identical(check_spectra(spectra[[1]])$verdict, "good")
  expect_identical(check_spectra(rep(spectra[1], 9), rep(1:3, 3))$verdict, rep("good", 9))
  expect_identical(check_spectra(raman(1)$x[rep(1, 9), ])$verdict, rep("good", 9))
  expect_drawn(plot(check_spectra(unname(spectra[c(2, 7)]), groups = c(1, 1))))
  expect_identical(check_spectra(rbind(1:9, 0, c(2, 0, 0, 1:6)))$verdict, c("good", "failed", "good"))

  light <- spectrum(400:999, raman(1)$x[1, ], xUnit = "1/cm")
  expect_error(check_spectra(c(spectra[1], light)), "mixes", class = "ferrospec_error")
})

test_that("a day's predictions and an assessment have reports", {
  model <- train_classifier(plate$spectra, plate$labels, kind = "auto", folds = 2, seed = 1)
  predictions <- quietly(predict(model, spectra))
  expect_identical(class(predictions), "data.frame")
  expect_match(page_of(predictions), "of which 2 need a second look.*not in the library.*no result: it is flat")
  expect_match(page_of(quietly(assess_classifier(model, spectra, rev(plate$labels)))), "Misjudged samples")

  mixed <- withr::with_seed(1, mixtures(20))
  amounts <- train_regression(mixed$x[1:14, ], mixed$y[1:14], kind = "pls", seed = 1)
  expect_match(page_of(predict(amounts, mixed$x)), "95% interval")
  expect_match(page_of(assess_regression(amounts, mixed$x[15:20, ], mixed$y[15:20])), "fit worst")
})
