#' Train and validate a classifier in one call
#'
#' Takes spectra from their files to a classifier, and measures how well it does
#' on samples that it has not seen.
#'
#' Each spectrum is processed once. All that is learnt from more than one
#' spectrum is then learnt anew inside each fold: the references for alignment
#' and PQN, the bins, the selection, the balancing, the tuning and the recipe.
#' The final model repeats it on every spectrum.
#'
#' Files are read a chunk at a time, and only their peaks or bins are kept. If a
#' [future::plan()] is set, the chunks, the folds and the batches go to its
#' workers, with the same result. See `vignette("classifier")`.
#'
#' @section The learner that chooses for itself:
#' `kind = "auto"` has nothing to tune, and is usually the most accurate. It
#' picks no peaks: profile mass spectra are summed in bins that follow the width
#' of their peaks, and peak lists go into bins as narrow as their masses allow.
#' It tries roots, normalisations, derivatives and scalings with linear and
#' Gaussian kernel ridge regression, a shrunken discriminant where classes are
#' small, and boosted trees where they are large. Each is judged on groups that
#' are left out, and the best share a vote. Its probabilities are calibrated,
#' and stay modest with few groups: with 20 simulated groups in two classes,
#' calls of 0.9 or more claimed 4 points too much where seven in ten of all
#' calls were right, and 7 points too little where the classes overlap less.
#' `select` applies to it; `sampling`, `preprocessing` and `peaks` do not.
#'
#' A fold that has hardly a second sample of any class can judge nothing. It
#' takes the one recipe that is safest then, and printing says that the held-out
#' probabilities are not calibrated.
#'
#' Of more than 3,000 spectra the model keeps 1,500 or more, spread over the
#' classes. It learns from all, but `similarity` and the figures of spectra know
#' only those.
#'
#' @section Infrared and Raman spectra:
#' Spectra whose units are those of light are used whole, over the range that
#' all of them cover, and are brought to absorbance on wavenumbers as in
#' [ftir_table()]. One with under 80% of the usual range is set aside, and so is
#' one whose values are of another kind than most, such as a background.
#'
#' @section Tables:
#' In a matrix or data frame, the columns headed by an axis (`900`, `X900`,
#' `X_900`, `900 nm`) are the spectrum. Other columns beside them, such as
#' another laboratory value, are left out and named. With a `technique`, the
#' rows become spectra, and new tables are interpolated onto their axis. Without
#' one, new tables need the same columns.
#'
#' Smooth rows are a curve if their headings rise or fall, and never if they are
#' names. Where headings are missing or only number the columns, neighbours must
#' also vary together, and a message says so. In a curve a gap of up to four
#' missing points is bridged, or ten on a fine axis, and a longer one sets the
#' spectrum aside. In any other table, and where over 15% of the values are
#' missing, `NA` means not detected and counts as 0. Where 0 lies far from the
#' other values, as among logarithms, `"auto"` also tries each column's least
#' value and its mean in place of both `NA` and 0, and printing says which it
#' took.
#'
#' @section What is done against leaks:
#' * A column that numbers the rows, patients or plates, or that repeats the
#'   labels as a code, is left out and named.
#' * Copies of one spectrum are found even under other names, and their groups
#'   are joined. Replicates cannot be found so, and need `groups`.
#' * Groups and batches that differ only in letter case or blanks are one.
#' * A class that comes almost wholly from batches of its own draws a warning.
#'
#' @section Sheets:
#' `labels`, `groups` and `batches` can each be a data frame, or the path of a
#' CSV file or an `.xlsx` workbook, as the laboratory keeps it.
#' `vignette("reading")` has the rules. A message says what was guessed.
#' * The spectra are found in whichever column names them best: by name, sample,
#'   Biotyper ID or UID, spot, file or path. A sample's row labels all its
#'   replicates. A plate map labels by spot.
#' * The labels are in `label_column`; or else in a column such as `label`,
#'   `class`, `species` or `diagnosis`; or else in the first that holds neither
#'   dates nor a running number.
#' * `groups` and `batches` can name columns of the sheet of labels. In a sheet
#'   of their own they are in the column `group` or `batch`, or else in the
#'   second and the third beside the names.
#'
#' Spectra that the sheet lacks, or marks as not tested, are set aside and
#' counted.
#'
#' @param x Paths as [read_spectra()] takes them, of which the MS1 scans are
#'   used; a list of `MassSpectrum` or of `MassPeaks` objects; a numeric matrix
#'   with a row for each sample; or a data frame such as that of [ftir_table()],
#'   whose columns the other arguments can name. Objects of hyperSpec and
#'   OpenSpecy, and a `SummarizedExperiment`, are taken like such a table.
#' @param labels The class of each spectrum: a vector, a function that takes a
#'   spectrum's metadata and returns its class, or a sheet. A vector is matched
#'   by name if its names are those of the spectra in any letter case, and
#'   otherwise by position, in which a file that cannot be read counts as one
#'   spectrum. One string that is no file names a column: of a table that has a
#'   row for each spectrum, or `"sample"`, `"spot"` or `"file"`.
#' @param groups What the spectra are replicates of, such as a patient, a
#'   culture or a spot, given in the same ways. A group stays in one fold, even
#'   if it has several classes, and counts once in every interval and test.
#'   **Without groups, replicates make the accuracy look too good.**
#' @param kind `"auto"`, or a learner of [LogReg()] on the height of the tallest
#'   peak in each bin. `"rf"` is a forest of 500 trees with the usual settings;
#'   the others are tuned.
#' @param select `"none"`, a `MethodSelection` of [SelectionVar()], a
#'   `stat.test` of [SelectionVarStat()], or a list of such a name and its
#'   arguments. If it keeps nothing, its 20 best features are used. All but
#'   `"RFEGlmnet"` and `"sPLSDA"` see the mean of each group's replicates, and
#'   tests see no balancing.
#' @param sampling How classes are balanced: `"no"`, `"up"`, `"down"` or
#'   `"smote"`.
#' @param preprocessing,peaks Lists of arguments for [SignalProcessing()] and
#'   for [PeakDetection()].
#' @param folds,repeats The number of folds, which is lowered if there are too
#'   few groups, and of repeats. `folds` may instead be a vector with each
#'   spectrum's fold, which must not part a group.
#' @param seed A number, or `NULL` to follow [set.seed()].
#' @param technique What the spectra are: `"mass"`, `"infrared"`, `"raman"`,
#'   `"nir"` or `"other"`. All but mass spectra are used whole, on the axis of
#'   the training spectra. Near-infrared spectra on nm stay on nm. `NULL`
#'   follows the units in their metadata, and takes mass spectra if there are
#'   none.
#' @param batches The site, instrument, plate or day of each spectrum, given
#'   like `groups`. Each batch is then also predicted by a model of the others,
#'   less any group that reaches into it. More than ten are left out in ten
#'   sets.
#' @param label_column The heading of the column of labels in a sheet, which may
#'   have one for each antibiotic. Several headings give a
#'   [panel][ferrospec_panel] of models.
#' @param centroided `TRUE` takes every spectrum for a peak list and `FALSE` for
#'   a profile, as in [read_spectra()]. The model reads new spectra in the same
#'   way.
#'
#' @return A list of class `ferrospec_classifier`. It is plain data, to be kept
#' with [saveRDS()]. It holds the training spectra as the model sees them, which
#' for infrared and Raman spectra and for tables is whole, and their names,
#' groups and files: see [anonymise()].
#' * `validation`: the held-out `predictions` and `probabilities`, their
#'   `accuracy`, its 95% `interval`, and their [class_metrics()] as `metrics`.
#'   The interval is the exact binomial one for as many independent samples as
#'   the groups are worth, less a fifth because the folds share their training
#'   samples. Its upper end allows for a class of two groups, which each fold
#'   learns from one. With batches there are also `batch_accuracy`; `batches`,
#'   with the `spectra` and `accuracy` of each `batch`; and `confounded`, which
#'   says whether the batches all but determine the class. The predictions end
#'   with each spectrum's `sample`, `spot` and `file`.
#' * `markers`: each `feature` of the final model, the most important first.
#'   * `importance` is its Gini importance in a forest. With `"auto"` it is the
#'     share of its variance that lies between the classes, and neighbouring
#'     points of a spectrum are listed once, where the classes differ most.
#'   * `stability` is the share of the folds that selected it or, without a
#'     selection, had it among their 20 most important.
#'   * `q_value` is the false discovery rate, over all features, of a test
#'     between the classes on the means of the groups. F tests of the square
#'     roots and of the ranks must agree. Where many values are equal, as for a
#'     peak that is often absent, the Kruskal-Wallis test takes their place,
#'     checked by an exact test if the peak is rare.
#'   * `higher_in` is the class in which it is highest.
#'   * `unit` is `"1/cm"`, for spectra of light whose axis has a unit.
#' * `excluded`: the `name`, `problem`, `sample`, `spot` and `file` of each
#'   spectrum that was set aside.
#' * `settings`, in which `fell_back` says whether the final selection kept
#'   nothing, and `format_version`.
#' * `recipe`: the `view` of the data, the `learner` and the `weight` of each
#'   part of the final model.
#' * `package_version` and `date`: by which ferrospec it was trained, and when.
#' @seealso [predict.ferrospec_classifier()], [assess_classifier()],
#'   [plot.ferrospec_classifier()], [set_thresholds()], [add_spectra()] and
#'   [write_report()].
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' model <- train_classifier(simulated$spectra, simulated$labels, kind = "auto", seed = 1)
#' model
#' head(model$markers)
#' @export
train_classifier <- function(x, labels, groups = NULL, kind = "rf",
                             select = "none", sampling = "no",
                             preprocessing = list(), peaks = list(), folds = 5,
                             repeats = 1, seed = NULL, technique = NULL,
                             batches = NULL, label_column = NULL,
                             centroided = NA) {
  check_supplied()
  is_kind_given <- !missing(kind)
  outcome <- class_outcome()
  if (!is.null(technique)) technique <- check_choice(technique, techniques)
  kind <- check_choice(kind, outcome$kinds)
  method <- check_fit_method(kind, select, sampling, preprocessing, peaks)
  resampling <- check_resampling(folds, repeats, seed)

  annotations <- open_annotations(
    labels = labels,
    groups = groups,
    batches = batches,
    column = label_column,
    table = x
  )
  reading <- list(
    technique = technique,
    centroided = centroided,
    steps = c(names(preprocessing), names(peaks))
  )
  settings <- list(
    select = select,
    sampling = method$sampling,
    preprocessing = preprocessing,
    peaks = peaks
  )
  trained <- train_model(x, annotations, method, reading, resampling, outcome, settings)

  if (!is_kind_given) {
    message("This is a forest. `kind = \"auto\"` is usually more accurate.")
  }
  trained
}

#' @export
print.ferrospec_classifier <- function(x, ...) {
  warn_dots_unused(...)
  model <- open_model(x, "x", class_outcome())
  lines <- c(
    describe_performance(model),
    describe_starved(model$validation$predictions),
    describe_uncalibrated(model),
    describe_class_addition(model),
    describe_batches(model),
    describe_study(model, describe_classes(model$fitted$target)),
    describe_learner(model),
    describe_origin(model)
  )
  writeLines(lines)
  invisible(x)
}
