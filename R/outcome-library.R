# A library: its `references`, their spectra in blocks of bytes, and what it has
# learnt from them.

# Raise this, and migrate in open_library(), whenever a stored field changes.
library_format <- 1L

references_per_block <- 1024

# Up to this size a library learns anew whenever it grows. A larger one does so
# once it has grown by this factor.
small_library <- 2000
growth_to_learn <- 1.25

is_library <- function(x) {
  inherits(x, "ferrospec_library")
}

open_library <- function(library, name) {
  if (!is_library(library)) abort_argument(name, "the result of build_library()", library)

  references <- if (is.list(library)) library$references
  check_stored(
    library,
    library_format,
    "it lacks its settings" = library$settings$input %in% input_forms &&
      library$settings$technique %in% techniques,
    "it lacks its references" = all(reference_columns %in% names(references)) &&
      is.factor(references$class) && !anyNA(references$class),
    "it lacks its axis" = is.list(representation(library$fitted$representation)) &&
      (library$settings$input == "matrix" || has_processing(library$fitted)),
    "it lacks its cuts" = is_number(library$cuts$class) && is_number(library$cuts$parent)
  )
  library
}

reference_columns <- c(
  "name", "class", "parent", "group", "own_score", "rival", "rival_score",
  "is_mislabelled", "is_confused", "copy_of"
)

as_rust_library <- function(library) {
  fitted <- library$fitted
  references <- library$references
  parents <- class_parents(references)
  list(
    blocks = fitted$spectra,
    columns = count_features(fitted),
    kinds = list(
      of_row = as.integer(references$class) - 1L,
      parents = as.integer(factor(parents)) - 1L,
      content = fitted$content
    ),
    index = fitted$index,
    cuts = library$cuts
  )
}

count_features <- function(fitted) {
  length(if (fitted$representation == "matrix") fitted$features else fitted$blueprint$bins)
}

# That of each level of the classes.
class_parents <- function(references) {
  references$parent[match(levels(references$class), references$class)]
}

# `table_of(rows)` gives the features of some of so many rows.
pack_blocks <- function(count, table_of) {
  blocks <- in_chunks(seq_len(count), references_per_block, "references")
  unname(lapply(blocks, function(rows) rust_pack_rows(table_of(rows))))
}

reference_values <- function(fitted, row) {
  width <- 4 * count_features(fitted)
  ends <- cumsum(lengths(fitted$spectra) / width)
  block <- findInterval(row - 1, ends) + 1

  before <- (row - 1 - c(0, ends)[[block]]) * width
  rust_unpack(list(fitted$spectra[[block]][before + seq_len(width)]))
}

# `samples` is what list_samples() gave.
new_references <- function(samples, groups = samples$groups) {
  identities <- lapply(samples$identities, `[`, samples$usable)
  parents <- if (is.null(samples$parents)) NA else samples$parents
  data.frame(
    name = identities$name,
    class = check_classes(samples$target, is_training = FALSE),
    parent = as.character(parents),
    group = if (is.factor(groups)) as.character(groups) else groups,
    origins_of(identities)
  )
}

# The references with one parent for each class: that which was given, or else
# the genus in its name.
with_parents <- function(references) {
  given <- unique(references[!is.na(references$parent), c("class", "parent")])
  torn <- given$class[duplicated(given$class)]
  if (length(torn)) {
    abort(
      "`parents` gives ", enumerate(torn[[1]]), " more than one parent: ",
      enumerate(given$parent[given$class == torn[[1]]]), "."
    )
  }

  classes <- levels(references$class)
  parents <- given$parent[match(classes, given$class)]
  guessed <- which(is.na(parents) & !is.na(genus_of(classes)))
  if (length(guessed) && 2 * sum(!is.na(genus_of(classes))) >= length(classes)) {
    parents[guessed] <- genus_of(classes[guessed])
    message(
      "The first word of a label is taken for its parent, as ",
      enumerate(parents[[guessed[[1]]]]), " for ", enumerate(classes[[guessed[[1]]]]), "."
    )
  }
  references$parent <- parents[references$class]
  references
}

# An initial stands for several genera, and is none.
genus_of <- function(labels) {
  pattern <- "^([A-Z][a-z]{2,})[ _][a-z]{2,}.*"
  labels <- as_utf8(labels)
  ifelse(grepl(pattern, labels, perl = TRUE), sub(pattern, "\\1", labels, perl = TRUE), NA)
}

# The library with all that follows from its references, of which the first so
# many are `known` from before.
index_library <- function(library, known = 0) {
  fitted <- library$fitted
  count <- nrow(library$references)
  is_kept <- known > 0 && count > small_library &&
    count <= growth_to_learn * fitted$learnt_from

  first <- rust_first_copies(fitted$signatures) + 1L
  groups <- match(library$references$group, library$references$group)
  groups <- rust_joined_groups(groups - 1L, first - 1L)
  job <- new_job("Checking the references")
  found <- rust_index_library(as_rust_library(library), groups, if (is_kept) fitted$index, known, job)

  library$fitted$index <- found$index
  library$fitted$checks <- if (is_kept) Map(c, fitted$checks, found$checks) else found$checks
  if (!is_kept) library$fitted$learnt_from <- count
  library <- judge_library(library, replace(first, first == seq_len(count), NA))

  warn_of_references(library$references, seq_len(count) > known)
  stamp <- list(format_version = library_format)
  structure(utils::modifyList(library, c(stamp, made_now())), class = "ferrospec_library")
}

judge_library <- function(library, copy_of) {
  checks <- library$fitted$checks
  judged <- rust_judge_library(checks)
  references <- library$references

  references$own_score <- as.double(checks$own)
  references$rival <- from_rust_classes(checks$rival, levels(references$class))
  references$rival_score <- as.double(checks$rival_score)
  references[names(judged$doubts)] <- judged$doubts
  references$copy_of <- copy_of

  library$references <- references
  library$cuts <- judged$cuts
  library$validation <- validate_references(references, judged$cuts$class)
  library
}

validate_references <- function(references, cut) {
  held <- references[!is.na(references$own_score), ]
  best <- pmax(held$own_score, held$rival_score, na.rm = TRUE)
  calls <- data.frame(
    group = held$group,
    truth = held$class,
    class = replace(held$class, best > held$own_score, held$rival[best > held$own_score]),
    probability = best
  )

  figure <- accuracy_figure(calls, 1)
  list(
    accuracy = figure[[1]],
    interval = figure[2:3],
    spectra = nrow(held),
    kept = mean(best >= cut),
    rejected = mean(references$rival_score < cut, na.rm = TRUE),
    confused = confused_pairs(references)
  )
}

# The pairs of classes that were taken for each other, most often first.
confused_pairs <- function(references) {
  confused <- references[references$is_confused, ]
  own <- as.integer(confused$class)
  rival <- as.integer(confused$rival)
  pairs <- data.frame(first = pmin(own, rival), second = pmax(own, rival))

  keys <- paste(pairs$first, pairs$second)
  pairs <- data.frame(
    lapply(pairs[!duplicated(keys), ], function(class) levels(references$class)[class]),
    spectra = tabulate(match(keys, unique(keys)), length(unique(keys)))
  )
  renumber_rows(pairs[order(-pairs$spectra), ])
}

warn_of_references <- function(references, is_new) {
  for (sentence in describe_doubtful(references, is_new)) warn(sentence)
}
