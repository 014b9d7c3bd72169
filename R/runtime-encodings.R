# Rust takes and gives UTF-8, whatever R's locale.

# Unmarked text is taken for UTF-8 if it can be that, as in the C locale; then for the locale's; and last for Latin-1.
as_utf8 <- function(x) {
  x <- as.character(x)
  is_unmarked <- Encoding(x) == "unknown" & !is.na(x)
  is_native <- is_unmarked & !validUTF8(x)
  native <- iconv(x[is_native], "", "UTF-8")
  latin1 <- iconv(x[is_native], "latin1", "UTF-8")
  x[is_native] <- ifelse(is.na(native), latin1, native)
  Encoding(x[is_unmarked]) <- "UTF-8"
  enc2utf8(x)
}

# Paths that R's own functions can open. Outside a UTF-8 locale R would recode them, whatever bytes the disk has.
as_native_paths <- function(paths) {
  marked <- which(Encoding(paths) == "UTF-8")
  keeps_bytes <- l10n_info()[["UTF-8"]] || .Platform$OS.type == "windows"
  if (!length(marked) || keeps_bytes) return(paths)
  for (encoding in c("UTF-8", "latin1")) {
    bytes <- iconv(paths[marked], "UTF-8", encoding, mark = FALSE)
    is_there <- file.exists(bytes)
    paths[marked[is_there]] <- bytes[is_there]
    marked <- marked[!is_there]
  }
  paths
}
