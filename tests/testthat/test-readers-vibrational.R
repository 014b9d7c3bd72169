read_bytes <- function(bytes, name) read_spectra(write_file(bytes, name))
units_of <- function(spectra) unlist(spectra[[1]]@metaData[c("xUnit", "yUnit")], use.names = FALSE)
# Three points from 4000 to 400, once they are sorted.
expect_three <- function(got, ...) {
  expected <- list(mass = rep(list(c(400, 2200, 4000)), ...length()), intensity = lapply(list(...), rev))
  testthat::expect_identical(points_of(got), expected)
}
y <- c(1, 0.5, -2)

test_that("of an OPUS file the processed result is read, under any name", {
  others <- c(opus_spectrum(y + 1, 1, 1), opus_spectrum(y + 2, 1, 2), opus_spectrum(y + 3, 22))
  twice <- c(opus_spectrum(y + 4, bits = 2^30), opus_spectrum(y, MNY = -2, MXY = 1), opus_spectrum(y + 5, bits = 2^17))
  for (name in c("serum 7.012", "serum.txt", "serum.spc.gz")) {
    expect_three(expect_silent(read_bytes(opus_bytes(others, twice), name)), y)
  }
  got <- read_bytes(opus_bytes(opus_spectrum(y, 12, bits = 2^30)), "serum 7.012")
  expect_identical(units_of(got), c("1/cm", "reflectance"))
  expect_identical(got[[1]]@metaData[c("name", "sampleName")], list(name = "serum 7.012", sampleName = "serum 7"))

  expect_message(got <- read_bytes(opus_bytes(others), "a.0"), "single beam of the sample")
  expect_three(got, y + 1)
  expect_warning(read_bytes(opus_bytes(opus_spectrum(y, MNY = 0, MXY = 1)), "a.0"), "extremes")
  expect_refusal(read_bytes(opus_bytes(opus_spectrum(y)[2]), "a.0"), "without a spectrum")
  expect_refusal(read_bytes(opus_bytes(others, opus_spectrum(y, bits = 2^20)), "a.0"), "series")
  expect_refusal(read_bytes(opus_bytes(opus_spectrum(y, NPT = 2000000000L)), "a.0"), "truncated or damaged")
})

test_that("OMNIC spectra are put together by their numbers", {
  got <- read_bytes(omnic_bytes(list(first = y, second = 2 * y)), "group.SPG")
  expect_three(got, y, 2 * y)
  expect_identical(field_of(got, "name"), c("first", "second"))
  one <- read_bytes(omnic_bytes(list(title = y), c(1, 11)), "one.spa")
  expect_identical(c(field_of(one, "name"), units_of(one)), c("one", "1/cm", "% reflectance"))
  expect_warning(read_bytes(omnic_bytes(list(blanked = c(1, NaN, 2))), "a.spa"), "dropped")
})

test_that("SPC values are scaled by the right exponent in every layout", {
  whole <- little(y * 2^20, 4)
  expect_three(read_bytes(spc_bytes(spc_subfile(floats(y))), "a.spc"), y)
  expect_three(read_bytes(spc_bytes(spc_subfile(whole), exponent = 12), "a.spc"), y)
  expect_three(read_bytes(spc_bytes(spc_subfile(little(y * 2^10, 2)), 0x01, 6), "a.spc"), y)
  several <- c(floats(c(4000, 2200, 400)), spc_subfile(whole, 13), spc_subfile(floats(y), -128))
  got <- read_bytes(spc_bytes(several, 0x84, 5, count = 2, units = c(13, 4)), "map.spc")
  expect_three(got, 2 * y, y)
  expect_identical(c(field_of(got, "name"), units_of(got)), c("map_1", "map_2", "1/cm", "Raman intensity"))

  own <- c(spc_subfile(floats(c(7, 8)), points = 1), raw(3), spc_subfile(floats(1:4), points = 2))
  directory <- little(c(512 + 43, 48, 0, 512, 40, 0), 4)
  got <- read_bytes(spc_bytes(c(own, directory), 0xc4, points = 512 + length(own), count = 2), "a.spc")
  expect_identical(points_of(got), list(mass = list(c(1, 2), 7), intensity = list(c(3, 4), 8)))

  swapped <- c(matrix(whole, 4)[c(3, 4, 1, 2), ])
  old <- c(as.raw(c(0x04, 0x4d, 0, 0)), floats(c(3, 4000, 400)), as.raw(c(1, 2)), raw(206))
  expect_three(read_bytes(c(old, spc_subfile(swapped, 12), spc_subfile(swapped, 11)), "a.spc"), y, y / 2)
  expect_refusal(read_bytes(replace(old, 2, as.raw(0x4c)), "a.spc"), "big-endian")
  expect_refusal(read_bytes(as.raw(c(0xd0, 0xcf, 0x11, 0xe0, 0)), "a.spc"), "Shimadzu")
})

test_that("PerkinElmer and Agilent files are read, but not a history or an image", {
  got <- read_bytes(perkin_elmer_bytes(y), "a.sp")
  expect_three(got, y)
  expect_identical(units_of(got), c("1/cm", "% transmittance"))
  expect_refusal(read_bytes(perkin_elmer_bytes(y, description = "DataSet - 4DConst3DInterval"), "a.fsm"), "image")
  text <- read_bytes(c("PE IR  SPECTRUM", "#GR", "CM-1", "A", "1.0", "#DATA", paste(c(4000, 2200, 400), y)), "a.asc")
  expect_three(text, y)
  expect_identical(units_of(text), c("1/cm", "absorbance"))
  asp <- as.character(c(3, 4000, 400, 1, 2, 4, y))
  for (name in c("a.asp", "a.txt")) expect_three(read_bytes(asp, name), y)
  expect_refusal(read_bytes(asp[-9], "a.asp"), "2 values, but declares 3")
})

test_that("every truncation of a vendor's file is an error, and no damage does worse", {
  withr::local_seed(1)
  files <- list(
    a.0 = opus_bytes(opus_spectrum(y, 1, 1), opus_spectrum(y)),
    a.spg = omnic_bytes(list(a = y, b = y)),
    a.spc = spc_bytes(c(spc_subfile(floats(y)), spc_subfile(floats(y))), 0x04, count = 2),
    a.sp = perkin_elmer_bytes(y)
  )
  folder <- withr::local_tempdir()
  for (name in names(files)) {
    whole <- files[[name]]
    ends <- c(0:20, sample(length(whole) - 1, 100))
    cut <- vapply(ends, function(end) write_file(whole[seq_len(end)], paste0(end, name), folder), character(1))
    reasons <- attr(suppressWarnings(read_spectra(cut, skip_broken = TRUE)), "skipped")$reason
    expect_identical(grepl("truncated", reasons), rep(TRUE, length(cut)), label = name)

    damage <- function(trial) {
      at <- sample(which(whole != 0 | c(whole[-1] != 0, TRUE) | c(TRUE, whole[-length(whole)] != 0)), 2)
      write_file(replace(whole, at, as.raw(sample(c(0, 1, 127, 128, 255), 2))), paste0(trial, name), folder)
    }
    damaged <- vapply(1:300, damage, character(1))
    got <- suppressMessages(suppressWarnings(read_spectra(damaged, skip_broken = TRUE)))
    expect_true(length(got) > 0 && all(vapply(got, function(one) !is.unsorted(one@mass), logical(1))))
  }
})

test_that("a search finds every format, and passes over what merely ends in a number", {
  folder <- withr::local_tempdir()
  text <- paste(c(4000, 2200, 400), y)
  files <- list(
    a.0 = opus_bytes(opus_spectrum(y)), b.spa = omnic_bytes(list(b = y)), c.sp = perkin_elmer_bytes(y),
    d.spc = spc_bytes(spc_subfile(floats(y))), e.dpt = text, f.prn = text
  )
  Map(write_file, c(files, log.1 = "1 2"), c(names(files), "log.1"), folder)
  said <- evaluate_promise(read_spectra(folder))
  expect_three(said$result, y, y, y, y, y, y)
  expect_match(said$warnings, "log.1\": skipped")
  expect_match(said$messages, "e.dpt.*taken for wavenumbers")
})

test_that("exported text keeps its units, its maps and its series", {
  units <- function(...) units_of(suppressMessages(read_bytes(c(...), "a.txt")))
  expect_identical(units("##XUNITS=1/CM", "##YUNITS=%T", "1 2", "2 3"), c("1/cm", "% transmittance"))
  expect_identical(units("Wavelength (nm),Abs", "1,2"), c("nm", "absorbance"))
  expect_identical(units("X-Axis\tp\tq", "rel. 1/cm\tCCD cts\tCCD cts", "1\t2\t3"), c("1/cm", "Raman intensity"))
  expect_null(units("m/z,counts", "1,2"))
  map <- c("#X\t\t#Y\t\t#Wave\t\t#Intensity", paste(rep(0:1, each = 3), 5, c(4000, 2200, 400), c(y, 2 * y), sep = "\t"))
  expect_three(suppressMessages(read_bytes(map, "a.txt")), y, 2 * y)
  series <- c("\t4000\t2200\t400", paste(c(0, y), collapse = "\t"), paste(c(5.8, 2 * y), collapse = "\t"))
  expect_three(suppressMessages(read_bytes(series, "a.txt")), y, 2 * y)
})

test_that("mzML arrays may be zstd, and an unknown compression is never taken for none", {
  read <- function(bytes, ...) {
    arrays <- c(mzml_array(floats(1:3, 8), "1000514", "1000523", "1000576"), mzml_array(bytes, "1000515", ...))
    intensities(read_bytes(mzml_text("<spectrum defaultArrayLength=\"3\">", arrays, "</spectrum>"), "a.mzML"))[[1]]
  }
  expect_identical(read(zstd_stored(floats(y, 8)), "1000523", "1003780"), y)
  expect_identical(read(zstd_stored(c(t(matrix(floats(y), 4)))), "1000521", "1003781"), y)
  expect_identical(read(zstd_stored(as.raw(c(0x71, 0x72, 0x73))), "1000523", "1003784"), c(1, 2, 3))
  expect_identical(read(memCompress(floats(y), "gzip"), "1000521", "1003088"), y)
  expect_refusal(read(floats(y), "1000521", "1009999"), "compression")
  expect_refusal(read(zstd_stored(floats(1:20, 8)), "1000523", "1003780"), "more than the 3|longer than")
  expect_warning(read_bytes("<mzML><chromatogram/></mzML>", "a.mzML"), "only chromatograms")
  empty <- write_spectra(spectrum(numeric(), numeric()), withr::local_tempfile(fileext = ".mzML"))
  expect_length(grep("no compression.*<binary></binary>", readLines(empty)), 2)
})

test_that("netCDF scans may be empty, and integers unset", {
  expect_identical(lengths(read_bytes(andi_bytes(FALSE, index = c(0, -1)), "a.cdf")), c(3L, 0L))
  whole <- andi_bytes(FALSE)
  unset <- c(utils::head(whole, -4), writeBin(-2147483647L, raw(), endian = "big"))
  expect_warning(expect_identical(lengths(read_bytes(unset, "a.cdf")), c(2L, 0L)), "dropped")
  expect_refusal(read_bytes(replace(whole, 4, as.raw(5)), "a.cdf"), "CDF-5")
})

test_that("JCAMP-DX tables are checked, and read as their writers meant them", {
  read <- function(table, ..., count = 3) {
    head <- c("##TITLE=", "##YUNITS=TRANSMITTANCE", "##FIRSTX=4000", "##LASTX=400", paste0("##NPOINTS=", count))
    read_bytes(c(head[seq_len(4 + !is.na(count))], table, ..., "##END"), "a.jdx")
  }
  even <- "##XYDATA=(X++(Y..Y))"
  expect_three(read(even, "4000 1E0 0.05E1", "400 -2.0E0"), y)
  expect_identical(read(even, "4000 1 2 3")[[1]]@metaData$yUnit, "transmittance")
  expect_message(got <- read(even, "4000,0 1,0 0,5 -2,0"), "decimal")
  expect_three(got, y)
  for (count in c(3, NA)) {
    points <- c("4000,0 1,0", "2200,0 0,5", "400,0 -2,0")
    expect_warning(got <- read("##XYPOINTS=(XY..XY)", points, count = count), "decimal")
    expect_three(got, y)
  }
  expect_three(expect_silent(read("##XYPOINTS=(XY..XY)", "4000,2 2200,1", "400,-4", count = NA)), 2 * y)
  expect_refusal(read(even, "4000 1 2 3 4 5", "800 6 7 8 9 10", count = 10), "line 8: its x is 800.*has 2000")
  expect_warning(read(even, "4 1 2 3 4 5", "2 6 7 8 9 10", count = 10), "do not agree")
})
