test_that("a search resumes after its process was killed in the middle of saving", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  path <- file.path(folder, "search.rds")
  grid <- expand.grid(bin_factor = c(2, 4, 8), norm_choice = 0:2)
  search <- function(...) {
    prffect_search(infrared$data, "class", "patient", grid, splits = 6, ntree = 20, strategy = "race", ...)
  }
  # The first checkpoint is empty, and the second has the first round. Half of the third is on the disk at the kill.
  saves <- 0
  die_at_third_save <- function(file) {
    saves <<- saves + 1
    if (saves < 3) return()
    writeBin(readBin(file, "raw", file.size(file) / 2), file)
    tools::pskill(Sys.getpid(), tools::SIGKILL)
  }
  child <- parallel::mcparallel({
    suppressMessages(trace("file.rename", bquote(.(die_at_third_save)(from)), print = FALSE, where = baseenv()))
    search(seed = 1, checkpoint = path)
  })
  expect_warning(parallel::mccollect(child), "did not deliver a result")

  rounds <- readRDS(path)$outcomes
  expect_true(all(lengths(rounds[[1]]) > 0) && all(lengths(rounds[[2]]) == 0))
  expect_identical(search(checkpoint = path), search(seed = 1))
})
