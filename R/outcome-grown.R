# The study of a model that grows: the samples that it has kept, and new ones.
# All are on its axis already, so no file is read again.

earlier_batch <- "earlier"

# `new` is what predict_samples() made of the new spectra.
grown_study <- function(model, new, outcome) {
  fitted <- model$fitted
  old <- first_repeat(model)
  is_new <- rep(c(FALSE, TRUE), c(nrow(old), nrow(new$table)))
  rows <- stack_tables(list(old, new$table[c("name", origin_columns)]))

  signatures <- cbind(fitted$signatures, new$signatures)
  groups <- grown_groups(old$group, new$groups, new$has_groups)
  if (ncol(signatures) == length(groups)) {
    groups <- join_copies(groups, signatures, rows$name)
  }
  old_samples <- take_samples(fitted$known, order(fitted$kept))
  batches <- grown_batches(model$map$batch, is_new)
  target <- outcome$check(c(fitted$target, new$truth), is_training = TRUE)

  # Leaving out new kinds of sample would say nothing of the next batch.
  has_new_strata <- nlevels(target) > nlevels(fitted$target)
  list(
    target = target,
    groups = groups,
    batches = batches,
    kept_batches = c(earlier_batch, if (has_new_strata) utils::tail(levels(batches), 1)),
    is_new = is_new,
    signatures = signatures,
    excluded = stack_tables(list(model$excluded, new$excluded)),
    records = lapply(rows$name, function(name) list(name = name)),
    origins = rows[origin_columns],
    input = model$settings$input,
    samples = stack_samples(list(old_samples, new$samples)),
    earlier = fitted,
    headings = if (model$settings$input != "matrix") fitted$features,
    is_curve = fitted$is_curve,
    width = c(fitted$width, length(fitted$features))[[1]]
  )
}

check_can_grow <- function(model) {
  count <- length(model$fitted$target)
  if (nrow(first_repeat(model)) != count) abort_damaged("its validation is not whole")

  kept <- length(unique(model$fitted$kept))
  if (kept < count) {
    abort(
      "The model has kept only ", plain(kept), " of its ", count_spectra(count),
      ", too few to be trained again. Give the old files together with the new ",
      "ones to ", model_outcome(model)$trainer, "."
    )
  }
}

# Spectra without groups are numbered on from the old ones.
grown_groups <- function(old, new, are_given) {
  if (is.factor(old)) old <- as.character(old)
  if (!are_given) {
    if (is.numeric(old)) return(c(old, max(old) + seq_along(new)))
    numbered <- make.unique(c(unique(old), paste("added", seq_along(new))))
    return(c(old, utils::tail(numbered, length(new))))
  }

  if (!is.numeric(new)) new <- as.character(new)
  groups <- in_one_spelling(c(old, new), "groups")
  shared <- intersect(groups[seq_along(old)], groups[-seq_along(old)])
  if (length(shared)) {
    message(
      "These groups were also in training, and are taken for the same samples: ",
      enumerate(shared, 5), "."
    )
  }
  groups
}

grown_batches <- function(old, is_new) {
  if (nlevels(old) == 0) old <- factor(rep(earlier_batch, sum(!is_new)))
  name <- utils::tail(make.unique(c(levels(old), "added"), " "), 1)
  c(old, factor(rep(name, sum(is_new))))
}

# The fit that the model was trained with. Its settings have drawn their
# remarks before.
method_of <- function(model) {
  settings <- model$settings
  given <- settings[intersect(names(formals(check_fit_method)), names(settings))]
  method <- suppressWarnings(suppressMessages(do.call(check_fit_method, given)))

  method$representation <- model$fitted$representation
  is_matrix <- settings$input == "matrix"
  method$layout <- if (is_matrix) column_layout(model$fitted$features) else "axis"
  method
}

# How the old model did on the `new` spectra, and how the `grown` one does when
# it holds them out.
judge_addition <- function(grown, new, is_new, outcome) {
  held <- grown$validation$predictions
  after <- held[rep_len(is_new, nrow(held)), ]
  before <- after[seq_len(sum(is_new)), ]
  called <- outcome$called_column
  before[[called]][] <- as.vector(new$table[[called]])

  judged <- outcome$figure(after, grown$settings$repeats)
  list(
    before = outcome$figure(before, 1)[[1]],
    after = judged[[1]],
    interval = judged[2:3],
    spectra = sum(is_new),
    groups = length(unique(after$group))
  )
}

# `spell` puts figures into words. `is_gain` tells whether the first of two is
# the better.
describe_addition <- function(added, what, spell, is_gain) {
  if (is.null(added)) return(NULL)

  groups <- if (added$groups < added$spectra) paste(" in", count_of(added$groups, "group"))
  interval <- if (!anyNA(added$interval)) {
    paste0(" (95% interval ", spell(added$interval), ")")
  }
  verdict <- if (!is_gain(added$after, added$before)) {
    "They have brought no gain."
  } else if (!isTRUE(all(is_gain(added$interval, added$before)))) {
    "With so few samples, that gain may be chance."
  }
  c(
    paste0(
      "On the ", count_spectra(added$spectra), groups, " last added, the ", what,
      " was ", spell(added$before), " before, and is ", spell(added$after),
      " with each held out", interval, "."
    ),
    verdict
  )
}
