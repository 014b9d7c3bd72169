# A folder of simulated absorbance spectra as OPUS files. As real ones do, each also has two single beams.
opus_folder <- function(count, points = 3600) {
  words <- function(values) writeBin(as.integer(values), raw(), 4, "little")
  record <- function(name, kind, value) {
    c(
      charToRaw(name),
      raw(1),
      writeBin(as.integer(c(kind, length(value) / 2)), raw(), 2, "little"),
      value
    )
  }
  real <- function(name, value) {
    record(name, 1, writeBin(value, raw(), 8, "little"))
  }
  description <- c(
    record("NPT", 0, words(points)),
    real("FXV", 4000),
    real("LXV", 400),
    record("DXU", 2, c(charToRaw("WN"), raw(2))),
    record("END", 0, raw())
  )
  types <- rep(c(1031, 1035, 4111), each = 2) + c(0, 16)
  sizes <- rep(c(4 * points, length(description)), 3)
  directory <- words(rbind(types, sizes / 4, 96 + cumsum(sizes) - sizes))
  head <- c(
    as.raw(c(0x0a, 0x0a, 0xfe, 0xfe)),
    writeBin(920622, raw(), 8, "little"),
    words(c(24, 6, 6)),
    directory
  )
  folder <- tempfile()
  dir.create(folder)
  for (index in seq_len(count)) {
    block <- c(writeBin(stats::runif(points), raw(), 4, "little"), description)
    path <- file.path(folder, paste0("sample", index, ".0"))
    writeBin(c(head, block, block, block), path)
  }
  folder
}
