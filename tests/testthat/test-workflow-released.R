# What released versions returned and stored. tools/record.R makes the files.

# `found` without the fields that came after `recorded`, which must have come last.
as_recorded <- function(found, recorded) {
  if (!is.list(recorded) || is.null(names(recorded))) return(found)
  found <- found[seq_along(recorded)]
  if (is.data.frame(found)) found else Map(as_recorded, found, recorded)
}

# The migration vignette lists these corrections. Their right values are in test-workflow-trust.R.
without_corrected <- function(model) {
  model$validation$interval <- NULL
  if (model$settings$select == "none") model$markers$stability <- NULL
  model$fitted$model <- NULL
  model$format_version <- NULL
  unclass(model)
}

for (path in dir(test_path("released"), full.names = TRUE)) {
  release <- readRDS(path)
  for (name in names(release$records)) {
    test_that(paste("the results of", basename(path), "are unchanged:", name), {
      record <- release$records[[name]]
      input <- release$inputs[[record$input]]
      model <- suppressMessages(do.call(train_classifier, c(list(input), record$arguments)))
      predicted <- as_recorded(predict(model, input), record$predicted)
      expect_equal(subset(predicted, select = -in_library), subset(record$predicted, select = -in_library))
      recorded <- without_corrected(record$model)
      expect_equal(as_recorded(without_corrected(model), recorded), recorded)
    })
  }
}
