# What train_classifier() and its predict() method take, and its reduction a chunk at a time.

spectra_per_chunk <- 256

# A list of the `kind` of input and its `items`: a matrix, spectra, or listed files. Archives unpack into `scratch`.
open_input <- function(x, scratch, name, except = character()) {
  if (length(dim(x)) == 2) {
    x <- check_matrix(x, name)
    return(list(kind = "matrix", items = x))
  }
  if (is.character(x)) {
    dir.create(scratch)
    files <- rust_list_files(
      check_paths(x, name),
      except,
      check_path(scratch),
      new_job("Looking for files")
    )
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

# `positions` picks items. `keep` has for each of them the scans that are wanted whole.
input_chunks <- function(input, positions = seq_along(input$items),
                         keep = rep(list(integer()), length(positions)),
                         size = spectra_per_chunk) {
  as_chunk <- function(part) {
    own <- lapply(input[setdiff(names(input), "kind")], `[`, positions[part])
    c(
      own,
      list(kind = input$kind, positions = positions[part], keep = keep[part])
    )
  }
  lapply(in_chunks(seq_along(positions), size, input$kind), as_chunk)
}

# A record for each spectrum: what Rust reduced it to, its `name` and `meta` data, and the `item` and `scan` that it is.
# Its `alias` is its name in a list.
reduce_chunk <- function(chunk, reduction, report) {
  if (chunk$kind == "spectra") {
    batch <- as_batch(chunk$items, "AbstractMassObject")
    are_peaks <- vapply(chunk$items, inherits, logical(1), "MassPeaks")
    units <- unit_names(meta_data(chunk$items))
    reduced <- rust_reduce_spectra(
      batch,
      are_peaks,
      units,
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
    return(Map(label, reduced, chunk$names, chunk$aliases, meta_data(chunk$items), chunk$positions))
  }
  label_file <- function(found, file, item) {
    lapply(seq_along(found), function(scan) {
      meta <- describe_scan(found[[scan]]$scan, file)
      c(
        found[[scan]]$reduced,
        list(name = meta$name, meta = meta, item = item, scan = scan - 1L)
      )
    })
  }
  found <- rust_reduce_files(chunk$items, chunk$keep, reduction, new_job(report))
  unlist(Map(label_file, found, chunk$items, chunk$positions), recursive = FALSE)
}

reduce_input <- function(chunks, reduction, label,
                         keep = function(records, index) records) {
  unlist(map_chunks(chunks, reduce_chunk, reduction, label, keep), recursive = FALSE)
}

# What a spectrum was taken for.
record_form <- function(record) {
  if (record$centroided) {
    "peak lists"
  } else if (is.null(record$curve)) {
    "profile spectra"
  } else {
    "continuous spectra"
  }
}

record_names <- function(records) {
  vapply(records, `[[`, character(1), "name")
}

# A column for each, with its two ends.
record_ranges <- function(records) {
  vapply(records, `[[`, numeric(2), "range")
}

# NA for a spectrum that can be used.
record_problems <- function(records) {
  vapply(
    records,
    function(record) c(record[["problem"]], NA_character_)[[1]],
    character(1)
  )
}

was_read <- function(records) {
  !vapply(records, function(record) isTRUE(record[["is_unread"]]), logical(1))
}

# One part of each record as a batch. A record without landmarks of its own aligns by its peaks.
record_batch <- function(records, part) {
  lists <- lapply(
    records,
    function(record) {
      if (is.null(record[[part]])) record$peaks else record[[part]]
    }
  )
  list(
    mass = lapply(lists, `[[`, "mass"),
    intensity = lapply(lists, `[[`, "intensity")
  )
}
