# What the fits said of the rows that they held out.

# The `rows` of the study that the splits of one `role` held out, repeat by
# repeat and in its order, with their `fold`, their `repeat_id` and one
# `verdict` on all.
held_out <- function(splits, fits, role) {
  is_wanted <- split_roles(splits) == role
  splits <- unname(splits[is_wanted])
  if (!length(splits)) return(NULL)

  tests <- lapply(splits, `[[`, "test")
  repeat_id <- rep(numbers_in(splits, "repeat_id"), lengths(tests))
  fold <- rep(numbers_in(splits, "fold"), lengths(tests))
  in_order <- order(repeat_id, unlist(tests))

  verdicts <- lapply(fits[is_wanted], `[[`, "verdict")
  list(
    rows = unlist(tests)[in_order],
    repeat_id = repeat_id[in_order],
    fold = fold[in_order],
    verdict = take_rows(do.call(Map, c(stack_rows, verdicts)), in_order)
  )
}

numbers_in <- function(splits, name) {
  vapply(splits, `[[`, integer(1), name)
}

stack_rows <- function(...) {
  if (is.matrix(..1)) rbind(...) else c(...)
}

# Of a list of vectors and matrices.
take_rows <- function(parts, rows) {
  lapply(parts, function(part) {
    if (is.matrix(part)) part[rows, , drop = FALSE] else part[rows]
  })
}

# Below this typicality a spectrum is not in the library.
least_typicality <- 0.05

# A stratum is rare below this share of the largest.
rare_share <- 1 / 3

# How like their strata the `held` rows were: the `typical` measures, the
# `sizes` of the strata, and the `threshold` of similarity. A stratum of one
# group is unknown to the fold that holds it out, so it tells nothing of known
# spectra.
learn_typical <- function(study, held) {
  strata <- peer_strata(study$target)
  is_known <- count_groups(strata, study$groups)[strata[held$rows]] > 1
  verdict <- take_rows(held$verdict, is_known)

  groups <- study$groups[held$rows[is_known]]

  # A rare stratum is seldom the best score, even of its own rows.
  sizes <- tabulate(strata)
  is_rare <- sizes < rare_share * max(sizes)
  own <- as.integer(strata[held$rows[is_known]])
  judged_in <- ifelse(is_rare[own], own - 1L, verdict$best)

  given <- given_strata(judged_in, strata, match(groups, groups) - 1L)
  list(
    sizes = ifelse(is_rare, sizes, max(sizes)),
    typical = rust_learn_typical(verdict$likeness, given),
    threshold = rust_quantile(verdict$similarity, least_typicality)
  )
}

typicality_of <- function(verdict, fitted) {
  if (is.null(fitted$typical)) return(rep(NA_real_, length(verdict$best)))

  # Formats 1 and 2 judged a row in the stratum of its best score.
  likeliest <- if (is.null(fitted$sizes)) {
    verdict$best
  } else {
    rust_likeliest_strata(verdict$scores, fitted$sizes)
  }
  given <- given_strata(likeliest, peer_strata(fitted$target))
  rust_typicality(fitted$typical, verdict$likeness, given)
}

# The strata in which rows were placed, as Rust takes them.
given_strata <- function(best, strata, groups = NULL) {
  list(of_row = best, count = nlevels(strata), groups = groups)
}
