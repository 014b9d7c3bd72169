# What released versions returned and stored. tools/record.R makes the files.

# `found` without the fields that came after `recorded`, which must have come last.
as_recorded <- function(found, recorded) {
  if (!is.list(recorded) || is.null(names(recorded))) return(found)
  found <- found[seq_along(recorded)]
  if (is.data.frame(found)) found else Map(as_recorded, found, recorded)
}

for (path in dir(test_path("released"), full.names = TRUE)) {
  release <- readRDS(path)
  for (name in names(release$records)) {
    test_that(paste("the results of", basename(path), "are unchanged:", name), {
      record <- release$records[[name]]
      input <- release$inputs[[record$input]]
      model <- suppressMessages(do.call(train_classifier, c(list(input), record$arguments)))
      expect_equal(as_recorded(predict(model, input), record$predicted), record$predicted)
      model$fitted$model <- NULL
      model$format_version <- record$model$format_version
      expect_equal(as_recorded(unclass(model), record$model), record$model)
    })
  }
}
