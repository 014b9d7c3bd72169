# What the one-call functions take as spectra, and its reduction a chunk at a
# time.

spectra_per_chunk <- 256

# A list of the `kind` of input and its `items`: a matrix, spectra, or listed
# files. Archives unpack into `scratch`.
open_input <- function(x, scratch, name, except = character()) {
  if (length(dim(x)) == 2) {
    x <- check_matrix(x, name)
    return(list(kind = "matrix", items = x))
  }
  if (is.character(x)) {
    dir.create(scratch)
    paths <- check_paths(x, name)
    job <- new_job("Looking for files")
    files <- rust_list_files(paths, except, check_path(scratch), job)
    return(list(kind = "files", items = files))
  }
  if (isS4(x)) x <- list(x)
  if (!is.list(x)) {
    abort_argument(name, "a list of spectra, paths, or a numeric matrix", x)
  }
  as_batch(x, "AbstractMassObject", name)
  aliases <- names_or_numbers(names(x), "spectrum_", length(x))
  list(
    kind = "spectra",
    items = x,
    names = spectrum_names(x, aliases),
    aliases = aliases
  )
}

# `positions` picks items. `keep` has for each of them the scans that are wanted
# whole.
input_chunks <- function(input, positions = seq_along(input$items),
                         keep = rep(list(integer()), length(positions)),
                         size = spectra_per_chunk) {
  as_chunk <- function(part) {
    own <- lapply(input[setdiff(names(input), "kind")], `[`, positions[part])
    about <- list(
      kind = input$kind,
      positions = positions[part],
      keep = keep[part]
    )
    c(own, about)
  }
  lapply(in_chunks(seq_along(positions), size, input$kind), as_chunk)
}

# A record for each spectrum: what Rust reduced it to, its `name` and `meta`
# data, and the `item` and `scan` that it is. Its `alias` is its name in a list.
reduce_chunk <- function(chunk, reduction, report) {
  if (chunk$kind == "spectra") {
    reduce_spectra(chunk, reduction, report)
  } else {
    reduce_files(chunk, reduction, report)
  }
}

reduce_spectra <- function(chunk, reduction, report) {
  batch <- as_batch(chunk$items, "AbstractMassObject")
  are_peaks <- vapply(chunk$items, inherits, logical(1), "MassPeaks")
  metas <- meta_data(chunk$items)
  reduced <- rust_reduce_spectra(
    batch,
    are_peaks,
    unit_names(metas),
    lengths(chunk$keep) > 0,
    reduction,
    new_job(report)
  )
  label <- function(one, name, alias, meta, item) {
    c(
      one,
      list(name = name, alias = alias, meta = meta, item = item, scan = 0L)
    )
  }
  Map(label, reduced, chunk$names, chunk$aliases, metas, chunk$positions)
}

reduce_files <- function(chunk, reduction, report) {
  label_file <- function(found, file, item) {
    lapply(seq_along(found), function(scan) {
      meta <- describe_scan(found[[scan]]$scan, file)
      about <- list(
        name = meta$name,
        meta = meta,
        item = item,
        scan = scan - 1L
      )
      c(found[[scan]]$reduced, about)
    })
  }
  job <- new_job(report)
  found <- rust_reduce_files(chunk$items, chunk$keep, reduction, job)
  by_file <- Map(label_file, found, chunk$items, chunk$positions)
  unlist(by_file, recursive = FALSE)
}

reduce_input <- function(chunks, reduction, label,
                         keep = function(records, index) records) {
  by_chunk <- map_chunks(chunks, reduce_chunk, reduction, label, keep)
  unlist(by_chunk, recursive = FALSE)
}
