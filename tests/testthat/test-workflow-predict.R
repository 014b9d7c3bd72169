test_that("a spectrum's row is the same alone, in a batch and from a file", {
  all <- predict(classifier, simulated$spectra)
  expect_identical(all$class, simulated$labels)
  expect_equal(all$similarity, rep(1, 24))
  expect_identical(as.list(predict(classifier, simulated$spectra[9])), as.list(all[9, ]))
  expect_identical(without_files(predict(classifier, plate_folder())), all)
})

test_that("an unknown species is flagged, from spectra, peak lists or a matrix", {
  study <- simulate_maldi_spectra(30, points = 6000, shared_peaks = 15, markers_per_class = 15, seed = 2)
  peaks <- find_peaks(process(study$spectra))
  known <- c(1:20, 31:50)
  for (x in list(study$spectra, peaks, build_XY_from_peaks(peaks, study$labels)$X)) {
    part <- function(rows) if (is.matrix(x)) x[rows, ] else x[rows]
    found <- predict(train_classifier(part(known), study$labels[known], seed = 1), part(-known))
    expect_gte(mean(found$in_library[1:20]), 0.8)
    expect_false(any(found$in_library[21:50]))
  }
})

test_that("a spectrum that cannot be used does not stop the batch", {
  one <- simulated$spectra[[1]]
  wider <- spectrum(c(1:1999, one@mass), c(rep(c(1e6, 0), length.out = 1999), one@intensity))
  batch <- list(
    one[0], spectrum(one@mass, 0 * one@mass), one[1:2000], spectrum(1:99, 1:99), peak_list(3000), wider, one
  )
  found <- predict(classifier, batch)
  expect_identical(is.na(found$class), rep(c(TRUE, FALSE), c(5, 2)))
  expect_true(all(mapply(grepl, c("empty", "flat", "mass range is", "outside", "profile"), found$problem[1:5])))
  expect_equal(found[6, 2:10], found[7, 2:10], ignore_attr = TRUE, tolerance = 0.01)
})

test_that("a model of the wrong kind, too new or damaged is refused", {
  new <- simulated$spectra[1]
  expect_refusal(predict(classifier, matrix(1)), "trained on profile spectra")
  expect_refusal(predict(`[[<-`(classifier, "format_version", 99), new), "Update ferrospec", "ferrospec_error_model")
  for (part in c("model", "library", "known", "classes", "threshold", "reduction", "range", "kept")) {
    damaged <- classifier
    damaged$fitted[[part]] <- NULL
    expect_refusal(predict(damaged, new), "damaged", "ferrospec_error_model")
  }
})

test_that("a matrix without names must have the width of the training matrix", {
  data <- planted(1, c(5, 5), columns = 4)
  model <- train_classifier(unname(data$x), data$y, seed = 1)
  expect_equal(nrow(predict(model, unname(data$x))), 10)
  expect_refusal(predict(model, unname(cbind(1, data$x))), "5 columns without names, and the training matrix had 4")
})

test_that("replicates are pooled into one verdict", {
  flat <- spectrum(2000:3000, rep(1, 1001))
  batch <- c(simulated$spectra[c(9, 1, 2, 10)], flat, flat)
  single <- predict(classifier, batch)
  pooled <- predict(classifier, batch, groups = c("z", "m", "m", "m", "z", "blank"))
  expect_named(pooled, append(names(single), c("spectra", "agreement"), after = ncol(single) - 3))
  expect_identical(pooled$name, c("z", "m", "blank"))
  expect_identical(as.character(pooled$class), c("B", "A", NA))
  expect_identical(pooled$spectra, c(1L, 3L, 0L))
  expect_equal(pooled$agreement, c(1, 2 / 3, NA))
  expect_equal(pooled$probability[1:2], c(single$prob_B[[1]], mean(single$prob_A[2:4])))
  expect_identical(pooled$problem, c(NA, NA, "it is flat"))

  folder <- plate_folder()
  writeLines("<mzML><run>", file.path(folder, "A", "broken.mzML"))
  by_folder <- predict(classifier, folder, groups = function(meta) basename(dirname(meta$file)))
  expect_identical(by_folder$spectra[match(c("A", "B", "C", "broken"), by_folder$name)], c(8L, 8L, 8L, 0L))
})
