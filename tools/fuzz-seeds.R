# Usage: Rscript tools/fuzz-seeds.R FOLDER
#
# Writes the valid files from which the fuzz targets start, with the package's writers and the builders of its tests.
# src/rust/fuzz/src/lib.rs describes their form. Each file of spectra is read first, so none can go stale unnoticed.

library(ferrospec)
for (helper in c("files", "instruments", "laboratory", "lcms", "workbooks")) {
  source(sprintf("tests/testthat/helper-%s.R", helper))
}
seeds <- commandArgs(trailingOnly = TRUE)[[1]]

new_folder <- function() tempfile("seed")

as_bytes <- function(content) if (is.raw(content)) content else charToRaw(enc2utf8(paste(content, collapse = "\n")))

named <- function(content, name) c(charToRaw(paste0(name, "\n")), as_bytes(content))

several <- function(files) {
  part <- function(content, name) c(charToRaw("\n=part=\n"), named(content, name))
  unlist(Map(part, files, names(files)), use.names = FALSE)
}

files_in <- function(folder) {
  paths <- list.files(folder, recursive = TRUE)
  stats::setNames(lapply(file.path(folder, paths), bytes_of), paths)
}

save_seed <- function(target, name, content) {
  folder <- file.path(seeds, target)
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  writeBin(named(content, name), file.path(folder, sprintf("%03d", length(list.files(folder)))))
}

check_readable <- function(path) stopifnot(length(suppressWarnings(suppressMessages(read_spectra(path)))) > 0)

# XML

mass <- c(100.5, 200.25, 300, 450)
heights <- c(5, 70, 20, 1)
about <- list(name = "a", msLevel = 1, retentionTime = 3, polarity = "positive")
spectra <- list(
  MALDIquant::createMassSpectrum(mass, heights, about),
  MALDIquant::createMassPeaks(mass, heights, snr = heights / 2)
)
written <- function(objects, extension) bytes_of(write_spectra(objects, tempfile(fileext = extension)))

mzml_coded <- function(bytes, ..., count = 4) {
  arrays <- c(mzml_array(bytes, "1000514", ...), mzml_array(bytes, "1000515", ...))
  mzml_text(sprintf("<spectrum defaultArrayLength=\"%d\">", count), arrays, "</spectrum>")
}
scale <- writeBin(4, raw(), endian = "big")
group <- c("<referenceableParamGroup id=\"g\">", terms("1000127", "1000129"), "</referenceableParamGroup>")
described <- paste0(
  "<referenceableParamGroupRef ref=\"g\"/><precursorList>", terms("1000128"), "</precursorList>",
  "<scan><cvParam accession=\"MS:1000016\" value=\"1.5\" unitName=\"minute\"/></scan>"
)
fragments <- mzxml_scan(mass, heights, "msLevel=\"2\" centroided=\"1\"")
mmass_array <- function(tag, values) {
  sprintf("<%s precision=\"32\" compression=\"zlib\">%s</%1$s>", tag, base64(memCompress(floats(values), "gzip")))
}
mmass_peak <- "<peak mz=\"200.25\" intensity=\"70\" sn=\"9\"/>"

xml_files <- list(
  written.mzML = written(spectra[1], ".mzML"),
  built.mzML = mzml_text(mzml_spectrum(mass, heights, described), head = group),
  integers.mzML = mzml_coded(little(1:4, 4), "1000519", "1000576"),
  zstd.mzML = mzml_coded(zstd_stored(floats(mass)), "1000521", "1003780"),
  shuffled.mzML = mzml_coded(zstd_stored(c(t(matrix(floats(mass), 4)))), "1000521", "1003781"),
  linear.mzML = mzml_coded(c(scale, little(c(8, 10), 4), as.raw(c(0x8f, 0xf0))), "1002312"),
  pic.mzML = mzml_coded(as.raw(c(0x71, 0x72, 0x73, 0x74)), "1002313"),
  slof.mzML = mzml_coded(c(scale, little(1:4, 2)), "1002314"),
  a.mzXML = c(
    "<mzXML><dataProcessing centroided=\"0\"/>",
    mzxml_scan(mass, heights, "msLevel=\"1\" polarity=\"+\" retentionTime=\"PT1M2.5S\"", fragments),
    "</mzXML>"
  ),
  a.msd = c("<mSD>", mmass_array("mzArray", mass), mmass_array("intArray", heights), mmass_peak, "</mSD>")
)

# Binary files

spc_floats <- spc_subfile(floats(1:3))
spc_own_axis <- spc_subfile(floats(c(7:9, 1:3)), points = 3)
spc_old <- with_fields(raw(224), "1" = as.raw(0x4d), "2" = little(32, 2), "4" = floats(c(3, 4000, 400)))

binary_files <- list(
  a.cdf = andi_bytes(FALSE),
  interleaved.cdf = andi_bytes(TRUE),
  a.0 = opus_bytes(opus_spectrum(heights, MNY = 1, MXY = 70), opus_spectrum(heights, quantity = 1, channel = 1)),
  a.spa = omnic_bytes(list(a = heights)),
  a.spg = omnic_bytes(list(a = heights, b = mass)),
  a.sp = perkin_elmer_bytes(heights),
  a.spc = spc_bytes(spc_floats),
  short.spc = spc_bytes(rep(spc_subfile(little(1:3, 2), 16), 2), flags = 0x05, exponent = 16, count = 2),
  stored.spc = spc_bytes(c(floats(7:9), spc_floats), flags = 0x80),
  own.spc = spc_bytes(rep(spc_own_axis, 2), flags = 0xc4, points = 0, count = 2),
  old.spc = c(spc_old, spc_subfile(little(1:3, 4)))
)

# Text

tables <- list(
  pairs.txt = c("Spectrum: D:\\E. coli\\0_A1\\1\\1SLin", "m/z\tIntens.\tSN", "100.5\t5\t3", "200.25\t70\t9"),
  commas.csv = c("XUNITS;1/cm", "1.000,5;2", "2.000;3,25", "Total;5,25"),
  columns.csv = c("a,,b,", "mass,intensity,mass,intensity", "10,1,10,4", "11,2,11,5", "12,3,12,6"),
  rows.csv = c("id,class,X_1000,X_1002,X_1004", "a,\"x, y\",5,7,6", "b,z,1,NA,3"),
  long.csv = c("id,mz,intensity", paste(rep(c("a", "b"), each = 3), 10:12, 1:6, sep = ",")),
  named.txt = c("\"mass\" \"I\"", "\"1\" 10 7", "\"2\" 20 8"),
  a.dpt = c("4000,0.1", "3998,0.3", "3996,0.2")
)
encoded <- function(text, encoding) iconv(paste(text, collapse = "\r\n"), "UTF-8", encoding, toRaw = TRUE)[[1]]
accented <- c("mz,r\u00e9sistant,\u00b5g", "10,1,4", "11,2,5")

text_files <- list(
  profile.csv = written(spectra[1], ".csv"),
  peaks.csv = written(spectra[2], ".csv"),
  western.csv = encoded(accented, "latin1"),
  wide.csv = encoded(accented, "UTF-16LE"),
  a.jdx = jcamp_text,
  peaks.jdx = c("##TITLE=all", "##TITLE=a", "##XUNITS=1/CM", "##PEAK TABLE=(XY..XY)", "1,5; 2,6", "##END=", "##END="),
  plain.jdx = c(jcamp_text[1:7], "600 1.5E+1 2 3", "300 4 ? 6", "##END="),
  a.mgf = c("COM=a", "BEGIN IONS", "TITLE=a", "MSLEVEL=2", "RTINSECONDS=3", "100.5 5 1+", "200 70", "END IONS"),
  a.msp = c("Name: a", "Formula: C", "Num Peaks: 3", "100.5 5; 200 70 \"note\"", "(300, 2)"),
  a.asp = c(3, 4000, 400, 1, 2, 4, 0.1, 0.3, 0.2),
  a.asc = c("PE IR", "#GR", "CM-1", "%T", 1, 0, 4000, -2, 2, "#DATA", "4000 90", "3998 80"),
  a.ascii = "1.5,+,ESI,ms1,-,line,100-300,2,100.5 5,200 70"
)

single_files <- c(xml_files, binary_files, tables, text_files)
for (name in names(single_files)) {
  bytes <- as_bytes(single_files[[name]])
  check_readable(write_file(bytes, name, new_folder()))
  save_seed("files", name, bytes)
}
for (name in c("a.mzXML", "a.cdf", "long.csv")) {
  packed <- write_file(single_files[[name]], paste0(name, ".gz"), new_folder())
  save_seed("files", basename(packed), bytes_of(packed))
}
for (mark in c("=0", "=1", "=2", "=3", "!", "?")) {
  for (name in c("columns.csv", "rows.csv", "long.csv")) save_seed("files", paste0(mark, name), tables[[name]])
}
save_seed("files", "^a.mzXML", xml_files$a.mzXML)

# Workbooks, and the formats that are refused by name

points <- data.frame(mz = mass, intensity = heights, day = as.Date("2020-01-01"), note = c("a", NA, "b", NA))
workbook <- workbook_parts(list(a = worksheet_xml(rows_of_frame(points[1:2, ]), merged = "D2:D3")))
workbook[["xl/sharedStrings.xml"]] <- "<sst uniqueCount=\"1\"><si><t>mz</t></si></sst>"
workbook <- lapply(workbook, paste, collapse = "")
workbook <- lapply(workbook, sub, pattern = "inlineStr\"><is><t>mz</t></is>", replacement = "s\"><v>0</v>")
check_readable(write_file(zip_bytes(workbook), "a.xlsx", new_folder()))
save_seed("files", "a.xlsx", zip_bytes(workbook))
for (name in c("a.xlsx", "?a.xlsx")) save_seed("files", name, several(workbook))
save_seed("files", "a.btmsp", zip_bytes(list(library = "<library/>")))

# Bruker's fid, with each calibration

calibrations <- list(
  list(),
  list(BYTORDA = 1, NoSHOTS = 0, AQ_DATE = "<2020-01-01>"),
  list(NTBCal = "<V1.0CTOF2CalibrationConstants 20000.5 2 300 2.5e6 -0.01 4e-4 0.1 2>"),
  list(HPClUse = "yes", HPClOrd = 1, HPClBLo = 1, HPClBHi = 9000, HPCStr = "<V1.0VectorDouble 2 0.1 1e-5>")
)
for (calibration in calibrations) {
  fid <- do.call(write_bruker, c(list(new_folder(), heights), calibration))
  check_readable(fid)
  save_seed("files", "a/0_B2/1/1SLin/fid", several(files_in(dirname(fid))[c("fid", "acqu")]))
}

# Archives

# One sample of a Biotyper run, with a few points.
run <- files_in(biotyper_run(new_folder()))
run <- run[startsWith(names(run), isolates$uid[[1]]) | names(run) == "runInfo.json"]
run <- lapply(stats::setNames(nm = names(run)), function(name) {
  if (basename(name) == "fid") utils::head(run[[name]], 16) else run[[name]]
})
mixed <- list(
  "day/a.csv" = "1,2", "../out.csv" = "3,4", "/b.d/c.txt" = "5,6", "a.btmsp" = "", "a.xml" = "<mzData>", ".hidden" = ""
)
for (name in c("zip", "tar")) for (files in list(run, mixed)) save_seed("archives", name, several(files))
check_readable(write_file(zip_bytes(mixed), "all.zip", new_folder()))
save_seed("archives", "zip", zip_bytes(mixed))
for (type in c("0", "2")) {
  archive <- write_tar(mixed[1:2], new_folder(), type = type)
  save_seed("archives", "tar", bytes_of(archive))
  save_seed("archives", "tar", memDecompress(bytes_of(archive), "gzip"))
}

# Sheets of labels, and tables with named columns

saved <- function(frame, ...) utils::capture.output(utils::write.table(frame, ...))
sheet <- data.frame(isolates[1:3, c("id", "spot")], class = c("R", "S", "n.d."), g = 1:3, day = "2020-01-01")
sheets <- list(
  saved(sheet, sep = ",", row.names = FALSE, quote = FALSE),
  c("Run 7", saved(sheet, sep = ";", row.names = FALSE)),
  saved(sheet),
  c("file,label", "t/b.txt,x", "u/b.txt,y", "ISO-1/0_B7/fid,x"),
  c(paste(c("", 1:12), collapse = ","), paste0(LETTERS[1:8], strrep(",R,S", 6)))
)
for (lines in sheets) for (name in c("guessed", "named", "whole")) save_seed("tables", name, lines)
save_seed("tables", "guessed/worksheet", saved(sheet, sep = "\t", row.names = FALSE))
save_seed("tables", "names", c("a", "ISO-2", "iso 2", "b.txt", "E. coli", "E.coli"))
save_seed("tables", "numbers", saved(data.frame(m.z = mass, I = heights), sep = ";", dec = ","))
for (lines in tables) for (name in c("axis", "spectra")) save_seed("tables", name, lines)
