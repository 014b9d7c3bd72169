data <- planted(1, c(6, 6))
rownames(data$x) <- sprintf("%03d", 1:12)
sheet <- data.frame(
  id = rownames(data$x), organism = rep(c("E. coli", "S. aureus, MRSA"), each = 6), culture = rep(1:6, each = 2)
)
used <- function(...) {
  predictions <- suppressMessages(train_classifier(data$x, ..., folds = 3, seed = 1))$validation$predictions
  lapply(predictions[c("name", "truth", "group")], as.character)
}
expected <- stats::setNames(lapply(sheet, as.character), c("name", "truth", "group"))

test_that("a sheet is matched by name, however it was saved", {
  path <- withr::local_tempfile(fileext = ".csv")
  expect_identical(used(sheet[12:1, ], "culture"), expected)
  utils::write.csv(sheet[12:1, ], path, row.names = FALSE)
  expect_identical(used(path, path), expected)
  writeLines(c("Plate 7;;", "Group;Species;Name", do.call(paste, c(rev(sheet), sep = ";"))), path, sep = "\r\n")
  expect_identical(used(path, path), expected)
  utils::write.table(sheet, path, sep = "\t", row.names = FALSE, col.names = FALSE)
  expect_identical(used(path, path), expected)
})

test_that("names without a match are reported on both sides", {
  sheet$id[[2]] <- "2"
  expect_warning(model <- train_classifier(data$x, sheet[1:2], seed = 1), "lacks: \"002\".*no spectrum has: \"2\"")
  expect_identical(model$excluded$name, "002")
  expect_refusal(used(transform(sheet, id = "001")), "two different")
  expect_refusal(used(transform(sheet, id = letters[1:12])), "No name in the sheet")
})

test_that("a sheet may name files, and lie among them", {
  folder <- plate_folder()
  files <- dir(folder, recursive = TRUE)
  utils::write.csv(data.frame(file = files, label = dirname(files)), file.path(folder, "labels.csv"))
  expect_silent(model <- train_classifier(folder, file.path(folder, "labels.csv"), NULL, "rf", folds = 2, seed = 1))
  expect_identical(model$validation$predictions$truth, simulated$labels)
})

test_that("a named vector is matched by name, if its names are the spectra's", {
  named <- function(values) rev(stats::setNames(values, sheet$id))
  expect_identical(used(named(sheet$organism), named(sheet$culture)), expected)
  expect_identical(used(c(named(sheet$organism), other = "x"), sheet$culture), expected)
  expect_identical(used(stats::setNames(sheet$organism, letters[1:12]), sheet$culture), expected)
  expect_warning(used(stats::setNames(sheet$organism, c(sheet$id[-1], "x"))), "by position.*\"001\"")
  expect_refusal(used(c(named(sheet$organism), "001" = "x")), "\"001\" two values")

  listed <- stats::setNames(simulated$spectra, paste0("well", 1:24))
  model <- train_classifier(listed, rev(stats::setNames(simulated$labels, names(listed))), folds = 2, seed = 1)
  expect_identical(model$validation$predictions$truth, simulated$labels)
})

test_that("groups and batches can both name columns of the sheet", {
  wider <- data.frame(sheet[c("id", "culture")], plate = rep(c("p", "q", "r"), each = 2), organism = sheet$organism)
  model <- train_classifier(data$x, wider, "culture", batches = "plate", folds = 3, seed = 1)
  expect_identical(model$validation$batches$batch, c("p", "q", "r"))
  expect_identical(levels(model$fitted$classes), unique(sheet$organism))
  wider$plate[[2]] <- NA
  expect_refusal(suppressWarnings(used(wider, "culture", batches = "plate")), "no batch for \"002\"")
})
