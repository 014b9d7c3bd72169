# Row k has the intensity 2^(k - 1), so a sum tells which rows were merged.
rows <- function(mz, time, charge = 2) {
  data.frame(
    "m/z" = mz, Retention = time, Charge = charge, Mass = 1, a = 2^(seq_along(mz) - 1), b = 1, check.names = FALSE
  )
}
merged <- function(...) unname(bin_all(rows(...), mtoz_diff = 1, time_diff = 4)$msDatObj$ms[, "a"])

test_that("features merge by the running means, strictly, and within a charge", {
  expect_equal(merged(c(1, 1.75, 2.25, 2.75), 5), c(7, 8))
  expect_equal(merged(c(1, 2), 5), c(1, 2))
  expect_equal(merged(c(1, 1), c(5, 9)), c(1, 2))
  expect_equal(merged(c(1, 1, 1), 5, c(3, 2, 3)), c(2, 5))
  expect_equal(merged(c(1, 1.1, 1.2), c(0, 5, 3)), 7)
})

test_that("the simulated compounds come back whole, in any order of rows", {
  features <- fraction_library$mass_spec
  binned <- bin_all(features)
  expect_equal(nrow(binned), 300, tolerance = 0.01)
  expect_equal(colSums(binned$msDatObj$ms), colSums(features[-(1:4)]))
  expect_identical(bin_all(features[rev(seq_len(nrow(features))), ]), binned)
  expect_output(print(summary(binned)), paste0("Compounds: +", nrow(binned)))
})

test_that("the mass follows from the charge column, and ranges are inclusive", {
  features <- rows(c(101.007825, 201), 5, 2:3)[-4]
  binned <- binMS(features, 1, "Charge", NULL, 2, NULL, c(5, 5), c(199.9, 200.1), c(2, 3), 1, 1)
  expect_equal(unlist(binned$summ_info[1:6], use.names = FALSE), c(2, 2, 1, 2, 1, 1))
})

test_that("an empty result warns and prints, and bad limits are refused", {
  expect_warning(empty <- bin_all(rows(1:2, 5), time_range = c(8, 9)), class = "ferrospec_warning")
  expect_output(print(empty), "no compounds")
  expect_null(extractMS(empty))
  expect_refusal(filterMS(empty, 1), "no compounds")
  expect_refusal(bin_all(rows(1:2, 5), time_range = c(9, 8)), "`time_range` must run upwards")
  expect_refusal(binMS(rows(1:2, 5), 1, 3), "`time_peak_reten` is missing")
})
