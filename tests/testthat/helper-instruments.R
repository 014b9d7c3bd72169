# Builders of infrared and Raman instruments' files, as bytes.

floats <- function(values, size = 4) writeBin(as.double(values), raw(), size, "little")
padded <- function(text, size) c(charToRaw(text), raw(size - nchar(text)))

# `bytes`, with each of the `fields` put at the offset that is its name.
with_fields <- function(bytes, ...) {
  fields <- list(...)
  for (offset in names(fields)) bytes[as.integer(offset) + seq_along(fields[[offset]])] <- fields[[offset]]
  bytes
}

opus_parameters <- function(values) {
  record <- function(value, name) {
    kind <- match(typeof(value), c("integer", "double", "character")) - 1
    bytes <- list(little, floats, padded)[[kind + 1]](value, c(4, 8, 4)[[kind + 1]])
    c(padded(name, 4), little(c(kind, length(bytes) / 2), 2), bytes)
  }
  c(unlist(Map(record, values, names(values)), use.names = FALSE), padded("END", 8))
}

# A spectrum's block of data, which has a number to spare, and its description. `bits` are added to their types.
opus_spectrum <- function(y, quantity = 4, channel = 3, bits = 0, ends = c(4000, 400), ...) {
  type <- 3 + 4 * channel + 1024 * quantity + bits
  described <- list(DPF = 1L, NPT = length(y), FXV = ends[[1]], LXV = ends[[2]], CSF = 0.5, DXU = "WN")
  list(
    list(type = type + 16, bytes = opus_parameters(utils::modifyList(described, list(...)))),
    list(type = type, bytes = floats(c(2 * y, 99)))
  )
}

opus_bytes <- function(...) {
  blocks <- c(...)
  bodies <- lapply(blocks, `[[`, "bytes")
  offsets <- 24 + 12 * length(blocks) + cumsum(c(0, lengths(bodies)))[seq_along(blocks)]
  directory <- rbind(vapply(blocks, `[[`, numeric(1), "type"), lengths(bodies) / 4, offsets)
  head <- c(as.raw(c(0x0a, 0x0a, 0xfe, 0xfe)), floats(920622, 8), little(c(24, 40, length(blocks)), 4))
  c(head, little(directory, 4), unlist(bodies))
}

# `spectra` is a named list of values. The blocks are listed by key, and within that the last spectrum first.
omnic_bytes <- function(spectra, codes = c(1, 17), ends = c(4000, 400)) {
  header <- function(y) c(raw(4), little(c(length(y), codes), 4), floats(ends))
  titles <- lapply(names(spectra), padded, 260)
  bodies <- c(rev(lapply(spectra, floats)), rev(lapply(spectra, header)), rev(titles), list(raw(8)))
  keys <- c(rep(c(3, 2, 107), each = length(spectra)), 384 + 2)
  offsets <- 304 + 16 * length(keys) + cumsum(c(0, lengths(bodies)))
  entry <- function(i) {
    number <- (length(keys) - 1 - i) %% length(spectra)
    c(little(keys[[i]], 2), little(c(offsets[[i]], length(bodies[[i]])), 4), little(number, 2), raw(4))
  }
  head <- with_fields(padded("Spectral Data File", 304), "294" = little(length(keys), 2))
  c(head, unlist(lapply(seq_along(keys), entry)), unlist(bodies, use.names = FALSE))
}

spc_subfile <- function(values, exponent = 0, points = 0) {
  c(with_fields(raw(32), "1" = little(exponent, 1), "16" = little(points, 4)), values)
}

spc_bytes <- function(body, flags = 0, exponent = -128, points = 3, count = 1, units = c(1, 2)) {
  head <- c(as.raw(c(flags, 0x4b, 0)), little(exponent, 1), little(points, 4), floats(c(4000, 400), 8))
  c(head, little(count, 4), as.raw(units), raw(482), body)
}

perkin_elmer_bytes <- function(y, units = c("cm-1", "%T"), description = "2D constant interval DataSet file") {
  block <- function(id, ...) c(little(id - 65536 * (id > 32767), 2), little(length(c(...)), 4), c(...))
  text <- function(id, text) block(id, little(c(29987, nchar(text)), 2), charToRaw(text))
  data_set <- c(
    block(35711, text(35704, "A")),
    block(35708, little(29974, 2), little(8 * length(y), 4), floats(y, 8)),
    block(35698, little(29981, 2), floats(c(4000, 400), 8)),
    block(35701, little(29995, 2), little(length(y), 4)),
    text(35703, units[[1]]),
    text(35704, units[[2]])
  )
  c(charToRaw("PEPE"), padded(description, 40), block(121, raw(5)), block(120, data_set))
}

# A zstd frame that stores its contents as they are.
zstd_stored <- function(bytes) {
  c(as.raw(c(0x28, 0xb5, 0x2f, 0xfd, 0x20, length(bytes))), little(8 * length(bytes) + 1, 4)[1:3], bytes)
}
