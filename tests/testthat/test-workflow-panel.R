simulated <- simulate_maldi_spectra(6, c("a", "b", "c"), points = 2000, mass_range = c(2000, 4000), seed = 1)
spectra <- stats::setNames(simulated$spectra, paste0("ISO-", 1:18))
sheet <- data.frame(
  id = names(spectra),
  First = ifelse(simulated$labels == "a", "R", "S"),
  Second = replace(ifelse(simulated$labels == "c", "I", "S"), c(2, 17), NA),
  Third = "S"
)
train <- function(columns, x = spectra, ...) train_classifier(x, sheet, label_column = columns, seed = 1, ...)
panel <- quietly(train(names(sheet)[-1], kind = "auto"))

test_that("a panel holds the models that single calls give, and names what it leaves out", {
  for (kind in c("auto", "rf")) {
    heard <- said(found <- train(names(sheet)[-1], kind = kind))
    expect_named(found, c("First", "Second"))
    expect_match(heard, "Third: .*class")
    expect_match(heard, "Second: 2 spectra had no value")
    expect_equal(found$Second, quietly(train("Second", kind = kind)))
  }
  expect_output(print(panel), "Left out: Third")
  expect_s3_class(panel["Second"], "ferrospec_panel")
})

test_that("the spectra are processed once, for training and for prediction", {
  readings <- 0
  count <- function() readings <<- readings + 1
  quietly(trace("reduce_chunk", as.call(list(count)), where = asNamespace("ferrospec"), print = FALSE))
  withr::defer(quietly(untrace("reduce_chunk", where = asNamespace("ferrospec"))))
  predict(quietly(train(c("First", "Second"), kind = "auto")), spectra)
  expect_identical(readings, 2)
})

test_that("predictions are one long table, with the columns of every model", {
  found <- predict(panel, spectra[c(1, 18)])
  expect_identical(as.character(found$outcome), rep(c("First", "Second"), each = 2))
  expect_identical(as.character(found$class), c("R", "S", "S", "I"))
  expect_identical(found$prob_I, c(NA, NA, predict(panel$Second, spectra[c(1, 18)])$prob_I))
  expect_identical(predict(panel, spectra[1:4], groups = c(1, 1, 2, 2))$spectra, rep(2L, 4))
})

test_that("rules, anonymity and the report take a whole panel", {
  expect_warning(ruled <- set_thresholds(panel, "R", specificity = 0.9), "Second: `positive` is \"R\"")
  expect_identical(ruled$First, set_thresholds(panel$First, "R", specificity = 0.9))
  expect_identical(predict(ruled, spectra[1])$decided, c(TRUE, TRUE))
  expect_error(set_thresholds(panel, "R", 0.999), "No outcome could get this rule", class = "ferrospec_error")
  expect_false(any(grepl("ISO-", unlist(anonymise(panel)))))

  skip_if_not(capabilities("png"))
  page <- readLines(write_report(ruled, withr::local_tempfile()))
  expect_true(all(c("<h2>Side by side</h2>", "<h2>Second</h2>", "<h3>The rule</h3>") %in% page))
})

test_that("several columns of a table are several quantities, and none is a feature of another", {
  mixed <- withr::with_seed(1, mixtures(20))
  table <- data.frame(fat = mixed$y, water = replace(100 - mixed$y, 3, NA), mixed$x)
  found <- quietly(train_regression(table, c("fat", "Water"), kind = "pls", seed = 1))
  expect_named(found, c("fat", "water"))
  expect_equal(found$water, quietly(train_regression(table[-1], "water", kind = "pls", seed = 1)))
  expect_equal(predict(found, table[1, ])$value, c(mixed$y[[1]], 100 - mixed$y[[1]]), tolerance = 0.01)
  expect_output(print(found), "A panel of 2 regressions")
  expect_error(train_regression(table, c("fat", "salt")), "\"salt\", and there is no", class = "ferrospec_error")
})

test_that("a panel that cannot be had, or is not wanted, is refused with its cause", {
  refused <- function(code, text) expect_error(quietly(code), text, class = "ferrospec_error")
  refused(train(c("First", "Fourth")), "\"Fourth\", and there is no such column")
  refused(train(c("First", "First")), "distinct headings")
  refused(train(c("Third", "First"), spectra[1:6]), "No outcome could be trained")
  refused(assess_classifier(panel, spectra, sheet), "is a panel")
  refused(panel["Third"], "only these outcomes")
})
