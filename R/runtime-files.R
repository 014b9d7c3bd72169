# Writing files from R, so that a failure leaves none half-written.

# Each of the `writers` is given a temporary path. The files get their names once all are complete.
write_files <- function(paths, writers) {
  for (folder in unique(dirname(paths))) {
    dir.create(folder, showWarnings = FALSE, recursive = TRUE)
    if (!dir.exists(folder) || file.access(folder, 2) != 0) {
      abort("Cannot write to the folder ", enumerate(folder), ".")
    }
  }
  if (any(dir.exists(paths))) {
    abort(
      "Cannot write ", enumerate(paths[dir.exists(paths)]), ": it is a folder."
    )
  }
  temporary <- tempfile(".ferrospec", dirname(paths))
  on.exit(unlink(temporary))
  for (i in seq_along(paths)) write_whole(writers[[i]], temporary[[i]], paths[[i]])

  is_moved <- suppressWarnings(file.rename(temporary, paths))
  # Windows replaces no file that is open.
  if (!all(is_moved)) {
    abort(
      "Cannot write ", enumerate(paths[!is_moved]),
      ". If another program has it open, close it there."
    )
  }
  invisible(paths)
}

# R only warns if the disk fills while it closes a file, and a graphics device says nothing at all.
write_whole <- function(writer, path, name) {
  withCallingHandlers(writer(path), condition = function(condition) {
    failed <- as.character(conditionCall(condition)[[1]])[1]
    is_of_writing <- failed %in% c(
      "close.connection", "writeLines", "write.table", "saveRDS"
    )
    if (is_of_writing) abort_unwritten(name, conditionMessage(condition))
  })
  if (is_cut_picture(path)) abort_unwritten(name, "The picture is not whole")
}

abort_unwritten <- function(name, reason) {
  abort("Cannot write ", enumerate(name), "; the disk may be full. ", reason, ".")
}

# The first bytes of a format, and a mark among its last.
picture_marks <- list(c("PNG", "IEND"), c("%PDF", "%%EOF"))

is_cut_picture <- function(path) {
  if (!file.exists(path)) return(FALSE)
  start <- readBin(path, "raw", 4)

  for (marks in picture_marks) {
    if (!length(grepRaw(marks[[1]], start, fixed = TRUE))) next
    end <- utils::tail(readBin(path, "raw", file.size(path)), 16)
    return(!length(grepRaw(marks[[2]], end, fixed = TRUE)))
  }
  FALSE
}

text_writer <- function(lines) {
  force(lines)
  function(path) writeLines(enc2utf8(lines), path, useBytes = TRUE)
}

# `device` opens a graphics device on a path. The device that was current stays so.
plot_writer <- function(plot, device, ...) {
  force(plot)
  settings <- list(...)
  function(path) {
    before <- grDevices::dev.cur()
    do.call(device, c(gsub("%", "%%", path, fixed = TRUE), settings))
    on.exit({
      grDevices::dev.off()
      if (before > 1) grDevices::dev.set(before)
    })
    print(plot)
  }
}
