ms <- msDat(fraction_library$mass_spec, "m/z", "Charge", 5:34)
region <- fraction_library$region
objects <- list(
  ms,
  bin_all(fraction_library$mass_spec),
  filterMS(ms, region),
  rankEN(ms, fraction_library$bioact, region, region, lambda = 0.1, max_steps = 5)
)

test_that("a summary prints once wherever it is called, and returns its text invisibly", {
  script <- withr::local_tempfile(lines = "summary(object)")
  pass_on <- function(...) print(...)
  for (object in objects) {
    lines <- capture.output(returned <- withVisible(summary(object)))
    expect_gt(length(lines), 3)
    expect_false(returned$visible)
    expect_identical(returned$value, structure(lines, class = "ferrospec_summary"))
    expect_identical(capture.output(summary(object)), lines)
    expect_identical(capture.output(for (i in 1:2) summary(object)), rep(lines, 2))
    expect_identical(capture.output(source(script, local = TRUE)), lines)
    expect_identical(capture.output(print(summary(object))), lines)
    expect_identical(capture.output(print(returned$value)), lines)
    expect_identical(capture.output(print(length(summary(object)))), c(lines, paste("[1]", length(lines))))
    expect_output(pass_on(summary(object)), lines[[1]], fixed = TRUE)
  }
})

test_that("the summary of intensities gives their ranges", {
  two <- profiles(c(1, 5000), c(3, 4))
  expect_output(summary(two), "2 compounds in 2 fractions.*m/z: +1 to 2.*Charge: +2\n.*Intensity: 1 to 5,000")
  expect_output(summary(two[0, ]), "0 compounds")
})

test_that("a stray argument draws a warning", {
  for (object in objects) expect_warning(capture.output(summary(object, digits = 3)), "`digits`")
  for (object in objects[-1]) expect_warning(capture.output(print(object, digits = 3)), "`digits`")
})
