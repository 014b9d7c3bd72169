# What users stored with any released version must open in this one. tools/fixtures.R makes the files.
stored <- lapply(dir(test_path("stored"), full.names = TRUE), readRDS)

test_that("every stored model prints, and predicts as it did", {
  expect_gt(length(stored), 0)
  for (one in unlist(lapply(stored, `[[`, "models"), recursive = FALSE)) {
    expect_output(print(one$model))
    expect_equal(do.call(predict, c(list(one$model), one$arguments)), one$predicted)
  }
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

test_that("a model with any part damaged gives a prediction or a clear error", {
  for (one in stored[[1]]$models) {
    outcomes <- lapply(paths_into(unclass(one$model)), function(path) {
      lapply(damages, function(damage) {
        model <- one$model
        model[[path]] <- tryCatch(suppressWarnings(damage(model[[path]])), error = function(error) NULL)
        outcome_of(do.call(predict, c(list(model), one$arguments)))
      })
    })
    expect_identical(as.character(unlist(outcomes)), character())
  }
})
