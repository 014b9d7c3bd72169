#' Run an input file of PRFFECT
#'
#' Runs [prffect()] with the settings in an input file of the original program, and writes that program's output files.
#'
#' The input file is parsed, never run. It may assign constants, earlier variables, arithmetic, and calls of `c()`,
#' `paste()`, `paste0()` and `file.path()` to these variables:
#' * `infile_tr`, `infile_te`: the training and the test table. Relative paths start from the input file's folder.
#' * `yvariables`, `patients`, `k`, and `bin_factor` to `max_wavenumber`: as for [prffect()], with the same defaults.
#' * `spectra`, `average_spectra`, `imp_and_all_spectra`, `avg_and_gini`: whether to draw that figure; `TRUE` if absent.
#' * `se_and_ci`, `se_and_ci2`: these have no effect, here as in the original.
#'
#' For each y-variable it writes the metrics as text and HTML, the importances as text and PDF, the other figures, and
#' the result as `fit` in an `.RData` file. It also lists the patients of each set, and the seed that repeats the run.
#' Files of the same names are replaced. The figures are 16 by 8 inches, with text that can be read at the width of a
#' printed page.
#'
#' @inheritParams prffect
#' @param config The path of the input file.
#' @param output_dir The folder for the output, which is created if need be.
#' @param legacy As for [prffect_preprocess()], but `TRUE` by default, because input files were tuned on the original.
#'
#' @return The result of [prffect()], invisibly.
#' @family infrared functions
#' @examples
#' folder <- tempfile()
#' dir.create(folder)
#' parts <- prffect_split(simulate_ftir_spectra(6, points = 100, seed = 1)$data, "class", "patient",
#'                        seed = 1)
#' for (part in names(parts)) write.table(parts[[part]], file.path(folder, part), sep = ";",
#'                                        row.names = FALSE)
#' writeLines(c('infile_tr <- "train"; infile_te <- "test"',
#'              'yvariables <- "class"; patients <- "patient"',
#'              "norm_choice <- 2", "spectra <- imp_and_all_spectra <- FALSE"),
#'              file.path(folder, "input.R"))
#'
#' prffect_run(file.path(folder, "input.R"), file.path(folder, "results"), seed = 1)
#' dir(file.path(folder, "results"))
#' @export
prffect_run <- function(config = "user_defined_input.R", output_dir = ".",
                        seed = NULL, legacy = TRUE) {
  output_dir <- check_path(output_dir)
  given <- read_settings_file(check_path(config))
  arguments <- c("yvariables", "patients", "k", preprocessing_settings())
  figures <- c(
    "spectra", "average_spectra", "imp_and_all_spectra", "avg_and_gini"
  )
  known <- c("infile_tr", "infile_te", "se_and_ci", "se_and_ci2")
  unknown <- setdiff(names(given), c(known, arguments, figures, attr(given, "used")))
  warn_unused(unknown, "the input file has no such setting")
  absent <- setdiff(c("infile_tr", "infile_te", "yvariables"), names(given))
  if (length(absent)) abort("The input file must set ", enumerate(absent), ".")
  is_wanted <- function(name) {
    is.null(given[[name]]) || check_flag(given[[name]], name)
  }
  figures <- Filter(is_wanted, figures)

  read <- function(name) {
    path <- check_path(given[[name]], name)
    is_absolute <- grepl("^([A-Za-z]:)?[/\\\\]", path)
    if (!is_absolute) path <- file.path(dirname(check_path(config)), path)
    as_ftir_table(path, name)
  }
  tables <- list(train = read("infile_tr"), test = read("infile_te"))
  settings <- given[intersect(arguments, names(given))]
  fit <- do.call(prffect, c(tables, settings, list(seed = seed, legacy = legacy)))

  patients_of <- function(table) {
    column <- given[["patients"]]
    if (is.null(column)) seq_len(nrow(table)) else unique(table[[column]])
  }
  patients <- lapply(tables, patients_of)
  writers <- c(
    do.call(c, lapply(names(fit$models), result_writers, fit, figures)),
    train_patients.txt = table_writer(patients$train),
    test_patients.txt = table_writer(patients$test),
    seed.txt = table_writer(fit$settings$seed)
  )
  if (anyDuplicated(tolower(names(writers)))) {
    abort("Two of the `yvariables` would write to the same files. Rename one.")
  }
  write_files(file.path(output_dir, names(writers)), writers)
  invisible(fit)
}

table_writer <- function(table) {
  force(table)
  function(path) utils::write.table(table, path)
}

# The page is 16 inches wide, and is read at less than half of that on paper or on a screen.
figure_writer <- function(figure) {
  for (layer in figure$layers) {
    layer$aes_params$linewidth <- 2 * layer$aes_params$linewidth
  }
  enlarged <- figure +
    ggplot2::theme_bw(base_size = 26) +
    ggplot2::theme(legend.key.size = ggplot2::unit(30, "pt"))
  plot_writer(enlarged, grDevices::pdf, width = 16, height = 8)
}

# The files of one y-variable, by name.
result_writers <- function(yvariable, fit, figures) {
  own <- paste0(gsub("[^[:alnum:]._-]", ".", yvariable), "_")
  gini <- paste0(own, "random_forest_importance_MeanDecreaseGini")
  spelt <- paste0(if (length(fit$models) > 1) own, spell_settings(fit$settings))
  metrics <- fit$metrics[fit$metrics$yvariable == yvariable, -1]
  metrics <- lapply(round_numbers(metrics), number_names)
  metrics <- list2DF(lapply(metrics, paste))
  is_own <- fit$importance$yvariable == yvariable
  importance <- fit$importance$MeanDecreaseGini[is_own]
  names(importance) <- colnames(fit$spectra)
  figure <- function(...) figure_writer(plot(fit, yvariable = yvariable, ...))
  optional <- list(
    spectra = list(paste0(own, "spectra_only.pdf"), figure("spectra")),
    average_spectra = list(paste0(spelt, "_mean_spectra.pdf"), figure("means")),
    imp_and_all_spectra = list(
      paste0(gini, "_and_all_spectra_colour-coded.pdf"),
      figure(over = "spectra")
    ),
    avg_and_gini = list(
      paste0(spelt, "_avg_and_gini.pdf"),
      figure(over = "means")
    )
  )
  always <- list(
    list(paste0(own, "results_ALL.txt"), table_writer(metrics)),
    list(paste0(own, "results_ALL.html"), text_writer(html_table(metrics))),
    list(paste0(own, "rf.RData"), function(path) save(fit, file = path)),
    list(paste0(gini, ".txt"), table_writer(sort(importance))),
    list(paste0(gini, ".pdf"), figure(over = "none"))
  )
  files <- c(optional[figures], always)
  stats::setNames(lapply(files, `[[`, 2), vapply(files, `[[`, character(1), 1))
}

spell_settings <- function(settings) {
  number <- function(name) {
    match(chosen_method(settings, name), preprocessing_choices[[name]]) - 1
  }
  spelt <- paste0(
    "bf", settings$bin_factor, "_pcnr0_smooth", number("smooth_choice"),
    "_smoothpar", settings$smooth_par[1], "_norm", number("norm_choice"),
    "_baseline", number("bg_choice"), "_basepar", settings$bg_par[1]
  )
  gsub("[^[:alnum:]._-]", ".", spelt)
}
