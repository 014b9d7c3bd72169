grid <- expand.grid(bin_factor = c(2, 4, 8, 60), norm_choice = 0:2, bg_choice = 0:1)
search <- function(..., splits = 6, seed = 1) {
  prffect_search(infrared$data, "class", "patient", grid, splits = splits, ntree = 20, seed = seed, ...)
}
full <- search()

test_that("the paper's grid has each combination once", {
  expect_equal(dim(unique(prffect_grid())), c(6480, 7))
})

test_that("the best rows come first and the refused ones last", {
  expect_equal(full$bg_choice[[1]], 1)
  expect_false(is.unsorted(rev(full$pacCV), na.rm = TRUE))
  expect_equal(which(is.na(full$pacCV)), 22:24)
  expect_equal(nlevels(plot(full)$data$choice), 9)
})

test_that("a row scores the same whatever else is in the grid", {
  alone <- prffect_search(infrared$data, "class", "patient", full[5, ], splits = 6, ntree = 20, seed = 1)
  expect_equal(unlist(alone), unlist(full[5, ]))
})

test_that("the finalists of a race have the scores of the full search", {
  race <- search(strategy = "race")
  finalists <- race[race$splits == 6, names(full)]
  expect_lte(nrow(finalists), 10)
  expect_equal(nrow(merge(finalists, full)), nrow(finalists))
  expect_equal(race$pacCV[[1]], full$pacCV[[1]])
  expect_equal(unique(race$splits), c(6, 3, 0))
})

test_that("a search resumes from its own checkpoint, and from no other", {
  path <- withr::local_tempfile()
  race <- search(strategy = "race", checkpoint = path)
  saved <- readRDS(path)
  saved$outcomes[[1]][1:7] <- saved$outcomes[[2]][] <- list(NULL)
  saveRDS(saved, path)
  expect_identical(search(strategy = "race", checkpoint = path, seed = NULL), race)
  expect_refusal(search(strategy = "race", checkpoint = path, splits = 7), "differs in `splits`")
  writeLines("my notes", path)
  expect_refusal(search(checkpoint = path), "no checkpoint")
  expect_identical(readLines(path), "my notes")
})
