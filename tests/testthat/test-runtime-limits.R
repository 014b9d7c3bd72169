# The exit status and output of R code under limits that the shell sets.
under_limits <- function(limits, code) {
  withr::local_envvar(R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  script <- withr::local_tempfile(lines = c("library(ferrospec); options(ferrospec.threads = 1)", code))
  command <- paste("ulimit -c 0;", limits, "; exec", shQuote(file.path(R.home("bin"), "Rscript")), shQuote(script))
  suppressWarnings(system2("bash", c("-c", shQuote(command)), stdout = TRUE, stderr = FALSE, timeout = 50))
}

test_that("work that is too large for the address space is refused, and R lives on", {
  skip_on_cran()
  skip_on_os(c("windows", "mac", "solaris"))
  pages <- in_new_r(function() scan("/proc/self/statm", quiet = TRUE)[[1]])
  output <- under_limits(sprintf("ulimit -v %.0f", 4 * pages + 400000), c(
    "x <- matrix(runif(1e7), 1000)",
    "train <- function(kind) train_classifier(x, rep(1:2, 500), kind = kind)",
    "for (kind in c('auto', 'rf')) tryCatch(train(kind), ferrospec_error_size = function(e) cat(kind, ''))",
    "cat(train_classifier(x[1:20, 1:9], rep(1:2, 10))$settings$kind)"
  ))
  expect_identical(output, "auto rf rf")
})

test_that("a result for which R has no memory is an error, and all that was held is freed", {
  skip_on_cran()
  found <- in_new_r(function() {
    before <- gc()[2, 2]
    mem.maxVSize(before + 150)
    for (attempt in 1:3) error <- tryCatch(createSpecDF(0, 1300, 1e-4), error = identity)
    list(message = conditionMessage(error), lost = gc()[2, 2] - before)
  }, env = c(R_VSIZE = "20M"))
  expect_match(found$message, "R has no memory left")
  expect_lt(found$lost, 20)
})

test_that("a file that the disk cuts short does not replace a good one", {
  skip_on_cran()
  skip_on_os("windows")
  path <- withr::local_tempfile(lines = "good")
  writers <- c(
    "text_writer(strrep('x', 1100))", "function(path) utils::write.table(1:200, path)",
    "function(path) saveRDS(runif(200), path, compress = FALSE)", "plot_writer(ggplot2::ggplot(), grDevices::pdf)"
  )
  attempt <- "tryCatch(write_files(%s, list(%s)), ferrospec_error = function(e) cat('refused '))"
  code <- sprintf(attempt, deparse(path), writers)
  output <- under_limits("trap '' XFSZ; ulimit -f 1", paste0("evalq(", code, ", asNamespace('ferrospec'))"))
  expect_identical(output, strrep("refused ", 4))
  expect_identical(readLines(path), "good")
})
