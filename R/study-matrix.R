# A matrix as a study: each row is a sample.

# The `input` of a matrix for training, with only its measurements, their
# `layout`, whether each row `is_curve`, and the `width` that it came with.
measured_input <- function(input, name) {
  x <- measured_columns(input$items, name)
  layout <- column_layout(colnames(x))

  filled <- take_columns(x, filled_columns(x))
  is_curve <- rust_holds_curves(filled, layout)
  if (is_curve && ncol(filled) < ncol(x)) {
    x <- without_empty_columns(x, name)
  }
  if (is_curve && layout == "numbered") {
    message(
      "The columns of `", name, "` have no axis, but run smoothly, ",
      "so they are taken for a spectrum."
    )
  }
  list(
    kind = "matrix",
    items = x,
    layout = layout,
    is_curve = is_curve,
    width = ncol(input$items)
  )
}

filled_columns <- function(x) {
  if (is.null(rust_first_not_finite(x))) return(seq_len(ncol(x)))
  unname(which(colSums(is.finite(x)) > 0))
}

without_empty_columns <- function(x, name) {
  colnames(x) <- column_names(x)
  filled <- filled_columns(x)
  message(
    "These columns of `", name, "` are empty, and are left out: ",
    enumerate(colnames(x)[-filled]), "."
  )
  take_columns(x, filled)
}

# A list of the `records` of its rows and of `x` itself, in which the short gaps
# of curves are bridged.
read_matrix <- function(x, is_curve = FALSE, keeps_flat = FALSE) {
  states <- rust_judge_rows(x)
  is_usable <- states %in% c("usable", if (keeps_flat) "flat")
  problems <- ifelse(is_usable, NA_character_, paste("it is", states))

  if (is_curve && !is.null(rust_first_not_finite(x))) {
    gapped <- which(is.na(problems) & !is.finite(rowSums(x)))
    found <- bridge_gaps(x[gapped, , drop = FALSE])
    x[gapped, ] <- found$x
    problems[gapped] <- found$problems
  }

  names <- names_or_numbers(rownames(x), "sample_", nrow(x))
  signatures <- asplit(rust_row_signatures(x), 2)
  list(records = unname(Map(row_record, names, problems, signatures)), x = x)
}

row_record <- function(name, problem, signature) {
  list(
    name = name,
    meta = list(name = name, fullName = name),
    problem = if (!is.na(problem)) problem,
    signature = as.vector(signature)
  )
}

bridge_gaps <- function(x) {
  found <- rust_bridge_gaps(t(x), as.double(seq_len(ncol(x))))
  is_bridged <- is.na(found$too_long)
  if (any(is_bridged)) {
    message("Short gaps were bridged in ", count_spectra(sum(is_bridged)), ".")
  }

  problems <- paste("it has a long gap at", column_names(x)[found$too_long])
  list(x = t(found$curves), problems = replace(problems, is_bridged, NA))
}

take_columns <- function(x, columns) {
  if (identical(columns, seq_len(ncol(x)))) x else x[, columns, drop = FALSE]
}

take_samples <- function(samples, rows) {
  if (!is.matrix(samples)) return(lapply(samples, `[`, rows))
  is_all <- identical(rows, seq_len(nrow(samples)))
  if (is_all) samples else samples[rows, , drop = FALSE]
}

stack_samples <- function(parts) {
  if (is.matrix(parts[[1]])) do.call(rbind, parts) else do.call(Map, c(c, parts))
}

# At most `count` of the `rows`, evenly spread.
evenly_among <- function(rows, count) {
  rows[round(seq(1, length(rows), length.out = min(count, length(rows))))]
}
