# What released versions returned and stored. tools/record.R makes the files.

# `found` without the fields that came after `recorded`, which must have come last.
as_recorded <- function(found, recorded) {
  if (!is.list(recorded) || is.null(names(recorded))) return(found)
  found <- found[seq_along(recorded)]
  if (is.data.frame(found)) found else Map(as_recorded, found, recorded)
}

# The migration vignette lists these corrections. Their right values are in test-workflow-trust.R and
# test-workflow-strangers.R.
without_corrected <- function(result, version) {
  result <- as.list(unclass(result))
  attr(result, "row.names") <- NULL
  result$fitted$model <- NULL
  result$format_version <- NULL

  if (version == "0.1.0") {
    result$in_library <- NULL
    result$validation$interval <- NULL
    if (identical(result$settings$select, "none")) result$markers$stability <- NULL
  }
  result$fitted$reduction[c("raw_width", "axis")] <- NULL
  # A table of curves now keeps its headings.
  if (identical(result$settings$input, "continuous spectra")) result$fitted$features <- NULL
  result
}

expect_as_released <- function(found, recorded, version) {
  recorded <- without_corrected(recorded, version)
  testthat::expect_equal(as_recorded(without_corrected(found, version), recorded), recorded)
}

# What "auto" learns may improve. Its fields, folds, features and leading markers stay, and so do nearly all calls.
expect_same_calls <- function(model, record, input) {
  columns <- c("name", "fold", "truth")
  testthat::expect_named(as_recorded(unclass(model), unclass(record$model)), names(record$model))
  testthat::expect_equal(model$validation$predictions[columns], record$model$validation$predictions[columns])
  testthat::expect_equal(model$fitted$library, record$model$fitted$library)
  testthat::expect_equal(model$markers[1:2, ], record$model$markers[1:2, ], tolerance = 1e-3)

  predicted <- quietly(predict(model, input))
  testthat::expect_named(predicted, names(record$predicted))
  testthat::expect_gt(mean(predicted$class == record$predicted$class), 0.9)
}

for (path in dir(test_path("released"), full.names = TRUE)) {
  release <- readRDS(path)
  version <- sub(".rds", "", basename(path), fixed = TRUE)

  for (name in names(release$records)) {
    test_that(paste("the results of", version, "are unchanged:", name), {
      record <- release$records[[name]]
      input <- release$inputs[[record$input]]
      model <- quietly(do.call(train_classifier, c(list(input), record$arguments)))
      if (identical(record$arguments$kind, "auto")) return(expect_same_calls(model, record, input))

      expect_as_released(model, record$model, version)
      expect_as_released(quietly(predict(model, input)), record$predicted, version)

      if (!is.null(record$pooled)) {
        pairs <- (seq_len(nrow(record$predicted)) + 1) %/% 2
        expect_as_released(quietly(predict(model, input, groups = pairs)), record$pooled, version)
      }
      if (!is.null(record$assessed)) {
        assessed <- quietly(assess_classifier(model, input, record$assessed$predictions$truth))
        expect_as_released(assessed, record$assessed, version)
      }
    })
  }

  if (is.null(release$prffect)) next
  test_that(paste("the results of", version, "are unchanged: prffect()"), {
    record <- release$prffect
    fit <- quietly(do.call(prffect, record$arguments))
    expect_equal(unclass(fit)[names(record$fit)], record$fit)
    for (input in names(record$predicted)) {
      expect_equal(quietly(predict(fit, release$inputs[[input]], type = "prob")), record$predicted[[input]])
    }
  })
}
