read_quietly <- function(content, name, ...) suppressMessages(read_spectra(write_file(content, name), ...))

test_that("Bruker spectra know their sample, spot and date", {
  meta <- read_spectra(flex_plate())[[3]]@metaData
  expect_identical(
    meta[c("name", "sampleName", "spot", "acquisitionDate")],
    list(name = "ISO_2.B8", sampleName = "ISO-2", spot = "B8", acquisitionDate = "2025-11-20T08:30:00.000+01:00")
  )
  folder <- withr::local_tempdir()
  with_points <- points_of(read_spectra(write_bruker(folder, 1:3, DW = 0.5)))
  expect_identical(points_of(read_spectra(write_bruker(folder, 1:3, DW = "0,5", ML3 = "-0,01"))), with_points)
})

test_that("a Biotyper run names its samples from wherever the search starts", {
  run <- biotyper_run()
  expect_identical(field_of(expect_silent(read_spectra(run)), "sampleName"), isolates$id)
  expect_identical(field_of(read_spectra(file.path(run, isolates$uid[[2]], "0_B8/1/1SLin/fid")), "sampleName"), "ISO-2")
  withr::local_dir(run)
  expect_identical(field_of(read_spectra(isolates$uid[[3]]), "sampleName"), "ISO-3")
  archive <- file.path(withr::local_tempdir(), "run.tar.gz")
  utils::tar(archive, ".", "gzip", tar = "internal")
  expect_identical(field_of(read_spectra(archive), "analyteUid"), isolates$uid)
  expect_identical(field_of(read_spectra(archive), "sampleName"), isolates$id)

  write_file("{\"Analytes\": [", "runInfo.json", run)
  expect_warning(got <- read_spectra(run), "runInfo.json\".*damaged")
  expect_identical(field_of(got, "sampleName"), as.character(101:106))
})

test_that("flexAnalysis mass lists give heights, as text and as worksheets", {
  header <- c("m/z", "time", "Intens.", "SN", "Area")
  title <- "Spectrum: E:\\sera\\P 7\\0_C3\\1\\1SRef,,,,"
  text <- c(title, ",,,,", toString(header), "900.5,4e4,12,3,1", "950,5e4,30,8,2")
  got <- expect_silent(read_spectra(write_file(text, "list.csv")))[[1]]
  expect_identical(list(got@mass, got@intensity, got@snr), list(c(900.5, 950), c(12, 30), c(3, 8)))
  expect_identical(got@metaData[c("sampleName", "spot")], list(sampleName = "P 7", spot = "C3"))

  list_of <- function(height) worksheet_xml(list("Title", header, c(900.125, 4e4, height, 3, 1)))
  book <- write_workbook(first = list_of(1.234), notes = worksheet_xml(list("by Ann")), second = list_of(6))
  expect_warning(got <- read_spectra(book), "left out: \"notes\"")
  expect_identical(points_of(got), list(mass = list(900.125, 900.125), intensity = list(1.234, 6)))
  expect_identical(field_of(got, "name"), c("first", "second"))
})

test_that("a text is a peak list by its header or its masses, unless the caller says otherwise", {
  for (heading in c("Centroid Mass\tHeight", "mass\tS/N", "mass\tArea")) {
    expect_s4_class(expect_silent(read_spectra(write_file(c(heading, "1\t5", "2\t6"), "a.txt")))[[1]], "MassPeaks")
  }
  bare <- write_file(paste(c(2011, 2040, 2900, 3005, 4360, 4371, 5096, 6255), 1:8), "a.txt")
  expect_message(got <- read_spectra(bare), "sparse.*`centroided`")
  expect_s4_class(got[[1]], "MassPeaks")
  expect_s4_class(expect_silent(read_spectra(bare, centroided = FALSE))[[1]], "MassSpectrum")
})

test_that("MGF and MSP give named peak lists, and are checked", {
  expected <- list(mass = list(c(100.5, 200), 300), intensity = list(c(1, 2), 3))
  mgf <- c("COM=run", "BEGIN IONS", "TITLE=a=b", "RTINSECONDS=9", "100.5 1 2+", "200\t2", "END IONS", "", "BEGIN IONS")
  got <- read_quietly(c(mgf, "300 3", "END IONS"), "two.mgf")
  expect_identical(points_of(got), expected)
  expect_identical(list(field_of(got, "name"), field_of(got, "retentionTime")), list(c("a=b", "two"), 9))
  expect_refusal(read_quietly(c(mgf, "300 3"), "a.mgf"), "truncated")
  expect_refusal(read_quietly(c(mgf, "300", "END IONS"), "a.mgf"), "line 10")

  msp <- function(...) c("Name: a", "Genus: E", "Num Peaks: 2", ..., "", "NAME: b", "Num peaks: 1", "300 3")
  forms <- list("100.5 1; 200 2;", c("100.5\t1\t\"y1; 2\"", "200\t2"), "(100.5, 1) (200, 2)", c("100,5 1", "200 2"))
  for (peaks in forms) {
    expect_identical(points_of(read_quietly(msp(peaks), "a.msp")), expected)
  }
  expect_identical(read_quietly(msp("1 1 2 2"), "a.txt")[[1]]@metaData$fields, c(Name = "a", Genus = "E"))
  expect_refusal(read_quietly(msp("1 1"), "a.msp"), "line 6.*more peaks")
  expect_refusal(read_quietly(msp("1 1", "2 2", "3 3"), "a.msp"), "line 6")
})

test_that("mMass files give their profile, or else their peaks", {
  array <- function(name, attributes, bytes) sprintf("<%s %s>%s</%s>", name, attributes, base64(bytes), name)
  profile <- c(
    array("mzArray", "precision=\"64\" compression=\"zlib\"", memCompress(writeBin(c(1, 2), raw(), 8, "little"))),
    array("intArray", "precision=\"32\" endian=\"big\"", writeBin(c(5, 6), raw(), 4, "big"))
  )
  got <- read_quietly(c("<mSD><spectrum>", profile, "</spectrum></mSD>"), "a.msd")
  expect_identical(points_of(got), list(mass = list(c(1, 2)), intensity = list(c(5, 6))))
  peaks <- "<mSD><peaklist><peak mz=\"7\" intensity=\"8\" sn=\"9\"/></peaklist></mSD>"
  expect_identical(read_quietly(peaks, "a.msd")[[1]]@snr, 9)
  expect_refusal(read_quietly(c("<mSD>", profile[[1]], "</mSD>"), "a.msd"), "2 masses and 0 intensities")
})

test_that("tables of many spectra are read in every layout that R writes", {
  withr::local_seed(1)
  path <- withr::local_tempfile(fileext = ".csv")
  for (trial in 1:4) {
    axis <- 2000 + 2 * seq_len(sample(12:40, 1))
    values <- matrix(round(runif(length(axis) * sample(2:5, 1)), 3), length(axis))
    dimnames(values) <- list(axis, paste0("S", seq_len(ncol(values))))
    long <- data.frame(sample = colnames(values)[col(values)], mz = axis, intensity = c(values))
    tables <- list(values, t(values), data.frame(mz = axis, values, row.names = NULL), long, long[order(long$mz), ])
    for (table in tables) for (write in list(utils::write.csv, utils::write.csv2, utils::write.table)) {
      write(table, path)
      expect_message(got <- read_spectra(path), "`layout`")
      expect_equal(unlist(masses(got)), long$mz)
      expect_equal(unlist(intensities(got)), long$intensity)
      expect_identical(field_of(got, "name"), colnames(values))
    }
  }
})

test_that("`layout` overrides the guess, and no column is dropped in silence", {
  square <- write_file(c("10,20,30", "11,5,6", "12,7,8"), "a.csv")
  expect_message(expect_identical(masses(read_spectra(square)), rep(list(c(10, 11, 12)), 2)), "`layout`")
  expect_identical(intensities(expect_silent(read_spectra(square, layout = "rows"))), list(c(11, 5, 6), c(12, 7, 8)))
  expect_warning(expect_length(read_spectra(square, layout = "pairs"), 1), "left out: \"column 3\"")
  stacked <- write_file(paste(rep(1:6, 2), 1:12), "a.txt")
  expect_message(read_spectra(stacked), "starts again")
  expect_identical(intensities(read_spectra(stacked, layout = "long")), list(1:6 + 0, 7:12 + 0))
  expect_message(read_spectra(write_file(jcamp_text, "a.jdx"), layout = "rows"), "`layout` had no effect")
})

test_that("a search counts what it passes over, and a refusal names the format and the way out", {
  ways <- c(
    a.imzML = "imaging", a.btmsp = "Biotyper", a.mzData = "mzData.*mzML", a.xls = "Excel.*xlsx",
    a.raw = "Thermo.*msconvert", a.wdf = "Renishaw.*export"
  )
  folder <- withr::local_tempdir()
  for (name in names(ways)) expect_refusal(read_spectra(write_file(as.raw(0:9), name, folder)), ways[[name]])
  expect_refusal(read_spectra(write_file("<?xml version=\"1.0\"?><spectrum/>", "b.xml", folder)), "Ciphergen")
  write_file(as.raw(0:9), "run.d/analysis.baf", folder)
  expect_refusal(read_spectra(file.path(folder, "run.d")), "Bruker.*msconvert")
  expect_refusal(read_spectra(folder), "no file of a format that is read, but 8 files that could hold spectra")

  write_file("1 2", "a.tab", folder)
  write_file("<settings/>", "c.xml", folder)
  write_file(zip_bytes(list(a.csv = "1,2", b.raw = "x")), "0.zip", folder)
  expect_warning(expect_length(read_spectra(folder), 1), "passed over 9 files.*0.zip")
  expect_warning(read_spectra(file.path(folder, "0.zip")), "passed over 1 file.*b.raw")
})

test_that("a workbook among spectra is not taken for one", {
  folder <- withr::local_tempdir()
  write_file("1 2", "a.txt", folder)
  write_workbook(doses = worksheet_xml(list(c("dose", "dead"), c(1, 3), c(2, 9))), folder = folder)
  expect_warning(expect_length(read_spectra(folder), 1), "book.xlsx\": skipped")
})

test_that("a file whose name is in Latin-1 is read", {
  skip_on_os(c("windows", "mac"))
  folder <- withr::local_tempdir()
  writeLines("1 2", paste0(folder, "/", rawToChar(as.raw(c(0xe9, 0x74, 0xe9))), ".txt"))
  expect_identical(field_of(read_spectra(folder), "name"), "\u00e9t\u00e9")
  expect_length(read_spectra(paste0(folder, "/\u00e9t\u00e9.txt")), 1)
})

test_that("a damaged row or a total is left out aloud, and changes nothing else", {
  said <- function(lines, pattern) {
    expect_warning(got <- read_quietly(lines, "a.csv"), pattern)
    unlist(intensities(got))
  }
  for (cell in c("about 1", "#DIV/0!")) {
    lines <- c("m/z,time,Intens.", paste0(cell, ",500,6"), "2,600,7", "3,700,8")
    expect_identical(said(lines, "left out|dropped"), c(7, 8))
  }
  expect_identical(said(c("id,10,11,12", "a,1,2,3", "Total,1,2,3"), "line 3"), c(1, 2, 3))
  expect_identical(said(c("id,1O,11,12,13", "a,1,2,3,4"), "\"1O\""), c(2, 3, 4))
  expect_identical(said(c("id,mz,intensity", "a,,1", "a,11,2", "a,12,3"), "line 2"), c(2, 3))
  expect_refusal(read_quietly(c("id,mz,intensity", "a,10,1", "a,x,2", "a,12,3"), "a.csv"), "line 3")
})
