#' @section Options:
#' * `ferrospec.threads`: the threads of every function that has no argument for them, or is not given it. The
#'   default is all available cores, and at most 2 under `R CMD check`. Results never depend on it.
#' * `ferrospec.memory_limit`: the size in bytes above which one result or working table is refused. The default is
#'   half the memory that R may use: the machine's, or less in a container, a control group or a Slurm job. Under
#'   `ulimit -v` it is at most a quarter of what is left.
#' * The options of [cli::cli_progress_bar()] govern the progress bars, which appear after two seconds.
#' * `OutDec` changes no result: numbers in the names of columns and in files of data have a decimal point.
#'
#' @section Errors and warnings:
#' Errors have the class `ferrospec_error`, and one of `ferrospec_error_input`, `ferrospec_error_size`,
#' `ferrospec_error_model`, `ferrospec_error_worker` and `ferrospec_error_internal` before it. Warnings have the class
#' `ferrospec_warning`. What is guessed is said in a message, and so is an argument that was given and that the other
#' arguments leave without effect. An interrupt stops any computation within a second.
#'
#' @section Random numbers:
#' A function with a `seed` argument gives the same result for the same seed, and leaves R's random stream alone.
#' With `seed = NULL`, or without such an argument, it follows [set.seed()].
#'
#' @importClassesFrom MALDIquant MassPeaks MassSpectrum
#' @importFrom stats coef fitted predict residuals
#' @useDynLib ferrospec, .registration = TRUE
#' @keywords internal
"_PACKAGE"

# Importing ggplot2's pronoun would load ggplot2 with this package.
utils::globalVariables(".data")
