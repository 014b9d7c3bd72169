test_that("few groups give modest probabilities, unless their margins are beyond luck", {
  withr::local_seed(1)
  draw <- function(groups, shift, replicates = 3) cohort(groups, replicates, 40, shift, within = 0.4)
  new <- draw(400, 1.1, 1)
  calls <- do.call(rbind, replicate(120, simplify = FALSE, {
    predict(with(draw(20, 1.1), train_classifier(x, y, group, kind = "auto", folds = 2)), new$x)
  }))
  is_right <- calls$class == new$y
  expect_lt(mean((calls$probability - is_right)[calls$probability >= 0.9]), 0.06)
  expect_equal(mean(calls$probability), mean(is_right), tolerance = 0.05)

  clear <- with(draw(20, 8), train_classifier(x, y, group, kind = "auto"))
  expect_gt(stats::median(predict(clear, draw(20, 8, 1)$x)$probability), 0.95)
})

test_that("with two groups in a class the interval allows for the finished model, and print says so", {
  study <- simulate_maldi_spectra(8, LETTERS[1:5], points = 3000, seed = 1)
  is_own <- rep(1:8, 5) <= 2
  model <- quietly(train_classifier(study$spectra[is_own], study$labels[is_own], seed = 1))
  later <- assess_classifier(model, study$spectra[!is_own], study$labels[!is_own])
  expect_gt(later$accuracy, model$validation$accuracy + 0.3)
  expect_lte(later$accuracy, model$validation$interval[[2]])
  expect_output(print(model), "finished model is probably better")
})

test_that("an anonymised model has no name left, and predicts and reports as before", {
  folder <- withr::local_tempdir("SECRET")
  write_spectra(simulated$spectra[1:16], file.path(folder, paste0("SECRET-", 10:25, ".mzML")))
  writeLines("<mzML>SECRET", file.path(folder, "SECRET-99.mzML"))
  groups <- factor(paste0("SECRET", rep(1:8, each = 2)))
  about <- list(folder, groups = groups, batches = paste0("SECRET", rep(1:2, each = 2, 4)))
  reference <- peak_list(c(3000, 5000), file = "SECRET")
  models <- quietly(list(
    do.call(train_classifier, c(about, list(labels = two_classes <- rep(1:2, each = 8), repeats = 2, folds = 2,
      preprocessing = list(referenceSpectra = reference)
    ))),
    do.call(train_regression, c(about, list(values = two_classes + 1:16 / 9)))
  ))

  for (model in models) {
    bare <- anonymise(model)
    expect_gt(length(grepRaw("SECRET", serialize(model, NULL))), 0)
    expect_length(grepRaw("SECRET", serialize(bare, NULL)), 0)
    expect_identical(quietly(predict(bare, simulated$spectra)), quietly(predict(model, simulated$spectra)))
    expect_identical(capture.output(print(bare)), capture.output(print(model)))
    expect_identical(anonymise(bare), bare)
  }
  skip_if_not(capabilities("png"))
  expect_match(readLines(write_report(bare, withr::local_tempfile())), "without their names", all = FALSE)
})

test_that("an empty file is counted, and a note beside the spectra is not", {
  folder <- plate_folder()
  file.create(file.path(folder, "A", "empty.csv"))
  writeLines("mass,intensity", file.path(folder, "A", "headed.csv"))
  writeLines(c("Measured on Monday.", "The laser was new."), file.path(folder, "notes.txt"))

  model <- quietly(train_classifier(folder, function(meta) basename(dirname(meta$file)), seed = 1))
  expect_identical(model$excluded$name, c("empty", "headed"))
  expect_match(model$excluded$problem, "it is empty|no data below the header")
  expect_identical(sum(!is.na(quietly(predict(model, folder))$problem)), 2L)
})

test_that("a last number that was cut short and an empty named column are not passed over in silence", {
  path <- withr::local_tempfile(fileext = ".csv")
  rows <- sprintf("%d,%.3f,%.3f", 1001:1030, 100 + 1:30, 200 + 1:30)
  text <- paste(c("mz,a,b", rows), collapse = "\n")

  cat(text, file = path)
  expect_identical(said(suppressMessages(read_spectra(path))), "")
  cat(substring(text, 1, nchar(text) - 5), file = path)
  expect_match(said(read_spectra(path)), "cut short")
  writeLines(c("mz,a,b,lost", paste0(rows, ",")), path)
  expect_match(said(read_spectra(path)), "no values.*lost")
})

test_that("the report agrees with itself, and lists only settings that had an effect", {
  skip_if_not(capabilities("png"))
  study <- withr::with_seed(1, cohort(70, shift = 0.7))
  model <- quietly(train_classifier(
    study$x, study$y, kind = "auto", peaks = list(SNRdetection = 9), batches = rep(1:2, each = 35), seed = 1
  ))
  page <- readLines(write_report(model, withr::local_tempfile()))
  expect_length(grep(percent(model$validation$accuracy), page[grep("lead\">", page) + 1:2], fixed = TRUE), 2)
  expect_false(any(grepl("SNRdetection", page)))
  expect_match(page, "components by batch", all = FALSE)
  expect_identical(percent(c(0.9996, 1)), c("99.9%", "100.0%"))
})

test_that("a table of peaks is drawn as sticks, and one of curves as a line", {
  withr::local_seed(1)
  geoms <- function(x) {
    drawn <- plot(train_classifier(x, rep(1:2, 10)), "spectra")
    vapply(drawn$layers, function(layer) class(layer$geom)[[1]], "")
  }
  expect_true("GeomSegment" %in% geoms(matrix(rlnorm(20 * 150), 20, dimnames = list(NULL, 2000 + 1:150))))
  expect_true("GeomLine" %in% geoms(mixtures(20)$x))
})
