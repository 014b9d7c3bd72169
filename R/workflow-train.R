# Raise this, and migrate older models in check_classifier(), whenever a stored field changes.
classifier_format <- 1L

#' Train and validate a classifier in one call
#'
#' Takes spectra from their files to a classifier, and measures how well it does on samples that it has not seen.
#'
#' Each spectrum is processed and reduced to its peaks once. All that is learnt from more than one spectrum is then
#' learnt anew inside each fold: the references for alignment and PQN, the bins, the selection, the balancing and the
#' tuning. The final model repeats it on every spectrum. A feature is the height of the tallest peak in a bin.
#'
#' Files are read a chunk at a time, and only their peaks are kept. If a [future::plan()] is set, the chunks and the
#' folds go to its workers, with the same result. See `vignette("classifier")`.
#'
#' @section Sheets:
#' `labels` and `groups` can each be a data frame, or the path of a CSV file, with a row for each spectrum.
#' * Spectra are named in the column `name` or `file`, or else in the first: by their name, their file's name, or that
#'   with its folder.
#' * The labels are in the column `label`, `class` or `species`, or else in the next one.
#' * The groups are in the column `group`, or else in the one after that. `groups` can also be the name of a column of
#'   the sheet of labels.
#'
#' A warning lists the names that have no match, on both sides. Spectra that the sheet lacks are set aside.
#'
#' @param x Paths as [read_spectra()] takes them, of which the MS1 scans are used; a list of `MassSpectrum` or of
#'   `MassPeaks` objects; or a numeric matrix with a row for each sample, in which `NA` counts as 0.
#' @param labels The class of each spectrum: a vector, a function that takes a spectrum's metadata and returns its
#'   class, or a sheet. A file that cannot be read counts as one spectrum.
#' @param groups What the spectra are replicates of, such as a patient, a culture or a spot, given in the same ways. A
#'   group has one class and stays in one fold. **Without groups, replicates make the accuracy look too good.**
#' @param kind A learner of [LogReg()]. `"rf"` is a forest of 500 trees with the usual settings; the others are tuned.
#' @param select `"none"`, a `MethodSelection` of [SelectionVar()], a `stat.test` of [SelectionVarStat()], or a list of
#'   such a name and its arguments. If it keeps nothing, its 20 best features are used.
#' @param sampling How classes are balanced: `"no"`, `"up"`, `"down"` or `"smote"`.
#' @param preprocessing,peaks Lists of arguments for [SignalProcessing()] and for [PeakDetection()].
#' @param folds,repeats The number of folds, which is lowered if a class has fewer groups, and of repeats.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of class `ferrospec_classifier`. It is plain data without raw spectra, to be kept with [saveRDS()].
#' * `validation`: the held-out `predictions`, their `accuracy`, its 95% `interval`, and their [class_metrics()] as
#'   `metrics`. The interval comes from resampling the groups, and is at least as wide as the exact binomial one.
#' * `markers`: each `feature` of the final model, its Gini `importance` in a forest, and its `stability`, the share of
#'   the folds that chose it.
#' * `excluded`: the `name` and the `problem` of each spectrum that was set aside.
#' * `settings`, in which `fell_back` says whether the final selection kept nothing, and `format_version`.
#' @seealso [predict.ferrospec_classifier()], [plot.ferrospec_classifier()] and [write_report()].
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 8, seed = 1)
#' model <- train_classifier(simulated$spectra, simulated$labels, seed = 1)
#' model
#' head(model$markers)
#' @export
train_classifier <- function(x, labels, groups = NULL, kind = "rf", select = "none", sampling = "no",
                             preprocessing = list(), peaks = list(), folds = 5, repeats = 1, seed = NULL) {
  check_supplied()
  shared <- list(
    kind = check_choice(kind, names(model_methods)), selector = check_selector(select),
    sampling = check_choice(sampling, sampling_methods), steps = peak_steps(preprocessing, peaks)
  )
  check_count(folds, min = 2)
  repeats <- check_count(repeats, max = 1000)
  seed <- check_seed(seed)
  annotations <- open_annotations(labels, groups)
  scratch <- tempfile("unpacked")
  on.exit(unlink(scratch, recursive = TRUE))
  input <- open_input(
    x, scratch, "x", except = Filter(file.exists, as.character(Filter(is_sheet_path, list(labels, groups))))
  )

  reduction <- shared$steps$reduction
  study <- with_distinct_warnings(load_study(input, annotations, reduction))
  warn_idle_steps(study$input, preprocessing, peaks)
  folds <- usable_folds(study, folds)
  fits <- plan_fits(study, folds, repeats, seed)
  if (study$input == "profile spectra" && reduction$conditioning$calibration == "PQN") {
    fits <- with_distinct_warnings(add_quotients(fits, study, input, reduction))
    reduction$typical <- fits[[length(fits)]]$typical
  }
  results <- with_distinct_warnings(
    map_chunks(fits, run_fit, c(shared, list(study = study)), "Training and validating")
  )

  settings <- list(
    input = study$input, kind = shared$kind, select = select, sampling = shared$sampling, preprocessing = preprocessing,
    peaks = peaks, folds = folds, repeats = repeats, seed = seed, fell_back = results[[length(results)]]$fell_back
  )
  new_classifier(study, fits, results, reduction, settings)
}

new_classifier <- function(study, fits, results, reduction, settings) {
  final <- results[[length(results)]]
  folds <- utils::head(results, -1)
  fell_back <- vapply(results, `[[`, logical(1), "fell_back")
  if (any(fell_back)) {
    message(
      "The selection kept nothing in ", sum(fell_back), " of ", length(results), " fits, which used its best features."
    )
  }
  validation <- validation_of(study, utils::head(fits, -1), folds, settings)
  fitted <- c(final$fitted, list(threshold = validation$threshold, features = colnames(final$fitted$known)))
  if (is.null(study$x)) {
    ranges <- vapply(study$records, `[[`, numeric(2), "range")
    fitted$range <- c(stats::median(ranges[1, ]), stats::median(ranges[2, ]))
    if (study$input == "profile spectra") reduction$window <- range(ranges)
    fitted$reduction <- reduction
  }
  structure(
    list(
      validation = validation, markers = tabulate_markers(final, folds), excluded = study$excluded, settings = settings,
      fitted = fitted, map = final$map, format_version = classifier_format
    ),
    class = "ferrospec_classifier"
  )
}

validation_of <- function(study, fits, folds, settings) {
  held_out <- lapply(unname(fits), `[[`, "test")
  index <- rep(seq_along(fits), lengths(held_out)) - 1L
  repeat_id <- as.integer(index %/% settings$folds + 1)
  in_order <- order(repeat_id, unlist(held_out))
  rows <- unlist(held_out)[in_order]
  stacked <- function(part) unlist(lapply(folds, `[[`, part))[in_order]
  scores <- do.call(rbind, lapply(folds, `[[`, "scores"))[in_order, , drop = FALSE]
  colnames(scores) <- levels(study$classes)
  predictions <- data.frame(
    name = record_names(study$records)[rows], group = study$groups[rows], repeat_id = repeat_id[in_order],
    fold = as.integer(index[in_order] %% settings$folds + 1), truth = study$classes[rows],
    class = from_rust_classes(stacked("class"), levels(study$classes)),
    probability = scores[cbind(seq_along(rows), stacked("class") + 1L)]
  )
  is_right <- predictions$class == predictions$truth
  by_group <- rowsum(cbind(is_right, 1), match(predictions$group, predictions$group)) / settings$repeats
  # A class of one group is unknown to the fold that holds it out, so it tells nothing of known spectra.
  is_known <- table(study$classes[!duplicated(study$groups)])[predictions$truth] > 1
  list(
    predictions = predictions,
    accuracy = mean(is_right),
    interval = rust_accuracy_interval(by_group[, 1], by_group[, 2], settings$seed),
    metrics = class_metrics(predictions$truth, predictions$class),
    probabilities = scores,
    threshold = stats::quantile(stacked("similarity")[is_known], 0.05, names = FALSE)
  )
}

# Each fold has bins of its own, so a mass counts as chosen if one within the tolerance was.
tabulate_markers <- function(final, folds) {
  was_chosen <- function(fold) {
    if (is.character(final$chosen)) return(final$chosen %in% fold$chosen)
    rust_within_reach(log(final$chosen), log(fold$chosen), final$fitted$library$tolerance)
  }
  markers <- list(
    feature = final$chosen, importance = final$importance,
    stability = Reduce(`+`, lapply(folds, was_chosen)) / length(folds)
  )
  list2DF(lapply(markers, `[`, order(-markers$importance)))
}
