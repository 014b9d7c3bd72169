# Probabilistic quotients. Their reference is learnt from the training spectra,
# so each split has its own.

# The reference is the median of at most this many spectra, so that it fits into
# memory.
typical_sample_size <- 100

# The study with `quotients`, a column for each split, and with the reference of
# the `final` one in its reduction. That takes two more readings: of a sample
# for the references, and then of all.
with_quotients <- function(study, splits, final, input) {
  reduction <- study$reduction
  if (study$input != "profile spectra" || is.null(input)) return(study)
  if (reduction$conditioning$calibration != "PQN") return(study)
  item <- vapply(study$records, `[[`, integer(1), "item")
  scan <- vapply(study$records, `[[`, integer(1), "scan")
  own_rows <- function(records) {
    key_of <- function(record) paste(record$item, record$scan)
    keys <- vapply(records, key_of, character(1))
    records[match(paste(item, scan), keys)]
  }

  priority <- with_seed(splits[[1]]$seed, sample.int(length(item)))
  samples <- lapply(splits, function(split) {
    sort(utils::head(intersect(priority, split$train), typical_sample_size))
  })
  wanted <- unique(unlist(samples))
  keep <- split(scan[wanted], item[wanted])
  chunks <- input_chunks(input, as.integer(names(keep)), unname(keep))
  whole <- own_rows(reduce_input(chunks, reduction, "Finding references"))
  median_of <- function(rows) {
    rust_median_spectrum(record_batch(whole[rows], "conditioned"))
  }
  reduction$typical <- lapply(unname(samples), median_of)

  slim <- function(records, index) {
    lapply(records, `[`, c("item", "scan", "quotients"))
  }
  chunks <- input_chunks(input)
  found <- own_rows(reduce_input(chunks, reduction, "Finding quotients", slim))
  quotients <- lapply(found, `[[`, "quotients")
  if (any(lengths(quotients) != length(splits))) {
    abort("The files of `x` changed while they were being read.")
  }
  study$quotients <- do.call(rbind, quotients)
  study$reduction$typical <- reduction$typical[final]
  study
}
