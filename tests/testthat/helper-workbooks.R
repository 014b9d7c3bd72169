# Builders of zip archives and workbooks.

little <- function(values, size) writeBin(as.integer(values), raw(), size, "little")

# A gzip file ends with the checksum and the size of its contents, as a zip entry needs them.
checksum <- function(bytes) {
  path <- write_file(bytes, "part.gz")
  utils::head(utils::tail(bytes_of(path), 8), 4)
}

# An archive of named texts, without compression. `size` overrides the unpacked size that each declares.
zip_bytes <- function(entries, size = NULL) {
  body <- raw()
  directory <- raw()
  for (name in names(entries)) {
    content <- charToRaw(enc2utf8(paste(entries[[name]], collapse = "")))
    sizes <- c(length(content), if (is.null(size)) length(content) else size)
    shared <- c(little(c(20, 0, 0, 0, 33), 2), checksum(content), little(sizes, 4), little(c(nchar(name), 0), 2))
    directory <- c(directory, little(0x02014b50, 4), little(20, 2), shared, raw(10), little(length(body), 4))
    directory <- c(directory, charToRaw(name))
    body <- c(body, little(0x04034b50, 4), shared, charToRaw(name), content)
  }
  counts <- little(c(0, 0, length(entries), length(entries)), 2)
  c(body, directory, little(0x06054b50, 4), counts, little(c(length(directory), length(body)), 4), raw(2))
}

# `rows` is a list of rows, each a list or a vector of numbers, texts and dates. NA is an empty cell.
worksheet_xml <- function(rows, merged = NULL) {
  cell <- function(value, place) {
    if (is.na(value)) return("")
    if (is.character(value)) return(sprintf("<c r=\"%s\" t=\"inlineStr\"><is><t>%s</t></is></c>", place, value))
    is_date <- inherits(value, "Date")
    sprintf("<c r=\"%s\" s=\"%d\"><v>%.17g</v></c>", place, as.integer(is_date), as.numeric(value) + 25569 * is_date)
  }
  row <- function(values, number) {
    c("<row>", unlist(Map(cell, values, sprintf("%s%d", LETTERS[seq_along(values)], number))), "</row>")
  }
  merges <- if (length(merged)) c("<mergeCells>", sprintf("<mergeCell ref=\"%s\"/>", merged), "</mergeCells>")
  c("<worksheet><sheetData>", unlist(Map(row, rows, seq_along(rows))), "</sheetData>", merges, "</worksheet>")
}

# The parts of a workbook with the named `worksheets`, each as XML.
workbook_parts <- function(worksheets) {
  numbers <- seq_along(worksheets)
  relations <- function(id, type, target) {
    links <- sprintf("<Relationship Id=\"%s\" Type=\"relationships/%s\" Target=\"%s\"/>", id, type, target)
    c("<Relationships>", links, "</Relationships>")
  }
  sheets <- sprintf("<sheet name=\"%s\" sheetId=\"%d\" r:id=\"r%d\"/>", names(worksheets), numbers, numbers)
  files <- sprintf("worksheets/sheet%d.xml", numbers)
  parts <- list(
    "_rels/.rels" = relations("r0", "officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml" = c("<workbook><sheets>", sheets, "</sheets></workbook>"),
    "xl/_rels/workbook.xml.rels" = relations(paste0("r", numbers), "worksheet", files),
    "xl/styles.xml" = "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>"
  )
  c(parts, stats::setNames(worksheets, paste0("xl/", files)))
}

write_workbook <- function(..., name = "book.xlsx", folder = withr::local_tempdir(.local_envir = parent.frame())) {
  write_file(zip_bytes(workbook_parts(list(...))), name, folder)
}

rows_of_frame <- function(frame) {
  c(list(names(frame)), lapply(seq_len(nrow(frame)), function(row) as.list(frame[row, ])))
}
