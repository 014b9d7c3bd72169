# Noise holds no answer, so whatever beats chance on it has leaked.
noise <- function(rows, headings = paste0("peak", 1:40)) {
  matrix(rexp(rows * length(headings)), rows, dimnames = list(paste0("S", seq_len(rows)), headings))
}
two <- function(count) rep(c("a", "b"), each = count / 2)

# The default learner draws a message of its own.
forest <- function(...) train_classifier(..., kind = "rf")

test_that("a column that numbers rows, patients or plates is left out and named", {
  withr::local_seed(1)
  leaks <- list(
    X = 1:60, anything = 60:1, PatientID = 1000 + 7 * c(sample(30), 30 + sample(30)), plate = rep(1:2, each = 30),
    position = c(sample(30), 30 + sample(30))
  )
  for (name in names(leaks)) {
    table <- data.frame(leaks[name], class = two(60), noise(60))
    expect_match(said(model <- train_classifier(table, "class", seed = 1)), paste0("left out: \"", name))
    expect_lt(model$validation$accuracy, 0.72)
    expect_false(anyNA(quietly(predict(model, table))$class))
  }

  bare <- unname(cbind(1:60, noise(60)))
  expect_match(said(model <- train_regression(bare, 1:60 + rnorm(60), seed = 1)), "left out: \"V1")
  expect_lt(model$validation$metrics$r2, 0.2)
  expect_false(anyNA(predict(model, bare)$value))
})

test_that("counts and present or absent peaks are measurements", {
  withr::local_seed(1)
  for (values in list(rpois(12 * 2000, 8), rbinom(12 * 2000, 1, 0.5))) {
    expect_silent(forest(matrix(values, 12), two(12), folds = 3))
  }
})

test_that("a column that repeats the answer is left out, or named if it may be a marker", {
  withr::local_seed(1)
  y <- rnorm(40)
  expect_match(said(model <- train_regression(cbind(noise(40), nitrogen = y / 6.25), y)), "repeat.*nitrogen")
  expect_lt(model$validation$metrics$r2, 0.2)

  coded <- cbind(noise(40), resistant = as.integer(two(40) == "a"))
  expect_match(said(model <- train_classifier(coded, two(40))), "repeat.*resistant")
  expect_lt(model$validation$accuracy, 0.75)
  colnames(coded) <- make.unique(rep(letters, 2)[1:41])
  expect_warning(train_classifier(coded, two(40)), "give the answer exactly: \"o.1\"")
})

test_that("copies stay in one fold, however they were exported, and are counted in an assessment", {
  withr::local_seed(1)
  x <- noise(30)
  twice <- `rownames<-`(rbind(x, signif(100 * x, 7)), paste0("S", 1:60))
  for (folds in list(5, rep(1:2, each = 15, times = 2)[c(1:30, 60:31)])) {
    heard <- said(model <- train_classifier(twice, rep(two(30), 2), 1:60, folds = folds))
    expect_match(heard, "30 spectra are copies.*\"S31\" of \"S1\"")
    held <- model$validation$predictions
    expect_identical(held$fold[1:30], held$fold[31:60])
  }
  expect_silent(forest(twice, rep(two(30), 2), rep(1:30, 2)))

  folder <- withr::local_tempdir()
  files <- c(write_spectra(simulated$spectra, folder), write_spectra(simulated$spectra[3], file.path(folder, "x.csv")))
  expect_warning(train_regression(files, c(1:24, 3) / 2, kind = "pls"), "1 spectrum is a copy.*x")

  model <- train_regression(x, rnorm(30))
  expect_warning(assess_regression(model, rbind(noise(5), x[1:3, ]), 1:8), "3 of the 8 spectra were also in training")
  expect_warning(assess_classifier(classifier, simulated$spectra, simulated$labels), "24 of the 24")
  expect_silent(assess_regression(model, noise(8), 1:8))
})

test_that("groups and batches have one spelling", {
  withr::local_seed(1)
  groups <- paste0(c("P", "p", "P"), rep(1:12, each = 3), c("", "", " "))
  for (given in list(groups, factor(groups))) {
    heard <- said(model <- train_classifier(noise(36), two(36), given, batches = rep(c("I", "i ", "II"), each = 3, 4)))
    expect_match(heard, "`groups` differ only in letter case or blanks.*\"P1\", \"p1\", \"P1 \"")
    expect_identical(as.character(model$validation$predictions$group), paste0("P", rep(1:12, each = 3)))
    expect_identical(model$validation$batches$batch, c("I", "II"))
  }
  expect_match(said(train_classifier(`rownames<-`(noise(20), rep(1:10, 2)), two(20))), "20 rows have only 10 names")
})

test_that("a class that comes from a few batches of its own draws a warning, and a merely rare one none", {
  withr::local_seed(1)
  plate <- rep(1:10, each = 12)
  secluded <- ifelse(plate <= 2 & rep(1:12, 10) <= 9, "case", "control")
  expect_warning(model <- train_classifier(noise(120), secluded, batches = plate), "almost wholly.*\"case\"")
  expect_true(model$validation$confounded)
  expect_silent(forest(noise(120), ifelse(rep(1:12, 10) <= 2, "case", "control"), batches = plate))
})

test_that("labels find their files in any letter case, and a surprising order is shown", {
  folder <- withr::local_tempdir()
  write_spectra(simulated$spectra[1:16], file.path(folder, paste0("s", 1:16, ".mzML")))
  labels <- droplevels(simulated$labels[1:16])

  held <- expect_silent(forest(folder, stats::setNames(labels, paste0("S", 1:16))))$validation$predictions
  expect_identical(held$truth, labels[as.integer(substring(held$name, 2))])
  expect_message(train_classifier(folder, labels), "by position.*2. s10 = A")
  expect_silent(forest(file.path(folder, paste0("s", 1:16, ".mzML")), labels))
})

test_that("measured values as labels point to the regression, and numbered isolates do not", {
  withr::local_seed(1)
  expect_warning(train_classifier(noise(30), rep(1:10 + 0.25, 3), folds = 3), "train_regression")
  expect_silent(forest(noise(30), rep(101:110, 3), folds = 3))
})
