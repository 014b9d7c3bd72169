# A representation turns reduced spectra into a table of features. Each is a list of these functions:
#   learn(rows, classes, steps, report)  the `library`: all that is learnt from the training rows together
#   samples(rows, library)               the rows as they are compared with each other, and kept in a model
#   table(samples, library)              their features, with a row for each
#   features(library, table)             what each column is: a place on the axis, or a name
#   coincide(features, others, library)  which features are among the others, those of another fold in their order
#   shape(fitted)                        how many samples and features a stored model has, or NULL if they are damaged
#   describe(fitted)                     its features in a few words
# `is_continuous` says whether neighbouring features are parts of one peak. `rows` is what rows_of() returns.

representation <- function(name) {
  switch(name,
    matrix = matrix_representation(),
    peaks = peak_representation(learn_aligned_bins),
    narrow_peaks = peak_representation(learn_narrow_bins),
    profile = profile_representation(),
    axis = axis_representation()
  )
}

input_forms <- c(
  "matrix", "continuous spectra", "peak lists", "profile spectra"
)

# The name of the one that suits the input and the learner.
choose_representation <- function(input, kind) {
  switch(input,
    "matrix" = "matrix",
    "continuous spectra" = "axis",
    "peak lists" = if (kind == "auto") "narrow_peaks" else "peaks",
    "profile spectra" = if (kind == "auto") "profile" else "peaks"
  )
}

# A list of the `samples` and their table `x`.
represent <- function(form, rows, library) {
  samples <- form$samples(rows, library)
  list(samples = samples, x = form$table(samples, library))
}

take_samples <- function(samples, rows) {
  if (!is.matrix(samples)) return(lapply(samples, `[`, rows))
  is_all <- identical(rows, seq_len(nrow(samples)))
  if (is_all) samples else samples[rows, , drop = FALSE]
}

take_columns <- function(x, columns) {
  if (identical(columns, seq_len(ncol(x)))) x else x[, columns, drop = FALSE]
}

# What the representations share whose samples are the rows of their table, and whose features are `library$bins`.
dense_representation <- function(...) {
  shared <- list(
    table = function(samples, library) samples,
    features = function(library, table) library$bins,
    coincide = function(features, others, library) {
      places <- function(values) findInterval(values, library$bins)
      places(features) %in% outer(places(others), -2:2, `+`)
    },
    shape = function(fitted) {
      bins <- fitted$library$bins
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
