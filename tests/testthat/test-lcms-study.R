planted_study <- simulate_lcms_runs(3, c("a", "b"), compounds = 90, scans = 400, drift = 8, seed = 1)
folder <- study_folder(planted_study$runs, teardown_env())
run_study <- function(folder, ...) cdf.to.ftr(folder, "MZML$", align.mz.tol = 1e-5, align.chr.tol = 15, ...)
# The threshold takes the weaker peaks from some runs and not from others.
study <- run_study(folder, baseline.correct = 6e4)
time <- 1:200
ion <- function(mz, y, at = time) cbind(mz, at, y)[y > 1, , drop = FALSE]

test_that("gaps are filled with the planted areas, and nothing else changes", {
  before <- study$aligned.ftrs[, -(1:4)]
  after <- study$final.ftrs[, -(1:4)]
  expect_gt(sum(before == 0), 15)
  expect_identical(after[before > 0], before[before > 0])
  expect_identical(is.na(study$final.times), study$final.ftrs == 0)
  peaks <- planted_study$peaks
  template <- peaks[peaks$run == which.max(colSums(before > 0)), ]
  compound <- match_planted(data.frame(mz = study$final.ftrs[, 1], pos = study$final.ftrs[, 2]), template)
  truth <- matrix(peaks$area, 90)[compound, ]
  expect_lt(mean(after == 0), 0.02)
  expect_lt(median(abs(after / truth - 1)[before == 0], na.rm = TRUE), 0.06)
  expect_identical(colnames(after), paste0(names(planted_study$runs), ".mzML"))
})

test_that("the study is its steps, on any threads or workers, and leaves its folder alone", {
  files <- dir(folder, full.names = TRUE)
  stamps <- file.info(files)[c("size", "mtime")]
  settings <- list(sd.cut = c(0.01, 500), sigma.ratio.lim = c(0.01, 100), min.bw = 5)
  features <- lapply(files, function(file) {
    do.call(prof.to.features, c(list(proc.cdf(file, baseline.correct = 6e4)), settings))
  })
  adjusted <- adjust.time(features, 1e-5, 15)
  aligned <- feature.align(adjusted, 2, 1e-5, 15)
  last <- recover.weaker(files[[6]], 6, aligned[[1]], aligned[[2]], 1e-5, 15, features[[6]], adjusted[[6]], min.bw = 5)
  whole <- expect_silent(run_study(folder, baseline.correct = 6e4, min.bw = 5, n.nodes = 1))
  expect_identical(list(whole$final.ftrs[, 10], whole$features2[[6]]), list(last$this.ftrs, last$this.f2))
  some <- run_study(folder, baseline.correct = 6e4, min.bw = 5, subs = 2, pre.process = TRUE)
  expect_identical(some, list(features = stats::setNames(features[2], basename(files[2]))))
  expect_identical(file.info(dir(folder, full.names = TRUE, all.files = TRUE, no.. = TRUE))[names(stamps)], stamps)

  skip_if_not_installed("future")
  skip_on_os("windows")
  before <- future::plan(future::multicore, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(run_study(folder, baseline.correct = 6e4), study)
})

test_that("a recovered peak is the nearest within both ranges, on the run's own clock", {
  file <- run_of(rbind(
    ion(100, 5 + 0 * time),
    ion(200, bi_gaussian(time, 55, 3, 3, 1e4) + bi_gaussian(time, 110, 3, 3, 1e6)),
    ion(300, rep(20, 5), 83:87),
    ion(400, rep(20, 3), 84:86),
    ion(500, bi_gaussian(time, 120, 3, 3, 1e4))
  ))
  rows <- cbind(c(200, 300, 400, 500, 600), c(50, 80, 80, 80, 80), 0, 0, c(0, 0, 0, 0, 7))
  own <- features_at(600, 85)
  found <- recover.weaker(file, 1, rows, rows, 1e-5, 30, own, cbind(features_at(600, 80), 1, 9))
  expect_equal(found$this.ftrs, c(1e4, 100, 0, 0, 7), tolerance = 0.01)
  expect_equal(found$this.times[1:2], c(50, 80), tolerance = 1e-4)
  expect_equal(found$this.mz, c(200, 300, NA, NA, NA))
  expect_equal(unname(found$this.f2[2, ]), c(300, 80, NA, NA, 100, 1, NA))
  expect_equal(found$this.f1[, "pos"], c(55, 85, 85), tolerance = 1e-4)
  expect_message(recover.weaker(file, 1, rows, rows, 1e-5, 30, own, own, use.observed.range = TRUE), "no effect")
  expect_refusal(recover.weaker(file, 1, rows, rows, 1e-5, 30, own, own[0, ]), "same features")
})

test_that("bad folders and runs are named", {
  odd <- study_folder(planted_study$runs[1:2])
  expect_refusal(cdf.to.ftr(odd), "`file.pattern`.*simulated_a_1.mzML")
  expect_refusal(cdf.to.ftr(odd, "("), "regular expression")
  expect_refusal(run_study(odd, subs = 1), "only one run")
  write_spectra(list(peak_list(numeric(), retentionTime = 1)), file.path(odd, "void.mzML"))
  said <- capture_warnings(with_void <- run_study(odd))
  expect_match(said, "void.mzML")
  expect_true(all(with_void$final.ftrs[, "void.mzML"] == 0))
  said <- capture_warnings(nothing <- run_study(odd, subs = 2:3))
  expect_match(said, "no rows", all = FALSE)
  expect_identical(dim(study_areas(nothing)), c(2L, 0L))
  writeLines("<mzML>", file.path(odd, "torn.mzML"))
  expect_refusal(run_study(odd), "torn.mzML.*truncated")
})

test_that("polarities are kept apart, and a run that switches says so", {
  signed <- function(at, area, polarity) {
    points <- rbind(ion(200, bi_gaussian(at, 100, 5, 5, area), at), cbind(100 + at, at, 5))
    read_spectra(run_of(points, polarity = polarity))
  }
  scans <- c(signed(time, 1e6, "positive"), signed(time + 0.5, 1e5, "negative"))
  expect_setequal(field_of(scans, "polarity"), c("positive", "negative"))
  file <- as_run_file(scans[order(field_of(scans, "retentionTime"))])
  area <- function(...) unname(prof.to.features(proc.cdf(file, ...))[, "area"])
  expect_equal(c(area(polarity = "positive"), area(polarity = "negative")), c(1e6, 1e5), tolerance = 0.01)
  expect_warning(proc.cdf(file), "switches.*`polarity`")
  expect_refusal(proc.cdf(as_run_file(scans[1:3]), polarity = "negative"), "only of the other")
  expect_message(proc.cdf(run_of(ion(100, 5 + 0 * time)), polarity = "negative"), "do not state")
  mzxml <- c("<mzXML>", mzxml_scan(1, 2, "polarity=\"-\""), "</mzXML>")
  expect_identical(field_of(read_spectra(write_file(mzxml, "a.mzXML")), "polarity"), "negative")
})

test_that("profile scans are centroided, by their points and not by their mark", {
  offsets <- -6:6
  scan <- function(make, offsets) {
    function(at) {
      area <- if (at %in% 80:120) bi_gaussian(at, 100, 5, 5, 1e6) else 5
      make(ifelse(at %in% 80:120, 200, 300 + at) + 0.002 * offsets, area * dnorm(offsets, 0, 1.5), retentionTime = at)
    }
  }
  for (make in list(spectrum, peak_list)) {
    expect_message(profile <- proc.cdf(as_run_file(lapply(time, scan(make, offsets)))), "profiles")
    expect_equal(unname(prof.to.features(profile)[, c("mz", "area")] / c(200, 1e6)), c(1, 1), tolerance = 0.005)
  }
  expect_message(profile <- proc.cdf(as_run_file(lapply(time, scan(spectrum, 0)))), "stay as they are")
  expect_identical(nrow(profile), 41L)
})

test_that("the limits on widths say what they removed", {
  narrow <- ion(200, bi_gaussian(time, 50, 2, 2, 1e6))
  wide <- ion(300, bi_gaussian(time, 99, 6, 6, 3e6))
  traces <- rbind(cbind(narrow, 1), cbind(wide, 2))
  expect_message(prof.to.features(traces, sd.cut = c(3, 60)), "removed 1 of 2 features, with 2[45].[0-9]% of the area")
})

test_that("the table goes into the selectors, and the figures show the drift and a peak", {
  areas <- study_areas(study)
  expect_identical(unname(areas[, 3]), unname(study$final.ftrs[3, -(1:4)]))
  expect_equal(as.numeric(colnames(areas)), study$final.ftrs[, "mz"])
  expect_s3_class(train_classifier(areas, planted_study$labels, folds = 2), "ferrospec_classifier")
  drift <- plot_drift(study)$data
  expect_identical(split(drift$shift, drift$run)[[2]], study$features2[[2]][, 2] - study$features[[2]][, 2])
  row <- which.max(rowSums(study$aligned.ftrs == 0))
  drawn <- plot_peak(study, row)$data
  apexes <- vapply(split(drawn, drawn$run), function(run) run$time[[which.max(run$intensity)]], numeric(1))
  expect_lt(max(abs(apexes - study$final.ftrs[row, "time"])), 6)
  expect_setequal(as.character(drawn$state), c("found", "recovered"))
  expect_refusal(plot_peak(study["features"], 1), "result of cdf.to.ftr")
})
