# Builders of instrument files. Each returns the path that it wrote.

write_file <- function(content, name, folder = withr::local_tempdir(.local_envir = parent.frame())) {
  path <- file.path(folder, name)
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  if (is.character(content)) content <- charToRaw(enc2utf8(paste0(content, "\n", collapse = "")))
  connection <- if (endsWith(name, "gz")) gzfile(path, "wb") else file(path, "wb")
  writeBin(content, connection)
  close(connection)
  path
}

bytes_of <- function(path) readBin(path, "raw", file.size(path))

base64 <- function(bytes) {
  bits <- c(matrix(as.integer(rawToBits(bytes)), 8)[8:1, ], integer((-8 * length(bytes)) %% 6))
  digits <- c(LETTERS, letters, 0:9, "+", "/")[1 + colSums(matrix(bits, 6) * 2^(5:0))]
  paste0(paste(digits, collapse = ""), strrep("=", -length(digits) %% 4))
}

terms <- function(...) paste0("<cvParam accession=\"MS:", c(...), "\"/>", collapse = "")

mzml_array <- function(bytes, ...) {
  paste0("<binaryDataArray>", terms(...), "<binary>", base64(bytes), "</binary></binaryDataArray>")
}

# Masses as 64-bit numbers in zlib, and intensities as 32-bit ones without, in the other order.
mzml_spectrum <- function(mass, intensity, extra = "", count = length(mass)) {
  c(
    paste0("<spectrum defaultArrayLength=\"", format(count, scientific = FALSE), "\">", extra),
    mzml_array(writeBin(as.double(intensity), raw(), 4, "little"), "1000515", "1000521", "1000576"),
    mzml_array(memCompress(writeBin(as.double(mass), raw(), 8, "little"), "gzip"), "1000514", "1000523", "1000574"),
    "</spectrum>"
  )
}

mzml_text <- function(..., head = "") c("<mzML>", head, "<run><spectrumList>", ..., "</spectrumList></run></mzML>")

mzxml_scan <- function(mass, intensity, attributes = "", inner = "") {
  peaks <- base64(writeBin(as.double(rbind(mass, intensity)), raw(), 8, "big"))
  c(
    sprintf("<scan peaksCount=\"%d\" %s><peaks precision=\"64\">%s</peaks>", length(mass), attributes, peaks), inner,
    "</scan>"
  )
}

jcamp_text <- c(
  "##TITLE=demo", "##JCAMP-DX=4.24", "##FIRSTX=600", "##LASTX=100", "##NPOINTS=6", "##YFACTOR=0.5",
  "##XYDATA=(X++(Y..Y))", "600B0KT", "400B4Uk1", "100C", "##END="
)

write_bruker <- function(folder, counts, ..., spot = "plate 1/0_B2/1/1SLin") {
  values <- list(
    TD = length(counts), BYTORDA = 0, DELAY = 20000, DW = 2, ML1 = 2.5e6, ML2 = 300, ML3 = -0.01, PATCHNO = "<B2>"
  )
  values <- utils::modifyList(values, list(...))
  write_file(c(paste0("##$", names(values), "= ", values, " \r"), "##END="), file.path(spot, "acqu"), folder)
  endian <- if (identical(values$BYTORDA, 1)) "big" else "little"
  write_file(writeBin(as.integer(counts), raw(), 4, endian), file.path(spot, "fid"), folder)
}

# A gzipped tar archive of named texts, whatever their names. `size` overrides the sizes that it declares.
write_tar <- function(entries, folder, size = NULL, type = "0") {
  entry <- function(text, name) {
    content <- charToRaw(text)
    header <- raw(512)
    put <- function(at, text) header[at + seq_len(nchar(text))] <<- charToRaw(text)
    put(0, name)
    put(124, if (is.null(size)) sprintf("%011o", length(content)) else size)
    put(148, paste0("        ", type))
    put(148, sprintf("%06o", sum(as.integer(header))))
    c(header, content, raw(-length(content) %% 512))
  }
  write_file(c(unlist(Map(entry, entries, names(entries)), use.names = FALSE), raw(1024)), "all.tar.gz", folder)
}

points_of <- function(objects) list(mass = masses(objects), intensity = intensities(objects))
field_of <- function(objects, name) unlist(lapply(objects, function(one) one@metaData[[name]]))
