objects <- withr::with_seed(1, list(
  spectrum(
    sort(runif(50)) * 10^seq(-9, 20, length.out = 50), rexp(50), fullName = "a/<b>", msLevel = 1, retentionTime = 1 / 3
  ),
  spectrum(1:3, 4:6, fullName = "A/<B>"),
  MALDIquant::createMassPeaks(c(1, 2), c(pi, 1e-300), c(NA, 2.5))
))
as_doubles <- function(objects) lapply(points_of(objects), lapply, as.double)

test_that("what is written reads back to the bit", {
  for (format in c("mzML", "csv")) {
    files <- write_spectra(objects, withr::local_tempfile(), format)
    got <- read_spectra(files)
    expect_identical(points_of(got), as_doubles(objects))
    expect_identical(lapply(got, class), lapply(objects, class))
    expect_identical(basename(files), paste0(c("a__b_", "A__B__1", "spectrum_3"), ".", format))
  }
  expect_identical(got[[3]]@snr, c(NA, 2.5))

  together <- read_spectra(
    write_spectra(c(objects, spectrum(numeric(), numeric())), withr::local_tempfile(fileext = ".mzml"))
  )
  expect_identical(lengths(masses(together)), c(50L, 3L, 2L, 0L))
  expect_identical(together[[1]]@metaData[c("msLevel", "retentionTime")], list(msLevel = 1L, retentionTime = 1 / 3))
})

test_that("MALDIquantForeign reads what is written, and the reverse", {
  skip_if_not_installed("MALDIquantForeign")
  for (format in c("mzML", "csv")) {
    files <- write_spectra(objects, withr::local_tempfile(), format)
    theirs <- suppressWarnings(unlist(lapply(files, MALDIquantForeign::import, verbose = FALSE)))
    expect_equal(as_doubles(theirs), as_doubles(objects), tolerance = 1e-15)
  }
  file <- withr::local_tempfile(fileext = ".mzML")
  MALDIquantForeign::exportMzMl(sera, path = file)
  expect_identical(points_of(read_spectra(file)), as_doubles(sera))
})

test_that("nothing is lost or left half written", {
  folder <- withr::local_tempdir()
  file <- write_spectra(objects[[2]], file.path(folder, "a.csv"))
  expect_refusal(write_spectra(objects[[1]], file), "exist.*overwrite")
  with_empty <- list(objects[[1]], spectrum(numeric(), numeric()))
  expect_refusal(write_spectra(with_empty, c(file, file.path(folder, "b.csv")), overwrite = TRUE), "b.csv.*empty")
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "a.csv")
  expect_identical(readLines(file)[1:2], c("mass,intensity", "1.0,4.0"))
  expect_refusal(write_spectra(objects, file), "1 file for 3 spectra")
  expect_refusal(write_spectra(objects, file.path(folder, "absent", "a.mzML")), "no such file or folder")
  expect_refusal(write_spectra(objects, file, "mzML"), "ends in .csv")
})

test_that("names and paths hold on Windows and macOS too", {
  names <- c("NUL", "com1.raw", "control", "a", "A")
  expect_identical(as_file_names(names), c("NUL_", "com1_.raw", "control", "a", "A_1"))
  paths <- file.path(tempdir(), c("a.csv", "A.csv", "./a.csv"))
  expect_identical(duplicated(file_identity(paths, "Darwin")), c(FALSE, TRUE, TRUE))
  expect_identical(duplicated(file_identity(paths, "Linux")), c(FALSE, FALSE, TRUE))
  expect_refusal(write_spectra(sera[1:2], paths[-2]), "repeats")
})
