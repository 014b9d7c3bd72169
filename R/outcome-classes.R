# Classes as an outcome: their checks, their folds and their markers.

class_outcome <- function() {
  list(
    noun = "classifier",
    trainer = "train_classifier()",
    class = "ferrospec_classifier",
    target_argument = "labels",
    target_field = "classes",
    called_column = "class",
    kinds = c(names(model_methods), "auto"),
    read = function(annotation, names) annotation,
    check = check_classes,
    is_whole = function(target) is.factor(target) && !anyNA(target),
    strata = function(study, folds) study$target,
    folds = class_folds,
    check_batches = warn_of_confounding,
    contrast = contrast_classes,
    test_markers = test_between_classes,
    calls = class_calls,
    no_verdict = no_class_verdict,
    calibrate = judge_calibration,
    judge = judge_classes,
    judge_batches = judge_class_batches,
    figure = accuracy_figure,
    relative_error = relative_miss_rate,
    doubt = doubt_classes,
    tabulate = tabulate_classes,
    pool = pool_classes,
    words = class_words,
    report_sections = class_report_sections,
    panel_sections = class_panel_sections,
    summarise = summarise_classifier
  )
}

class_words <- c(
  contrast = "Share of the variance between the classes",
  contrasted = paste(
    "the share of a feature's variance that lies between the classes,",
    "whether or not the vote leans on it"
  ),
  significant = "differ between the classes"
)

check_classes <- function(labels, is_training) {
  classes <- as_classes(labels, "labels", if (is_training) 2 else 1)
  warn_of_spellings(classes)
  note_marks_as_classes(classes)
  if (is_training) warn_of_quantities(classes)
  classes
}

# Isolates are numbered too, so whole numbers pass.
warn_of_quantities <- function(classes) {
  numbers <- suppressWarnings(as.numeric(chartr(",", ".", as_utf8(levels(classes)))))
  fractions <- sum(numbers != round(numbers), na.rm = TRUE)
  if (fractions < 6 || 2 * fractions < nlevels(classes)) return(invisible())

  warn(
    "`labels` has ", nlevels(classes), " classes, such as ",
    enumerate(levels(classes), 3), ", which look like measured values. ",
    "To predict a quantity, use train_regression()."
  )
}

warn_of_spellings <- function(classes) {
  sets <- rust_spelt_alike(as_utf8(levels(classes)))
  if (!length(sets)) return(invisible())
  listed <- vapply(utils::head(sets, 5), enumerate, character(1))
  warn(
    "These classes differ only in letter case or blanks, and are kept apart: ",
    paste(listed, collapse = "; "), "."
  )
}

# Only in a file do such marks mean that a sample was not tested. What is passed
# from R is taken as it is, and so is "n.t.", which may be "not typeable".
note_marks_as_classes <- function(classes) {
  texts <- as_utf8(levels(classes))
  may_be <- grepl("^(n[./]? ?[td][.]?|(not |un)tested)$", texts, ignore.case = TRUE)
  marks <- levels(classes)[rust_untested(texts) | may_be]
  if (!length(marks)) return(invisible())
  message(
    enumerate(marks),
    " is taken for a class. If it means \"not tested\", make it NA in a sheet."
  )
}

class_folds <- function(study, folds) {
  sizes <- count_groups(study$target, study$groups)
  if (all(sizes < 2)) {
    abort(
      "No class has two groups, so nothing can be held out to validate the classifier."
    )
  }
  if (any(sizes < 2)) {
    warn(
      "These classes have one group and cannot be validated, ",
      "so their spectra count as errors: ",
      enumerate(names(sizes)[sizes < 2]), "."
    )
  }
  if (!is.null(study$folds)) return(folds)

  smallest <- which(sizes == min(sizes[sizes >= 2]))[[1]]
  if (sizes[[smallest]] >= folds) return(folds)
  message(
    "Using ", sizes[[smallest]], " folds, since ",
    enumerate(names(sizes)[[smallest]]), " has only that many groups."
  )
  sizes[[smallest]]
}

# The batches all but determine the class if knowing them spares this share of
# the errors of guessing.
confounded_from <- 0.8

is_confounded <- function(classes, batch) {
  spared <- rust_confounding(as_rust_strata(classes), as_rust_strata(batch))
  spared >= confounded_from
}

secluded_classes <- function(classes, batch) {
  found <- rust_secluded(as_rust_strata(classes), as_rust_strata(batch))
  levels(classes)[found + 1]
}

confounding_in_words <- paste(
  "The batches all but determine the class, so the two cannot be told apart:",
  "the model may have learnt the batch."
)

warn_of_confounding <- function(study) {
  classes <- study$target
  batch <- study$batches
  secluded <- secluded_classes(classes, batch)
  if (is_confounded(classes, batch)) {
    warn(confounding_in_words)
  } else if (length(secluded)) {
    warn(
      "These classes come almost wholly from batches that hold little else, so ",
      "the model may have learnt the batch: ", enumerate(secluded), "."
    )
  }

  is_lonely <- colSums(table(batch, classes) > 0) == 1
  if (any(is_lonely)) {
    warn(
      "These classes are in one batch alone, so their spectra count as errors when it is left out: ",
      enumerate(levels(classes)[is_lonely]), "."
    )
  }
}

contrast_classes <- function(x, classes, layout, report) {
  rust_differences(x, as_rust_labels(classes), new_job(report))
}

test_between_classes <- function(x, classes, layout, report) {
  tested <- rust_significance(x, as_rust_labels(classes), new_job(report))
  tested$higher_in <- from_rust_classes(tested$higher_in, levels(classes))
  tested
}
