# What users stored with any released version must open in this one. tools/fixtures.R makes the files.
stored <- lapply(dir(test_path("stored"), full.names = TRUE), readRDS)

test_that("every stored model prints, and predicts as it did", {
  expect_gt(length(stored), 0)
  for (one in unlist(lapply(stored, `[[`, "models"), recursive = FALSE)) {
    expect_output(print(one$model))
    predicted <- do.call(predict, c(list(one$model), one$arguments))
    expect_equal(predicted[seq_along(one$predicted)], one$predicted)
  }
})

test_that("a classifier of format 1 gets a true interval, and claims nothing that it lacks", {
  old <- stored[[1]]$models$spectra
  expect_equal(open_model(old$model)$validation$interval, accuracy_figure(old$model$validation$predictions, 1)[2:3])
  expect_true(is.na(predict(old$model, old$arguments[[1]])$typicality))
  expect_s3_class(plot_match(old$model, old$arguments[[1]]), "ggplot")
  skip_if_not(capabilities("png"))
  page <- readLines(write_report(old$model, withr::local_tempfile(fileext = ".html")))
  expect_match(page, "These markers were not tested", all = FALSE)
})

test_that("a stored checkpoint is resumed", {
  path <- withr::local_tempfile()
  for (search in lapply(stored, `[[`, "search")) {
    saveRDS(search$checkpoint, path)
    expect_equal(do.call(prffect_search, c(search$arguments, checkpoint = path)), search$found)
  }
})

# Every way down to a part of a nested list, but only through the first of a run of nameless ones.
paths_into <- function(x, path = integer()) {
  children <- if (is.list(x) && !is.data.frame(x)) seq_len(if (is.null(names(x))) min(1, length(x)) else length(x))
  c(
    if (length(path)) list(path),
    unlist(lapply(children, function(i) paths_into(x[[i]], c(path, i))), recursive = FALSE)
  )
}

damages <- list(
  function(part) NULL, function(part) "text", function(part) part[-1], function(part) replace(part, 1, NA),
  function(part) part + 1e9, function(part) -part
)

damaged_outcomes <- function(one) {
  outcomes <- lapply(paths_into(unclass(one$model)), function(path) {
    lapply(damages, function(damage) {
      model <- one$model
      model[[path]] <- tryCatch(suppressWarnings(damage(model[[path]])), error = function(error) NULL)
      outcome <- outcome_of(do.call(predict, c(list(model), one$arguments)))
      if (!is.null(outcome)) paste(toString(path), outcome)
    })
  })
  as.character(unlist(outcomes))
}

for (format in seq_along(stored)) {
  for (name in names(stored[[format]]$models)) {
    test_that(paste("any part damaged gives a prediction or a clear error:", name, "of format", format), {
      expect_identical(damaged_outcomes(stored[[format]]$models[[name]]), character())
    })
  }
}

test_that("stored libraries, tables and clusters open whole", {
  kept <- Filter(function(one) !is.null(one$libraries), lapply(dir(test_path("stored"), full.names = TRUE), readRDS))
  expect_gt(length(kept), 0)

  for (one in kept) {
    for (library in one$libraries) {
      found <- predict(library$model, library$arguments[[1]])
      expect_equal(found[names(library$predicted)], library$predicted, tolerance = 1e-4)
      grown <- quietly(add_spectra(library$model, library$arguments[[1]], found$class))
      expect_identical(nrow(grown$references), nrow(library$model$references) + nrow(found))
    }
    expect_equal(feature_table(one$tables$x, like = one$tables$like)[, ], one$tables$found[, ])
    expect_output(print(one$clusters), "18 spectra in")
    expect_drawn(plot(one$clusters, "map"))
  }
})
