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
  for (i in seq_along(paths)) writers[[i]](temporary[[i]])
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
