skip_if_not_installed("future")
skip_on_cran()

local_plan <- function(..., envir = parent.frame()) {
  before <- future::plan(...)
  withr::defer(future::plan(before), envir)
}

test_that("workers give the results of one process, each on its own cores", {
  folder <- plate_folder()
  grid <- data.frame(bin_factor = c(4, 8))
  work <- function() {
    model <- train_classifier(folder, simulated$labels, select = "mda", folds = 2, seed = 1)
    list(
      model, predict(model, folder),
      prffect_search(infrared$data, "class", grid = grid, splits = 2, ntree = 9, seed = 1)
    )
  }
  alone <- work()
  local_plan(future::multisession, workers = 2)
  expect_identical(work(), alone)
  threads <- eval(quote(function(...) getOption("ferrospec.threads")), globalenv())
  expect_equal(map_chunks(list(a = 1, b = 2), threads, NULL, "Counting"), list(1, 1))
})

test_that("a scheduler's jobs give the same model", {
  skip_if_not_installed("future.batchtools")
  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  data <- planted(1)
  model <- train_classifier(data$x, data$y, folds = 2, seed = 1)
  future::plan(future::sequential)
  expect_identical(model, train_classifier(data$x, data$y, folds = 2, seed = 1))
})

test_that("a worker that dies is an error that names its chunk", {
  local_plan(future::multisession, workers = 2)
  die <- eval(quote(function(chunk, ...) if (3 %in% chunk) quit(save = "no")), globalenv())
  expect_refusal(map_chunks(in_chunks(1:4, 2, "files"), die, NULL, "Dying"), "files 3 to 4", "ferrospec_error_worker")
})
