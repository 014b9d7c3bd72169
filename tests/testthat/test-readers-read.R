read_text <- function(content, name, ...) read_spectra(write_file(content, name), ...)
two_points <- list(mass = list(c(1000.5, 2000.25)), intensity = list(c(7, 0.5)))

test_that("Bruker's calibrations give back the flight times", {
  folder <- withr::local_tempdir()
  flight <- function(u, cubic = 0) 300 + sqrt(1e12 / 2.5e6) * u - 0.01 * u^2 + cubic * u^3
  plain <- read_spectra(write_bruker(folder, c(5, -2, 70000), BYTORDA = 1))[[1]]
  expect_equal(flight(sqrt(plain@mass)), c(20000, 20002, 20004))
  expect_identical(plain@intensity, c(5, 0, 70000))
  expect_identical(plain@metaData$fullName, "plate_1.B2")

  block <- "<x V1.0CTOF2CalibrationConstants 20000.5 2 300 2.5e+006 -0.01 4e-004 -9 2 >"
  cubic <- read_spectra(write_bruker(folder, 1:3, NTBCal = block))[[1]]
  expect_equal(flight(sqrt(cubic@mass - 9), 4e-4), c(20000.5, 20002.5, 20004.5), tolerance = 1e-13)

  hpc <- write_bruker(folder, 1:3, HPClUse = "yes", HPClOrd = 1, HPClBLo = plain@mass[[1]] + 0.01, HPClBHi = 1e4,
                      HPCStr = "< V1.0VectorDouble 2 0.01 1e-005 c2 7>")
  expect_equal(read_spectra(hpc)[[1]]@mass, plain@mass - c(0, 1, 1) * (0.01 + 1e-5 * plain@mass), tolerance = 1e-13)
})

test_that("Bruker spots that are odd warn, and those that cannot be calibrated are refused", {
  folder <- withr::local_tempdir()
  read <- function(...) read_spectra(write_bruker(folder, 1:3, ...))
  expect_warning(expect_length(read(TD = 9)[[1]], 3), "fid.*fewer points")
  expect_warning(read(NoSHOTS = 0), "never fired")
  expect_warning(read(NTBCal = "<V9.0CTOF7CalibrationConstants 1>"), "unknown")
  expect_refusal(read(SPType = 2), "LIFT")
  expect_refusal(read(ML1 = NULL), "lacks ML1")
  expect_refusal(read(TD = 1e12), "limit")
  expect_refusal(read(NTBCal = "<V1.0CTOF2CalibrationConstants 1 2>"), "incomplete")
})

test_that("mzML has groups, units, empty scans, levels and light spectra", {
  group <- c("<referenceableParamGroup id=\"ms2\"><cvParam accession=\"MS:1000511\" value=\"2\"/>", terms("1000127"),
             "</referenceableParamGroup>")
  fragment <- paste0("<referenceableParamGroupRef ref=\"ms2\"/>",
                     "<scan><cvParam unitAccession=\"UO:0000031\" value=\"1.5\" accession=\"MS:1000016\"/></scan>")
  text <- mzml_text(
    mzml_spectrum(c(2000.25, 1000.5), c(0.5, 7)), mzml_spectrum(1, 1, terms("1000804")),
    "<spectrum defaultArrayLength=\"0\"/>", mzml_spectrum(5, -6, fragment), head = group
  )
  got <- read_text(text, "run 1.MZML.gz")
  expect_identical(
    points_of(got), list(mass = list(c(1000.5, 2000.25), numeric(), 5), intensity = list(c(7, 0.5), numeric(), -6))
  )
  expect_identical(got[[3]]@metaData[-1], list(name = "run 1", fullName = "run 1", msLevel = 2L, retentionTime = 90))
  expect_identical(vapply(got, class, ""), c("MassSpectrum", "MassSpectrum", "MassPeaks"))
  expect_identical(masses(read_text(text, "a.mzML", ms_level = 2:3)), list(5))
  expect_true(MALDIquant::isMassSpectrumList(read_text(text, "a.mzML", centroided = FALSE)))
  expect_true(MALDIquant::isMassPeaksList(read_text(text, "no extension", centroided = TRUE)))
})

test_that("mzML arrays may be numpress, inside zlib", {
  linear <- c(writeBin(4, raw(), 8, "big"), as.raw(c(8, 0, 0, 0, 10, 0, 0, 0, 0x71)))
  slof <- c(writeBin(2, raw(), 8, "big"), as.raw(c(0, 0, 2, 0, 4, 0)))
  text <- mzml_text("<spectrum defaultArrayLength=\"3\">",
                    mzml_array(memCompress(linear, "gzip"), "1000514", "1002746"),
                    mzml_array(slof, "1000515", "1000521", "1002314"), "</spectrum>")
  expect_equal(points_of(read_text(text, "a.mzML")), list(mass = list(c(2, 2.5, 3.25)), intensity = list(expm1(0:2))))
})

test_that("mzXML keeps the order of nested scans", {
  inner <- mzxml_scan(3, 4, "msLevel=\"2\" centroided=\"0\" retentionTime=\"PT1M2.5S\"")
  got <- read_text(
    c("<mzXML><dataProcessing centroided=\"1\"/>", mzxml_scan(1, 2, "msLevel=\"\"", inner), "</mzXML>"), "a.mzXML"
  )
  expect_identical(points_of(got), list(mass = list(1, 3), intensity = list(2, 4)))
  expect_identical(vapply(got, class, ""), c("MassPeaks", "MassSpectrum"))
  expect_identical(field_of(got, "retentionTime"), 62.5)
})

test_that("JCAMP-DX is decoded under any text extension, and checked", {
  expected <- list(mass = list(1:6 * 100), intensity = list(c(3, 24, 24, 24, 22, 20) / 2))
  for (name in c("a.jdx", "a.txt")) expect_equal(points_of(read_text(jcamp_text, name)), expected)
  expect_refusal(read_text(sub("400B4", "400B5", jcamp_text), "a.dx"), "a.dx.*line 9: the check value is 25")
  expect_refusal(read_text(jcamp_text[1:4], "a.dx"), "truncated")
})

test_that("a table as people save it gives the numbers of a clean one", {
  european <- paste0(
    "Probe \u00b5, 12 Schuss\r\n\r\nM/Z;\"Intensit\u00e4t\";\r\n", "\"1000,5\"; 7 ;\r\n;;\r\n2.000,25;0,5;\r\nEnde\r\n"
  )
  encoded <- function(encoding) iconv(european, "UTF-8", encoding, toRaw = TRUE)[[1]]
  forms <- list(
    c("1000.5,7", "2000.25,0.5"), c("\ufeff1000.5\t7\r2000.25\t5e-001"), european, encoded("CP1252"),
    c(as.raw(c(0xff, 0xfe)), encoded("UTF-16LE")), c("##TITLE=x", "2000.25  0.5", "1000.5  7", "# end"),
    "0.1,+,ESI,ms1,-,profile,1000-2001,2,1000.5 7,2000.25 0.5"
  )
  for (form in forms) expect_identical(points_of(expect_silent(read_text(form, "a b/\u00e9.csv"))), two_points)
  expect_identical(read_text(c("m/z I Res. S/N", "9 8 7 6"), "a.ascii")[[1]]@snr, 6)
})

test_that("no table is misread silently", {
  expect_refusal(read_text(c("1,2", "3,4O", "5,6"), "a.csv"), "a.csv\": line 2")
  expect_refusal(read_text(c("1000,5,7,25", "2000,25,0,5"), "a.csv"), "line 1.*semicolons")
  expect_refusal(read_text("no numbers", "a.csv"), "no row of two or more numbers")
  expect_warning(read_text(c("1,2", "3,NA", "5,6"), "a.csv"), "dropped")
  expect_identical(masses(read_text(c("intensity,mass", "1,2"), "a.csv")), list(2))
})

test_that("folders and archives are searched in bytewise order", {
  folder <- withr::local_tempdir()
  names <- c("B.csv", "a-2/x.txt", "a/x.tsv.gz", "s10.csv", "s2.CSV")
  for (name in c(names, ".hidden.csv", "__MACOSX/a.csv", "notes.md")) write_file("1,2", name, file.path(folder, "in"))
  write_bruker(file.path(folder, "in"), 1:3, spot = "z")
  write_file("Read me", "in/README.txt", folder)
  withr::local_dir(folder)
  utils::tar("in.tar.gz", "in", "gzip", tar = "internal")
  has_zip <- nzchar(Sys.which("zip")) && utils::zip("in.zip", "in", "-qr") == 0
  for (path in c("in/", "in.tar.gz", if (has_zip) "in.zip")) {
    expect_warning(got <- read_spectra(path), "README.txt\": skipped")
    expect_identical(sub("^.*in/", "", field_of(got, "file")), c(names, "z/fid"))
  }
  expect_identical(field_of(read_spectra(c("in/s2.CSV", "in/B.csv")), "name"), c("s2", "B"))
})

test_that("broken files stop the batch, or are listed and leave nothing behind", {
  folder <- withr::local_tempdir()
  write_file(head(mzml_text(mzml_spectrum(1, 2)), -1), "a.mzML", folder)
  write_file(c("1000.5,7", "2000.25,0.5"), "b.csv", folder)
  expect_refusal(read_spectra(folder), "a.mzML\": line 8.*truncated")
  expect_refusal(read_spectra("absent.csv"), "absent.csv\": there is no such file")
  expect_refusal(read_spectra(withr::local_tempdir()), "holds no")
  warnings <- capture_warnings(got <- read_spectra(c(folder, "absent.csv"), skip_broken = TRUE))
  expect_match(warnings, "Skipped 2 broken files")
  expect_identical(points_of(got), two_points)
  expect_identical(basename(attr(got, "skipped")$file), c("a.mzML", "absent.csv"))
})

test_that("archives and links cannot lead outside, or on for ever", {
  folder <- withr::local_tempdir()
  escaping <- stats::setNames(list("1,2", "3,4"), c("../../out.csv", "/absolute.csv"))
  before <- list.files(tempdir(), recursive = TRUE, all.files = TRUE)
  expect_identical(masses(read_spectra(write_tar(escaping, folder))), list(3, 1))
  expect_identical(basename(setdiff(list.files(tempdir(), recursive = TRUE, all.files = TRUE), before)), "all.tar.gz")
  expect_refusal(read_spectra(write_tar(list(a.csv = ""), folder, type = "2")), "link")
  expect_refusal(read_spectra(write_tar(list(a.csv = ""), folder, size = "77777777777")), "8590 MB.*limit")

  skip_on_os("windows")
  unlink(file.path(folder, "all.tar.gz"))
  write_file("1,2", "a.csv", folder)
  file.symlink(folder, file.path(folder, "loop"))
  expect_length(read_spectra(folder), 1)
})

test_that("what a file claims is not believed", {
  expect_refusal(read_text(mzml_text(mzml_spectrum(1, 2, count = 1e12)), "a.mzML"), "limit")
  expect_refusal(read_text(mzml_text(mzml_spectrum(1, 2, count = 1e8)), "a.mzML"), "1 values, but declares 100000000")
  expect_refusal(read_text(mzml_text(mzml_spectrum(numeric(1e6), 2, count = 1)), "a.mzML"), "more than the 1 values")
  expect_refusal(read_text(c("<mzML>", strrep("<a>", 200)), "a.mzML"), "nested")
  with_entity <- sub("<binary>", "<binary>&e;", mzml_text(mzml_spectrum(1, 2)))
  expect_refusal(read_text(c("<!DOCTYPE mzML [<!ENTITY e SYSTEM \"a.txt\">]>", with_entity), "a.mzML"), "not expanded")
})

test_that("damage to any format gives spectra or a clear error, and truncation is never passed off as whole", {
  withr::local_seed(1)
  folder <- withr::local_tempdir()
  fid <- write_bruker(folder, 1:20, NTBCal = "<V1.0CTOF2CalibrationConstants 20000.5 2 300 2.5e6 0 4e-4 -9 2 >")
  sealed <- c(
    write_file(mzml_text(mzml_spectrum(runif(9), 1:9), mzml_spectrum(1, 2)), "a.mzML", folder),
    write_file(c("<mzXML>", mzxml_scan(1:4, 5:8, "retentionTime=\"PT1S\""), "</mzXML>"), "a.mzXML", folder),
    write_file(jcamp_text, "a.jdx", folder),
    write_file(paste(1:50, runif(50)), "a.txt.gz", folder),
    write_file(c("BEGIN IONS", "TITLE=a", "1 2", "3 4", "END IONS"), "a.mgf", folder),
    write_workbook(a = worksheet_xml(list(c("mz", "I"), 1:2)), folder = folder),
    write_tar(list(a.csv = "1,2", b.csv = "3,4"), folder)
  )
  outcome <- function(file, bytes) {
    writeBin(bytes, file)
    tryCatch({
      got <- suppressMessages(suppressWarnings(read_spectra(if (basename(file) == "acqu") fid else file)))
      if (all(vapply(got, methods::validObject, logical(1)))) "read"
    }, ferrospec_error_input = function(error) "refused", warning = function(warning) "read")
  }
  for (file in c(sealed, write_file(c("m;I", paste0(1:9, ",5;2")), "a.csv", folder), fid, sub("fid$", "acqu", fid))) {
    whole <- bytes_of(file)
    mutated <- replicate(
      100, outcome(file, replace(whole, sample(length(whole), 2), sample(c(whole, as.raw(0:255)), 2)))
    )
    cut <- vapply(sample(length(whole) - 2, 20), function(end) outcome(file, whole[seq_len(end)]), "")
    expect_true(all(c(mutated, cut) %in% c("read", "refused")))
    if (file %in% sealed) expect_setequal(cut, "refused")
    writeBin(whole, file)
  }
})

test_that("a column of words is no obstacle, and a damaged first row is not dropped silently", {
  path <- withr::local_tempfile(lines = c("note,Intensity,m/z", "a,7,100.5", "b,8,200"), fileext = ".csv")
  expect_equal(masses(read_spectra(path)), list(c(100.5, 200)))
  writeLines(c("m/z,Intensity", "about 99,6", "100.5,7", "200,8"), path)
  expect_warning(read_spectra(path), "left out")
})
