#' Split a table into training and test patients
#'
#' @param data A table of spectra as [ftir_table()] describes it, or the path of one.
#' @param yvariable The name of the column of classes.
#' @param patients The name of the column of patients, whose rows stay together and have one class. With `NULL` each row
#'   is a patient.
#' @param train_fraction The share of each class's patients that is drawn for training, rounded up.
#' @param seed A number, or `NULL` to follow [set.seed()].
#'
#' @return A list of the data frames `train` and `test`.
#' @family infrared functions
#' @examples
#' parts <- prffect_split(simulate_ftir_spectra(seed = 1)$data, "class", "patient", seed = 1)
#' table(parts$train$class)
#' intersect(parts$train$patient, parts$test$patient)
#' @export
prffect_split <- function(data, yvariable, patients = NULL,
                          train_fraction = 2 / 3, seed = NULL) {
  check_supplied()
  data <- as_ftir_table(data)
  labels <- classes_and_patients(data, yvariable, patients, "yvariable", min_classes = 1)
  share <- check_number(train_fraction, above = 0, max = 1)
  train <- rust_hold_out(as_rust_labels(labels), share, check_seed(seed)) + 1L
  list(train = data[train, , drop = FALSE], test = data[-train, , drop = FALSE])
}

classes_and_patients <- function(table, yvariable, patients, name,
                                 min_classes = 2) {
  classes <- class_column(table, yvariable, name, min_classes)
  if (is.null(patients)) return(classes)
  patient <- class_column(table, patients, "patients")
  first_class <- classes[match(patient, patient)]
  row <- which(classes != first_class)[1]
  if (!is.na(row)) {
    both <- paste(enumerate(first_class[row]), "and", enumerate(classes[row]))
    abort("Patient ", enumerate(patient[row]), " has two classes, ", both, ".")
  }
  in_groups(classes, patient)
}

# Raise this, and migrate older fits in check_prffect(), whenever a stored field changes.
# Format 1 lacks `usual`, which cannot be recovered; see on_training_axis().
prffect_format <- 2L

#' Diagnose from infrared spectra with a random forest
#'
#' Preprocesses the spectra, cross-validates a random forest over the training patients, and tests a forest of all of
#' them on the test set.
#'
#' Each class's patients are dealt evenly over the folds, and the predictions of all folds are pooled. The trees are
#' grown until pure, on bootstrap samples, trying the square root of the number of wavenumbers at each node.
#'
#' @inheritParams prffect_preprocess
#' @inheritParams prffect_split
#' @param train,test Tables of spectra with the same columns of labels, as [ftir_table()] describes them, or their
#'   paths. The test spectra are interpolated onto the wavenumbers of the training spectra, which they must cover.
#' @param yvariables The names of one or more columns of classes. Each gets a forest of its own.
#' @param k The number of folds.
#' @param ntree The number of trees in a forest.
#'
#' @return A list of class `prffect`, which is plain data and has [methods][plot.prffect] to print, predict and plot:
#' * `metrics`: a row for each `yvariable` and `Class`. `pac`, `mcc`, `sens`, `spec`, `ppr` and `npr` are the measures
#'   of [class_metrics()]; those that end in `CV` are cross-validated, and those in `TS` are of the test set.
#' * `importance`: the `MeanDecreaseGini` of each `yvariable` and `wavenumber`.
#' @family infrared functions
#' @examples
#' parts <- prffect_split(simulate_ftir_spectra(seed = 1)$data, "class", "patient", seed = 1)
#' prffect(parts$train, parts$test, "class", "patient", bin_factor = 4, norm_choice = "vector",
#'         bg_choice = "first_derivative", seed = 1)
#' @export
prffect <- function(train, test, yvariables, patients = NULL, k = 5,
                    bin_factor = 1, smooth_choice = 0, smooth_par = 2,
                    norm_choice = 0, bg_choice = 0, bg_par = 0, RBp = 0,
                    min_wavenumber = -Inf, max_wavenumber = Inf, ntree = 500,
                    seed = NULL, legacy = FALSE) {
  check_supplied()
  settings <- lapply(mget(preprocessing_settings()), identity)
  steps <- preprocessing_steps(settings, legacy)
  note_idle_parameters(names(match.call()), settings)

  options <- list(
    folds = check_count(k, min = 2),
    trees = check_trees(ntree),
    seed = check_seed(seed)
  )
  train <- check_frame(as_ftir_table(train), "train")
  test <- check_frame(as_ftir_table(test), "test")
  check_same_columns(train, test, patients)
  yvariables <- names(train)[match_columns(yvariables, train)]

  raw <- spectral_part(train)
  x <- preprocess_spectra(raw, steps)
  usual <- rust_usual_values(raw$values)
  x_test <- on_training_axis(test, raw$axis, usual, "test")
  x_test <- preprocess_spectra(list(axis = raw$axis, values = x_test), steps)
  diagnose <- function(yvariable) {
    labels <- classes_and_patients(train, yvariable, patients, "yvariables")
    truth <- class_column(test, yvariable, "yvariables")
    truth <- factor(truth, union(levels(labels), levels(truth)))
    both <- list(as_rust_labels(labels), as_rust_labels(truth))
    fit <- rust_diagnose(x, x_test, both, options, new_job("Growing forests"))
    fit$classes <- factor(labels)
    fit
  }
  fits <- sapply(yvariables, diagnose, simplify = FALSE)
  stacked <- function(part) do.call(rbind, unname(Map(part, yvariables, fits)))
  importance <- function(yvariable, fit) {
    data.frame(
      yvariable,
      wavenumber = attr(x, "wavenumbers"),
      MeanDecreaseGini = fit$model$rf$importance
    )
  }
  training <- list(k = k, ntree = ntree, seed = options$seed, legacy = legacy)
  fields <- list(
    metrics = stacked(tabulate_metrics),
    importance = stacked(importance),
    models = lapply(fits, `[`, c("model", "classes")),
    spectra = x,
    wavenumbers = raw$axis,
    settings = c(settings, training),
    format_version = prffect_format,
    usual = usual
  )
  structure(fields, class = "prffect")
}

check_same_columns <- function(train, test, patients) {
  labels_of <- function(table) names(table)[is.na(wavenumbers_of(names(table)))]
  in_train <- labels_of(train)
  in_test <- labels_of(test)
  odd <- c(setdiff(in_train, in_test), setdiff(in_test, in_train))
  if (length(odd)) {
    abort(
      "`train` and `test` must have the same columns, and only one of them has ",
      enumerate(odd), "."
    )
  }
  if (is.null(patients)) return(invisible())
  column <- names(train)[[match_column(patients, train)]]
  shared <- intersect(as.character(train[[column]]), as.character(test[[column]]))
  if (length(shared)) {
    warn(
      "These patients are in both `train` and `test`, which flatters the test: ",
      enumerate(shared), "."
    )
  }
}

tabulate_metrics <- function(yvariable, fit) {
  classes <- levels(fit$classes)
  values <- cbind(
    tabulate_diagnostics(fit$validated),
    tabulate_diagnostics(fit$tested[seq_along(classes)])
  )
  measures <- c("pac", "mcc", "sens", "spec", "ppr", "npr")
  colnames(values) <- outer(measures, c("CV", "TS"), paste0)
  data.frame(yvariable, Class = classes, values)
}

# The model of one y-variable.
check_prffect <- function(object, yvariable) {
  has_classes <- function(fit) is.factor(fit$classes)
  check_stored(
    object,
    prffect_format,
    "it lacks its settings or wavenumbers" = is.list(object$settings) &&
      is.numeric(object$wavenumbers),
    "it lacks its mean spectrum" = object$format_version == 1 ||
      is.list(object$usual),
    "it lacks its classes" = are_distinct_names(names(object$models)) &&
      all(vapply(object$models, has_classes, NA))
  )
  object$models[[check_choice(yvariable, names(object$models))]]
}

#' @rdname plot.prffect
#' @export
predict.prffect <- function(object, newdata,
                            yvariable = names(object$models)[1],
                            type = c("class", "prob"), ...) {
  check_supplied()
  warn_dots_unused(...)
  fit <- check_prffect(object, yvariable)
  type <- check_choice(type, c("class", "prob"))
  newdata <- check_ftir_input(newdata, "newdata")
  axis <- object$wavenumbers
  values <- on_training_axis(newdata, axis, object[["usual"]], "newdata")
  steps <- preprocessing_steps(object$settings, object$settings$legacy)
  x <- preprocess_spectra(list(axis = axis, values = values), steps)
  job <- new_job("Predicting")
  verdict <- learner_verdict(fit$model, x, levels(fit$classes), job)
  classes_or_probabilities(verdict, type)
}

#' @export
print.prffect <- function(x, ...) {
  warn_dots_unprinted(...)
  check_prffect(x, names(x$models)[1])
  methods <- vapply(
    names(preprocessing_choices),
    chosen_method,
    character(1),
    settings = x$settings
  )
  points <- count_of(ncol(x$spectra), "point")
  cat_line("Random forests on ", nrow(x$spectra), " spectra of ", points)
  steps <- paste0(c("smoothing", "normalisation", "baseline"), ": ", methods)
  bins <- paste("Bins of", x$settings$bin_factor)
  cat_line(paste(c(bins, steps), collapse = "; "))
  print(round_numbers(x$metrics), row.names = FALSE, ...)
  invisible(x)
}

round_numbers <- function(table) {
  rounded <- function(column) {
    if (is.double(column)) round(column, 3) else column
  }
  list2DF(lapply(table, rounded))
}
