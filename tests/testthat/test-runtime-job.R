data <- planted(1, c(200, 200), columns = 400)

# Hours of work, which gives up by itself with an error of class "never_stopped".
endless <- function(job = new_job("Working")) {
  deadline <- Sys.time() + 30
  poll <- job$poll
  job$poll <- function(progress) {
    if (Sys.time() < deadline) return(poll(progress))
    job$state$stopped_by <- errorCondition("The work was never stopped.", class = "never_stopped")
    FALSE
  }
  options <- list(growth = growth_options(1e7), false_features = 0, parallel_folds = TRUE, seed = 1)
  rust_select_by_importance(data$x, as_rust_labels(data$y), options, job)
}

# A shell starts a job in the background with interrupts ignored, and newer versions of R leave them so.
skip_if_deaf <- function() {
  testthat::skip_on_os("windows")
  listen <- function() {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(1)
    FALSE
  }
  testthat::skip_if_not(tryCatch(listen(), interrupt = function(condition) TRUE), "this process ignores interrupts")
}

quick <- function(...) fast_mda(data$x, data$y, ntree = 30, ...)

test_that("a forked child works after the parent has used its threads", {
  skip_on_os("windows")
  expected <- quick(nthreads = 2)
  children <- lapply(1:2, function(i) parallel::mcparallel(quick(nthreads = 2)))
  got <- lapply(children, function(child) parallel::mccollect(child, wait = FALSE, timeout = 20)[[1]])
  expect_identical(got, list(expected, expected))
})

test_that("an interrupt stops the work and leaves R usable", {
  skip_if_deaf()
  expected <- quick()
  got <- tryCatch({
    system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    endless()
  }, interrupt = function(condition) "interrupted")
  expect_identical(got, "interrupted")
  expect_identical(quick(), expected)
  expect_equal(cli::cli_progress_num(), 0)
})

test_that("an interrupt outside the poll waits for it, and never jumps out while threads run", {
  skip_if_deaf()
  job <- new_job()
  poll <- job$poll
  job$poll <- function(progress) {
    if (isTRUE(job$state$is_signalled)) return(poll(progress))
    job$state$is_signalled <- tools::pskill(Sys.getpid(), tools::SIGINT)
    is.matrix(gc())
  }
  tryCatch(endless(job), interrupt = identity)
  expect_s3_class(job$state$stopped_by, "interrupt")
})

test_that("R running out of memory while threads read is an error", {
  path <- write_spectra(simulated$spectra, withr::local_tempfile(fileext = ".mzML"))
  outcome <- in_new_r(function(path) {
    mem.maxVSize(100)
    failure <- tryCatch(read_spectra(rep(path, 100)), error = class)
    list(failure[[1]], length(read_spectra(path)))
  }, path)
  expect_identical(outcome, list("ferrospec_error_input", 24L))
})

test_that("a time limit stops the work with R's own error", {
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.5, transient = TRUE)
    endless()
  }, class = "simpleError")
})

test_that("a time limit that runs out while the bar is drawn is not lost", {
  withr::defer(setTimeLimit())
  draw_slowly <- function(progress) {
    end <- Sys.time() + 0.6
    try(while (Sys.time() < end) NULL, silent = TRUE)
  }
  expect_error({
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    endless(new_job(draw_slowly))
  }, class = "simpleError")
})

test_that("the option sets the threads, unless an argument does", {
  small <- planted(1, c(6, 6), columns = 4)
  seen <- new.env()
  withr::defer(suppressMessages(untrace("finish_job", where = asNamespace("ferrospec"))))
  note <- bquote(assign("threads", c(.(seen)$threads, job$threads), .(seen)))
  suppressMessages(trace("finish_job", note, print = FALSE, where = asNamespace("ferrospec")))
  withr::local_envvar("_R_CHECK_LIMIT_CORES_" = "false")
  threads_of <- function(work, ...) {
    seen$threads <- NULL
    suppressMessages(work(X = small$x, Y = small$y, ...))
    unique(seen$threads)
  }
  calls <- list(
    list(SelectionVar, MethodSelection = "mda", Ntree = 5, ncores = 2),
    list(SelectionVar, MethodSelection = "RFEGlmnet", Sizes = 2, ncores = 2),
    list(LogReg, moz = small$moz, ncores = 2),
    list(LogReg, moz = small$moz, kind = "rf", num.trees = 5, ncores = 2),
    list(LogReg_rf_fast, moz = small$moz, num.trees = 5, ncores = 2),
    list(fast_mda, ntree = 5, nthreads = 2),
    list(fast_cvpvi, ntree = 5, nthreads = 2)
  )
  withr::local_options(ferrospec.threads = 1001)
  for (call in calls) {
    expect_identical(do.call(threads_of, utils::head(call, -1)), 1001L)
    expect_true(2 %in% do.call(threads_of, call))
  }
})

test_that("a labelled job draws a progress bar", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  job <- new_job("Working")
  expect_output(expect_true(job$poll(0.25)), "250/1000|0/1000")
  expect_output(finish_job(job, list(value = 1)), "terminated")
})

test_that("results do not depend on the threads", {
  run <- function(threads) {
    withr::local_options(ferrospec.threads = threads)
    fit <- LogReg(data$x[, 1:30], data$moz, data$y, kind = "rf", Sampling = "smote", num.trees = 20, ncores = threads)
    list(find_peaks(process(simulated$spectra)), quick(nthreads = threads), fit$train_mod)
  }
  expect_identical(run(1), run(2))
})

test_that("the portable instructions give the same bits", {
  work <- function(spectra, x, y) {
    processed <- list(
      SignalProcessing(spectra, verbose = FALSE),
      SignalProcessingUltra(spectra, smoothing_method = "SavitzkyGolay", verbose = FALSE)
    )
    models <- lapply(
      c("linear", "rf", "svm", "xgb"), function(kind) LogReg(x, colnames(x), y, 2, 1, kind = kind)$train_mod
    )
    list(processed, PeakDetection(processed[[1]], verbose = FALSE), models, fast_mda(x, y, ntree = 50))
  }
  arguments <- list(sera, data$x[, 1:21], data$y)
  portable <- do.call(in_new_r, c(work, arguments, list(env = c(FERROSPEC_SIMD = "portable"))))
  expect_identical(portable, do.call(work, arguments))
})

test_that("a seed leaves R's stream alone, and no seed follows it", {
  withr::local_seed(1)
  before <- .Random.seed
  quick(seed = 5)
  process(sera, ref_sample_n = 2)
  expect_identical(.Random.seed, before)
  expect_identical(withr::with_seed(2, quick(seed = NULL)), withr::with_seed(2, quick(seed = NULL)))
  expect_false(identical(quick(seed = NULL), quick(seed = NULL)))
})

test_that("what cannot fit is refused with its size", {
  expect_refusal(simulate_maldi_spectra(1e6, points = 1e9), "48.0 PB.*limit", "ferrospec_error_size")
  withr::local_options(ferrospec.memory_limit = 1e5)
  expect_refusal(process(sera), "2.7 MB.*100.0 kB", "ferrospec_error_size")
})

test_that("bad options are named", {
  withr::local_options(ferrospec.threads = "many")
  expect_refusal(process(sera), "ferrospec.threads")
})

test_that("a panic becomes a condition", {
  expect_refusal(rust_distance(1, 2, 5L, "euclidean"), "fault in ferrospec", "ferrospec_error_internal")
})
