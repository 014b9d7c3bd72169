ion <- function(mz, time, intensity = 1000 + time) unname(cbind(mz * (1 + 1e-6 * cos(time)), time, intensity))
strays <- cbind(500 + 0.37 * 1:200, 1:200, 1:200)

test_that("whole traces are kept by rising m/z, and strays and short ones go", {
  traces <- rbind(cbind(ion(200, 20:60), 1), cbind(ion(200.02, 40:70), 2))
  profile <- proc.cdf(run_of(rbind(traces[, 1:3], ion(300, 10:13), ion(200, 150), strays)))
  expect_equal(unname(profile), traces)
})

test_that("points of one scan are added up at the m/z of the strongest", {
  profile <- proc.cdf(run_of(rbind(ion(200, 20:60), c(200.0005, 30, 5000), strays)))
  expect_equal(unname(profile[11, 1:3]), c(200.0005, 30, 6030))
})

test_that("a background ion loses its level, which is ksmooth()'s", {
  time <- 1:600
  y <- 5000 + time + bi_gaussian(time, 300, 4, 6, 1e6)
  low <- y < quantile(y, 0.75)
  level <- ksmooth(time[low], y[low], "normal", 599 / 2, x.points = pmin(time, max(time[low])))$y
  profile <- proc.cdf(run_of(ion(400, time, y)))
  expect_gt(nrow(profile), 100)
  expect_equal(profile[, "intensity"], (y - level)[profile[, "time"]])
})

test_that("the threshold is given, or taken from the strays", {
  file <- run_of(rbind(ion(200, 20:60), ion(300, 20:60, 120), strays))
  count <- function(...) max(0, proc.cdf(file, ...)[, "group"])
  from_strays <- function(level) count(baseline.correct = NA, baseline.correct.noise.percentile = level)
  expect_equal(c(count(), count(baseline.correct = 120), count(baseline.correct = 1e9)), 2:0)
  expect_equal(c(from_strays(0.5), from_strays(0.7)), 2:1)
})

test_that("a file without MS1 scans or times is refused", {
  expect_refusal(proc.cdf(run_of(strays, level = 2)), "no MS1")
  expect_refusal(proc.cdf(as_run_file(list(peak_list(1:3)))), "no retention time")
})

test_that("ANDI files are read in both layouts, and damaged ones never panic", {
  path <- withr::local_tempfile(fileext = ".CDF")
  read <- function(bytes) {
    writeBin(bytes, path)
    read_spectra(path)
  }
  for (interleaved in c(FALSE, TRUE)) {
    bytes <- andi_bytes(interleaved)
    scans <- read(bytes)
    expect_equal(list(masses(scans), intensities(scans)), list(list(c(100.5, 200), 150), list(1:2, 3.5)))
    expect_equal(scans[[2]]@metaData$retentionTime, 90)
    expect_refusal(read(head(bytes, -1)), "truncated")
    expect_refusal(read(andi_bytes(interleaved, c(0, 2e9))), "scan 1")
    withr::local_seed(1)
    outcomes <- replicate(200, tryCatch(
      class(suppressWarnings(read(replace(bytes, sample(length(bytes), 2), as.raw(sample(0:255, 2)))))),
      error = function(error) class(error)[[1]]
    ))
    expect_setequal(outcomes, c("list", "ferrospec_error_input"))
  }
})
