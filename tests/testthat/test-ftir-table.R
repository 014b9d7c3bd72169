test_that("spectra are tabulated over the range that they share", {
  spectra <- list(spectrum(1:4, c(1, 4, 9, 16)), spectrum(c(1.5, 4.5), c(0, 6)))
  expect_message(table <- ftir_table(spectra, kind = c("a", "b")), "which all spectra cover")
  expect_equal(table[-1], data.frame(kind = c("a", "b"), X_2 = c(4, 1), X_3 = c(9, 3), X_4 = c(16, 5)))
  expect_refusal(ftir_table(list(spectrum(1:2, 1:2), spectrum(3:4, 1:2))), "in common")
})

test_that("a file keeps its labels as they are written", {
  path <- withr::local_tempfile(lines = c("Sera", "id;code;ill/well;X_900;X_901.5", "007;2;T;0,5;1", "7;10;F;2;3,25"))
  expected <- list(
    id = c("007", "7"), code = c(2L, 10L), "ill/well" = c("T", "F"), X_900 = c(0.5, 2), X_901.5 = c(1, 3.25)
  )
  expect_identical(as.list(ftir_table(path)), expected)
})
