# New spectra against a library.

about_library <- function(library, name) {
  list(
    fitted = library$fitted[setdiff(names(library$fitted), library_bulk)],
    input = library$settings$input,
    features = library$fitted$features,
    technique = library$settings$technique,
    sets_empty_aside = TRUE,
    name = name
  )
}

# What the workers that read spectra do not need.
library_bulk <- c("spectra", "index", "checks", "signatures")

# A list of the `queries`, a row for each spectrum or group with its `name`, its
# `problem` and its origins, and of the `hits` of those without a problem. Only
# replicates need be held at once.
search_spectra <- function(library, x, name, top, groups = NULL) {
  shared <- about_library(library, name)
  annotations <- open_annotations(groups = groups)
  given <- take_table_apart(x, annotations, name, expected = shared)
  stored <- as_rust_library(library)

  search_part <- function(part, index) {
    if (is.null(groups)) part$table <- find_hits(stored, part$table, top)
    part
  }
  found <- tabulate_new(given$x, shared, sheet_paths(annotations), search_part)
  queries <- data.frame(
    name = record_names(found$records),
    problem = record_problems(found$records),
    origins_of(identify_records(found$records))
  )
  if (is.null(groups)) return(list(queries = queries, hits = found$table))

  groups <- groups_of_new(given$annotations, found$records)
  group <- factor(groups, unique(groups))
  usable <- as.integer(group)[is.na(queries$problem)] - 1L
  list(queries = pool_queries(queries, group), hits = find_hits(stored, found$table, top, usable))
}

# A row for each hit, query after query. NULL without a `table`.
find_hits <- function(stored, table, top, groups = NULL) {
  if (is.null(table)) return(NULL)

  found <- rust_search_library(stored, table, groups, top, new_job("Searching"))
  each <- length(found$hits$score) / length(found$is_parent_sure)
  data.frame(
    rank = seq_len(each),
    class = found$hits$class + 1L,
    score = found$hits$score,
    reference = found$hits$reference + 1L,
    is_parent_sure = rep(found$is_parent_sure, each = each)
  )
}

pool_queries <- function(queries, group) {
  spectra <- tabulate(group[is.na(queries$problem)], nlevels(group))
  data.frame(
    name = levels(group),
    problem = replace(queries$problem[!duplicated(group)], spectra > 0, NA),
    spectra = spectra,
    lapply(queries[origin_columns], shared_within, group)
  )
}

no_hits <- data.frame(
  rank = integer(),
  class = integer(),
  score = numeric(),
  reference = integer(),
  is_parent_sure = logical()
)

# The hits with the names of their classes and references.
name_hits <- function(hits, references) {
  if (is.null(hits)) hits <- no_hits
  hits$class <- from_rust_classes(hits$class - 1L, levels(references$class))
  hits$parent <- references$parent[hits$reference]
  hits$reference <- references$name[hits$reference]
  hits
}

tabulate_matches <- function(found, library) {
  queries <- found$queries
  hits <- name_hits(found$hits, library$references)
  row <- match(seq_len(nrow(queries)), which(is.na(queries$problem)))
  best <- hits[hits$rank == 1, ][row, ]
  second <- hits[hits$rank == 2, ][row, ]

  data.frame(
    queries["name"],
    best[c("class", "score")],
    in_library = best$score >= library$cuts$class,
    best["reference"],
    runner_up = second$class,
    parent = replace(best$parent, !best$is_parent_sure %in% TRUE, NA),
    queries["problem"],
    margin = best$score - second$score,
    queries[setdiff(names(queries), c("name", "problem"))],
    row.names = NULL
  )
}
