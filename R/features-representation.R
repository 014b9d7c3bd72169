# A representation turns reduced spectra into a table of features, by one path
# for training rows and new ones. Each is a list of these functions:
#   learn(rows, strata, steps, report):
#     the blueprint: all that is learnt from the training rows together
#   relearn(samples, blueprint, strata, steps, report):
#     the same from samples that an earlier blueprint has made
#   samples(rows, blueprint):
#     the rows as they are compared with each other, and kept in a model
#   table(samples, blueprint):
#     their features, with a row for each
#   features(blueprint, table):
#     what each column is: a place on the axis, or a name
#   coincide(features, others, blueprint):
#     which features are among the others, those of another fold
#   shape(fitted):
#     how many samples and features a stored model has; NULL if damaged
#   describe(fitted):
#     its features in a few words
# `is_continuous` says whether neighbouring features are parts of one peak.

representation <- function(name) {
  switch(name,
    matrix = matrix_representation(),
    peaks = peak_representation(learn_aligned_bins, relearn_aligned_bins),
    narrow_peaks = peak_representation(learn_narrow_bins, relearn_narrow_bins),
    peak_grid = peak_grid_representation(),
    profile = profile_representation(),
    axis = axis_representation()
  )
}

input_forms <- c(
  "matrix", "continuous spectra", "peak lists", "profile spectra"
)

# The name of the one that suits the input. Mass spectra are either binned as
# they are, or go through `picks_peaks`.
choose_representation <- function(input, picks_peaks) {
  switch(input,
    "matrix" = "matrix",
    "continuous spectra" = "axis",
    "peak lists" = if (picks_peaks) "peaks" else "narrow_peaks",
    "profile spectra" = if (picks_peaks) "peaks" else "profile"
  )
}

# Some rows of a study, as a representation takes them: their `records`, their
# part of the matrix `x` if there is one, the `quotients` by which they are
# divided in a split, and the `range` that all curves of the study cover. The
# study of a model that grows has its `samples` instead, and their `blueprint`.
rows_of <- function(study, rows, split) {
  if (!is.null(study$samples)) {
    samples <- take_samples(study$samples, rows)
    return(list(samples = samples, blueprint = study$earlier$blueprint))
  }

  list(
    records = study$records[rows],
    x = if (!is.null(study$x)) take_samples(study$x, rows),
    quotients = if (is.null(study$quotients)) {
      rep(1, length(rows))
    } else {
      study$quotients[rows, split$number]
    },
    range = study$curves$range
  )
}

learn_blueprint <- function(form, rows, ...) {
  if (is.null(rows$samples)) return(form$learn(rows, ...))
  form$relearn(rows$samples, rows$blueprint, ...)
}

# A list of the `samples` and their table `x`.
represent <- function(form, rows, blueprint) {
  samples <- rows$samples
  if (is.null(samples)) samples <- form$samples(rows, blueprint)
  x <- form$table(samples, blueprint)
  check_size(length(x), "a working copy of the features")
  list(samples = samples, x = x)
}

# What the representations share whose samples are the rows of their table, and
# whose features are `blueprint$bins`.
dense_representation <- function(...) {
  shared <- list(
    relearn = function(samples, blueprint, ...) blueprint,
    table = function(samples, blueprint) samples,
    features = function(blueprint, table) blueprint$bins,
    coincide = function(features, others, blueprint) {
      places <- function(values) findInterval(values, blueprint$bins)
      places(features) %in% outer(places(others), -2:2, `+`)
    },
    shape = function(fitted) {
      bins <- fitted$blueprint$bins
      is_axis <- is.double(bins) && all(is.finite(bins)) && !is.unsorted(bins)
      if (is_axis && ncol(fitted$known) == length(bins)) dim(fitted$known)
    },
    is_continuous = TRUE
  )
  utils::modifyList(shared, list(...))
}

describe_bins <- function(bins, noun) {
  ends <- plain(signif(range(bins), 5))
  paste(count_of(length(bins), noun), "from", ends[[1]], "to", ends[[2]])
}

# The features of the samples that a model keeps.
known_table <- function(fitted) {
  representation(fitted$representation)$table(fitted$known, fitted$blueprint)
}
