input_file <- function(..., envir = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = envir)
  for (part in names(infrared_parts)) {
    table <- cbind("../kind" = paste0("<", infrared_parts[[part]]$class, ">"), infrared_parts[[part]])
    utils::write.csv2(table, file.path(folder, paste0(part, ".ssv")), row.names = FALSE)
  }
  lines <- c(
    "end <- '.ssv'; infile_tr = paste0('train', end); paste0('test', end) -> infile_te",
    "yvariables <- c('../kind'); patients <- 'patient'; bin_factor <- 2 * (1 + 1)", ...
  )
  writeLines(lines, file.path(folder, "input.R"))
  file.path(folder, "input.R")
}

test_that("an input file gives the files of the original, inside the output folder", {
  config <- input_file("spectra <- imp_and_all_spectra <- avg_and_gini <- F")
  output <- file.path(dirname(config), "out", "100%d")
  fit <- prffect_run(config, output)
  expect_length(dir(output, all.files = TRUE, no.. = TRUE), 9)
  expect_identical(dir(dirname(output), all.files = TRUE, no.. = TRUE), "100%d")
  expect_match(readLines(file.path(output, "...kind_results_ALL.html"))[[3]], "<td>&lt;a&gt;</td>")
  expect_equal(utils::read.table(file.path(output, "...kind_results_ALL.txt"))$sensTS, round(fit$metrics$sensTS, 3))
  expect_identical(prffect_run(config, output, utils::read.table(file.path(output, "seed.txt"))$x)$metrics, fit$metrics)
})

test_that("an input file is never run", {
  witness <- withr::local_tempfile()
  calls <- c(
    "file.create(%s)", "k <- c(base::file.create(%s))", "c <- file.create; c(%s)", "k[file.create(%s)] <- 1"
  )
  for (call in calls) {
    expect_refusal(prffect_run(input_file(sprintf(call, deparse(witness)))), "Line 3")
  }
  expect_false(file.exists(witness))
  expect_refusal(prffect_run(input_file("k <- (")), "unexpected")
  expect_refusal(prffect_run(input_file("a <- 1", rep("a <- c(a, a)", 40))), "longer than any setting")
})

test_that("the text of every figure can be read when the page is 7 inches wide", {
  config <- input_file()
  output <- file.path(dirname(config), "out")
  before <- grDevices::pdf.options(compress = FALSE)
  withr::defer(grDevices::pdf.options(compress = before$compress))
  prffect_run(config, output, seed = 1)
  figures <- dir(output, "[.]pdf$", all.files = TRUE, full.names = TRUE)
  expect_length(figures, 5)
  for (figure in figures) {
    lines <- readLines(figure, warn = FALSE, encoding = "latin1")
    upright <- grep(" Tf [0-9.]+ 0.00 ", lines, value = TRUE)
    points <- as.numeric(sub(".* Tf ([0-9.]+) .*", "\\1", upright))
    expect_match(lines, "/MediaBox [0 0 1152 576]", fixed = TRUE, all = FALSE)
    expect_gt(min(points) * 7 / 16, 7)
  }
})
