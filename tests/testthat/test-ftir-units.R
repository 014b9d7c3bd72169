# Two replicates of each of sixteen patients, whose class shows in one band.
patients <- data.frame(patient = sprintf("P%02d", 1:16), diagnosis = c("healthy", "ill"))
diagnoses <- rep(patients$diagnosis, each = 2)
measure <- function(index, axis = seq(1800, 900, by = -5)) {
  band <- function(centre) exp(-((axis - centre) / 30)^2)
  withr::with_seed(index, 0.05 + runif(1, 0.9, 1.1) * (band(1650) + 0.2 * (diagnoses[[index]] == "ill") * band(1080)))
}
as_spectra <- function(convert = identity, axis = seq(900, 1800, by = 5), ...) {
  lapply(seq_along(diagnoses), function(index) spectrum(axis, convert(measure(index, axis)), ...))
}
percent <- function(absorbance) 100 * 10^-absorbance
opus_folder <- function(shift = 0, quantity = 4, convert = identity, envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  for (index in seq_along(diagnoses)) {
    block <- opus_spectrum(convert(measure(index)), quantity, ends = c(1800, 900) + shift)
    write_file(opus_bytes(block), paste0(patients$patient[[(index + 1) %/% 2]], ".", 1 - index %% 2), folder)
  }
  folder
}
folder <- opus_folder(envir = teardown_env())
sheet <- write_workbook(a = worksheet_xml(rows_of_frame(patients)), name = "patients.xlsx", folder = folder)
next_week <- opus_folder(0.3, 5, function(absorbance) 10^-absorbance, teardown_env())
table <- ftir_table(folder, sheet)
fit <- prffect(table[1:20, ], table[21:32, ], "diagnosis", "patient", norm_choice = "vector", ntree = 50, seed = 1)
model <- suppressMessages(train_classifier(folder, sheet, groups = "patient", kind = "auto", folds = 2, seed = 1))
quietly <- function(...) as.character(suppressMessages(predict(...)))

test_that("a folder and a sheet give a diagnosis, and next week's files in another unit are predicted", {
  expect_identical(model$validation$predictions$group, rep(patients$patient, each = 2))
  expect_equal(model$validation$accuracy, 1)
  expect_message(predicted <- predict(model, next_week), "transmittance were converted to absorbance")
  expect_identical(as.character(predicted$class), diagnoses)
  expect_identical(unlist(table[32, 1:3]), c(name = "P16.1", patient = "P16", diagnosis = "ill"))
  expect_identical(quietly(fit, next_week), diagnoses)
})

test_that("figures and markers are in wavenumbers, which fall", {
  expect_identical(model$markers$unit[[1]], "1/cm")
  expect_lt(abs(model$markers$feature[[1]] - 1080), 80)
  scale <- plot(model, "spectra")$scales$get_scales("x")
  expect_identical(scale$name, "Wavenumber (1/cm)")
  expect_lt(scale$transform(1), 0)
  raman <- quietly_trained(as_spectra(xUnit = "1/cm", yUnit = "Raman intensity"), diagnoses)
  expect_identical(plot(raman, "markers")$labels$y, "Raman shift (1/cm)")
})

test_that("spectra come to absorbance on wavenumbers", {
  expect_message(got <- ftir_table(list(spectrum(c(2.5, 5), c(10, 1), xUnit = "um"))), "um were converted")
  expect_equal(unlist(got[-1]), c(X_2000 = 1, X_4000 = 10))
  values <- function(...) unname(unlist(suppressMessages(ftir_table(list(spectrum(1:3, ...))))[-1]))
  expect_equal(values(c(1, 0.1, 0.01), yUnit = "transmittance"), 0:2)
  expect_equal(values(c(100, 10, 1), yUnit = "transmittance"), 0:2)
  expect_warning(expect_equal(values(c(100, 10, 0), yUnit = "% reflectance"), c(0, 1, 6)), "0 or less")
  expect_refusal(values(1:3, yUnit = "interferogram"), "interferogram")
})

test_that("values in an unknown unit draw a warning", {
  for (convert in list(percent, function(absorbance) 10^-absorbance)) {
    expect_warning(predict(fit, as_spectra(convert)), "32 spectra lie far from.*another unit")
    expect_warning(predict(model, as_spectra(convert)), "32 spectra lie far from.*another unit")
  }
  expect_silent(predict(fit, as_spectra(function(absorbance) 1.5 * absorbance + 0.1)))
  mixed <- c(as_spectra()[1:28], as_spectra(percent)[29:32])
  heard <- said(train_classifier(mixed, diagnoses, technique = "infrared", folds = 2))
  expect_match(heard, "far from those of the others")
  said <- suppressMessages(capture_warnings(try(train_classifier(as_spectra(), diagnoses, folds = 2), silent = TRUE)))
  expect_match(said, "taken for mass spectra.*`technique`", all = FALSE)
})

test_that("a fit of unconverted values takes new spectra as it took its own", {
  raw <- ftir_table(as_spectra(percent), diagnosis = diagnoses)
  on_percent <- prffect(raw, raw, "diagnosis", ntree = 50, seed = 1)
  labelled <- as_spectra(percent, yUnit = "% transmittance")
  expect_identical(quietly(on_percent, labelled), diagnoses)
  old <- utils::modifyList(on_percent, list(format_version = 1L, usual = NULL))
  expect_warning(expect_identical(quietly(old, labelled), diagnoses), "0.1.0 takes them as they are")
})

test_that("new spectra are interpolated, unless they do not cover the axis", {
  finer <- as_spectra(axis = seq(904, 1796, by = 1.9))
  expect_identical(quietly(fit, finer), diagnoses)
  expect_identical(quietly(fit, ftir_table(finer)), diagnoses)
  elsewhere <- ftir_table(finer, patient = rep("new", 32), diagnosis = diagnoses)
  expect_message(tested <- prffect(table[-1], elsewhere[-1], "diagnosis", ntree = 50, seed = 1), "interpolated")
  expect_equal(tested$metrics$pacTS, c(1, 1))
  short <- as_spectra(axis = seq(920, 1800, by = 5))
  expect_refusal(predict(fit, short), "920 to 1800.*900 to 1800")
  expect_refusal(predict(fit, table[-(50:70)]), "with a gap at")
  expect_match(predict(model, short)$problem, "920 to 1800.*900 to 1800")
})

test_that("a background or a short spectrum is set aside, and costs the others nothing", {
  spectra <- as_spectra(xUnit = "1/cm", yUnit = "absorbance")
  spectra[[1]]@metaData$yUnit <- "single beam"
  spectra[[2]] <- spectra[[2]][1:50]
  expect_warning(trained <- suppressMessages(train_classifier(spectra, diagnoses, folds = 2)), "Set aside 2")
  expect_identical(range(trained$markers$feature), c(900, 1800))
  expect_match(trained$excluded$problem[[1]], "single beam")
  expect_match(predict(trained, spectra[1])$problem, "single beam")
  expect_warning(suppressMessages(ftir_table(spectra)), "cannot be compared")
})

test_that("a table's columns are the labels, and its headings can be plain numbers", {
  trained <- suppressMessages(train_classifier(table, "diagnosis", "patient", folds = 2, seed = 1))
  expect_identical(c(trained$settings$input, trained$settings$technique), c("continuous spectra", "infrared"))
  expect_identical(trained$validation$predictions$name, table$name)
  expect_identical(predict(trained, table, groups = "patient")$name, patients$patient)
  said(assessed <- assess_classifier(trained, ftir_table(next_week, sheet), "diagnosis"))
  expect_equal(assessed$accuracy, 1)

  path <- withr::local_tempfile(fileext = ".csv")
  plain <- stats::setNames(table, sub("X_", "", names(table)))
  utils::write.csv(plain, path, row.names = FALSE)
  expect_equal(ftir_table(path), table)
  expect_identical(quietly(fit, plain), diagnoses)
  features <- suppressMessages(train_classifier(plain, "diagnosis", folds = 2, seed = 1))
  expect_identical(as.character(suppressMessages(predict(features, plain))$class), diagnoses)
})
