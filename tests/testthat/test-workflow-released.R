# What released versions returned and stored. tools/record.R makes the files.

# `found` without the fields that came after `recorded`, which must have come last.
as_recorded <- function(found, recorded) {
  if (!is.list(recorded) || is.null(names(recorded))) return(found)
  found <- found[seq_along(recorded)]
  if (is.data.frame(found)) found else Map(as_recorded, found, recorded)
}

# The migration vignette lists these corrections. Their right values are in
# test-workflow-trust.R.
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
  result
}

expect_as_released <- function(found, recorded, version) {
  recorded <- without_corrected(recorded, version)
  expect_equal(as_recorded(without_corrected(found, version), recorded), recorded)
}

for (path in dir(test_path("released"), full.names = TRUE)) {
  release <- readRDS(path)
  version <- sub(".rds", "", basename(path), fixed = TRUE)

  for (name in names(release$records)) {
    test_that(paste("the results of", version, "are unchanged:", name), {
      record <- release$records[[name]]
      input <- release$inputs[[record$input]]
      model <- quietly(do.call(train_classifier, c(list(input), record$arguments)))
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
