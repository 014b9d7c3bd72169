study <- simulate_lcms_runs(4, c("a", "b"), compounds = 100, drift = 40, noise_points = 5, seed = 1)
features <- lapply(study$runs, function(scans) prof.to.features(proc.cdf(as_run_file(scans))))
areas <- align_features(features)

test_that("features end in their compound's column despite a drift above the tolerance", {
  columns <- vapply(seq_along(features), function(run) {
    row <- match_planted(study$peaks[study$peaks$run == run, ], features[[run]])
    match(features[[run]][row, "area"], areas[run, ])
  }, integer(100))
  usual <- apply(columns, 1, function(found) which.max(tabulate(found)))
  expect_gt(mean(columns == usual, na.rm = TRUE), 0.98)
  expect_equal(anyDuplicated(usual), 0)
  expect_equal(rowSums(areas), vapply(features, function(run) sum(run[, "area"]), numeric(1)))
})

test_that("the matrix goes straight into selection and training", {
  moz <- SelectionVarStat(areas, study$labels)$sel_moz
  markers <- unique(study$peaks$mz[!is.na(study$peaks$class)])
  expect_true(all(vapply(markers, function(mz) any(abs(as.numeric(moz) - mz) < 0.01), logical(1))))
  expect_identical(predict(LogReg(areas, moz, study$labels)$train_mod, areas), study$labels)
})

test_that("isomers get columns of their own, and an empty run a row of zeros", {
  run <- cbind(c(100, 100, 200), c(50, 90, 70), 2, 2, 1:3)
  found <- align_features(list(run, run[0, ], run[-1, ]))
  expect_equal(found, rbind(1:3, 0, c(0, 2, 3)), ignore_attr = TRUE)
  expect_equal(anyDuplicated(as.numeric(colnames(found))), 0)
  expect_equal(ncol(align_features(list(run, run[-1, ]), min_runs = 2)), 2)
})
