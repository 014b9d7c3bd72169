#' Search for the preprocessing that diagnoses best
#'
#' Scores each row of a grid of settings by running [prffect()] on the same random splits, with two thirds of the
#' patients for training. `prffect_grid()` is the grid of the PRFFECT paper.
#'
#' **The winner's `pacCV` is optimistic**, because it was selected as the best of many. Its `pacTS` is too, if less so:
#' every patient is in the training set of some splits. Report the accuracy on patients that took no part in the search.
#'
#' The `"full"` strategy gives every row all splits and trees. A `"race"` starts with about three splits and a tenth of
#' the trees, and doubles them round by round. After each round it keeps the best third of the rows, but at least ten,
#' and drops those of them that are more than 3.5 standard errors behind the leader. The finalists get the very scores
#' that the full strategy would give them.
#'
#' The rows go to the workers of a [future::plan()], if one is set.
#'
#' @inheritParams prffect_split
#' @inheritParams prffect
#' @param grid A data frame whose columns are arguments of [prffect_preprocess()], from `bin_factor` to
#'   `max_wavenumber`.
#' @param splits The number of splits.
#' @param strategy `"full"` or `"race"`.
#' @param checkpoint The path of a file in which the search keeps its progress. The same call then resumes from it, and
#'   ends with the same result. A checkpoint of other data or settings is refused. With `seed = NULL`, its seed is used.
#' @param x The result of `prffect_search()`.
#' @param ... Not used.
#'
#' @return `prffect_grid()` returns a data frame of 6,480 rows. `prffect_search()` returns the grid with `pacCV`,
#'   `sensCV`, `specCV`, `pacTS`, `sensTS` and `specTS`, the best row first. Each is the mean over the splits of the
#'   mean over the classes, or of the first class if there are two. A row that [prffect_preprocess()] refuses has `NA`.
#'
#'   A race adds the `splits` and `trees` that each row's scores rest on, and lists the rows that lasted longest first.
#'
#'   `plot()` returns a ggplot of the accuracy under each choice.
#' @family infrared functions
#' @examples
#' sera <- simulate_ftir_spectra(patients_per_class = 9, seed = 1)$data
#' grid <- expand.grid(bin_factor = c(4, 16), norm_choice = c(0, 2), bg_choice = 0:1)
#' found <- prffect_search(sera, "class", "patient", grid, splits = 6, ntree = 50, seed = 1)
#' found
#' plot(found)
#' @export
prffect_search <- function(data, yvariable, patients = NULL,
                           grid = prffect_grid(), splits = 96, k = 5,
                           ntree = 500, seed = NULL, legacy = FALSE,
                           strategy = c("full", "race"), checkpoint = NULL) {
  check_supplied()
  data <- as_ftir_table(data)
  grid <- check_search_grid(grid)
  saved <- read_checkpoint(checkpoint)
  spectra <- spectral_part(data)
  labels <- classes_and_patients(data, yvariable, patients, "yvariable")
  if (is.null(seed)) seed <- saved$search$seed
  search <- list(
    axis = spectra$axis,
    values = spectra$values,
    labels = as_rust_labels(labels),
    entrants = grid_entrants(grid, check_flag(legacy)),
    effort = list(
      splits = check_count(splits, max = 1e5),
      trees = check_trees(ntree)
    ),
    folds = check_count(k, min = 2),
    strategy = check_choice(strategy, c("full", "race")),
    seed = as.double(check_seed(seed))
  )
  check_size(nrow(grid) * (2 * splits + 50), "the scores of the search")
  if (!is.null(saved)) check_same_search(saved$search, search)

  is_race <- search$strategy == "race"
  rounds <- if (is_race) rust_race_rounds(search$effort) else list(search$effort)
  outcomes <- run_rounds(search, rounds, saved$outcomes, checkpoint)
  rank_grid(grid, outcomes, rounds, is_race)
}

#' @rdname prffect_search
#' @export
prffect_grid <- function(RBp = 1) {
  smoothings <- data.frame(
    smooth_choice = rep(c(0, 1, 2, 3), c(1, 6, 5, 6)),
    smooth_par = c(0, 1:6, 2:6, 1:6)
  )
  baselines <- data.frame(
    bg_choice = c(0, 1, 2, rep(3:4, each = 6)),
    bg_par = c(0, 0, 0, 1:6, 1:6)
  )
  rows <- expand.grid(
    bg = seq_len(nrow(baselines)),
    norm = c(0, 1, 2, 3),
    smooth = seq_len(nrow(smoothings)),
    bin = 2^(0:5)
  )
  data.frame(
    bin_factor = rows$bin,
    smoothings[rows$smooth, ],
    norm_choice = rows$norm,
    baselines[rows$bg, ],
    RBp = check_number(RBp, min = 0),
    row.names = NULL
  )
}

search_measures <- c("pacCV", "sensCV", "specCV", "pacTS", "sensTS", "specTS")

# The result of one search can be the grid of the next.
check_search_grid <- function(grid) {
  check_frame(grid)
  results <- c(search_measures, "splits", "trees")
  grid <- list2DF(grid[setdiff(names(grid), results)])
  unknown <- setdiff(names(grid), preprocessing_settings())
  if (length(unknown)) {
    abort(
      "`grid` has columns that are no setting of the preprocessing: ",
      enumerate(unknown), "."
    )
  }
  check_frame(grid)
}

# For each row its steps, or the reason why it has none.
grid_entrants <- function(grid, legacy) {
  defaults <- formals(prffect_preprocess)[preprocessing_settings()]
  defaults <- lapply(defaults, eval)
  entrant <- function(...) {
    settings <- replace(defaults, names(grid), list(...))
    tryCatch(
      preprocessing_steps(settings, legacy),
      ferrospec_error = conditionMessage
    )
  }
  .mapply(entrant, grid, NULL)
}

# For each round, a list with the outcome of every row that has run in it.
run_rounds <- function(search, rounds, outcomes, checkpoint) {
  is_valid <- !vapply(search$entrants, is.character, logical(1))
  running <- which(is_valid)
  # Rows that share their first steps become neighbours, and so share that work.
  spell <- function(steps) toString(unlist(steps))
  spelt <- vapply(search$entrants[running], spell, character(1))
  running <- running[order(spelt, method = "radix")]
  if (is.null(outcomes)) {
    outcomes <- rep(list(vector("list", length(is_valid))), length(rounds))
    refusal <- function(reason) list(refused = reason)
    outcomes[[1]][!is_valid] <- lapply(search$entrants[!is_valid], refusal)
    write_checkpoint(checkpoint, search, outcomes)
  }
  for (round in seq_along(rounds)) {
    shared <- search[c("axis", "values", "labels")]
    shared$options <- c(rounds[[round]], search[c("folds", "seed")])
    waiting <- running[!lengths(outcomes[[round]][running])]
    chunks <- in_chunks(waiting, rows_per_chunk(shared), "searched rows")
    keep <- function(result, index) {
      outcomes[[round]][chunks[[index]]] <<- result
      write_checkpoint(checkpoint, search, outcomes)
    }
    label <- if (length(rounds) > 1) {
      sprintf("Round %d of %d", round, length(rounds))
    } else {
      "Searching"
    }
    entrants <- lapply(chunks, function(rows) search$entrants[rows])
    map_chunks(entrants, score_entrants, shared, label, keep)
    scores <- lapply(outcomes[[round]][running], `[[`, "scored")
    running <- running[lengths(scores) > 0]
    if (length(running)) {
      scores <- do.call(cbind, scores)
      by_split <- scores[-seq_along(search_measures), , drop = FALSE]
      running <- running[rust_race_survivors(by_split) + 1L]
    }
  }
  outcomes
}

# A few seconds of work, which is all that an interrupt loses. A worker gets more, since starting one can take as long.
rows_per_chunk <- function(shared) {
  trees <- as.double(shared$options$splits) * shared$options$trees
  cost <- trees * nrow(shared$values)
  budget <- if (has_workers()) 4e7 else 1e7
  ceiling(budget / max(cost, 2e4))
}

score_entrants <- function(entrants, shared, report) {
  rust_score_preprocessing(
    shared$axis,
    shared$values,
    shared$labels,
    entrants,
    shared$options,
    new_job(report)
  )
}

rank_grid <- function(grid, outcomes, rounds, is_race) {
  scores <- matrix(NA_real_, nrow(grid), length(search_measures))
  colnames(scores) <- search_measures
  evidence <- data.frame(splits = integer(nrow(grid)), trees = 0L)
  measures_of <- function(outcome) outcome$scored[seq_along(search_measures)]
  for (round in seq_along(rounds)) {
    scored <- lapply(outcomes[[round]], measures_of)
    has_run <- lengths(scored) > 0
    scores[has_run, ] <- do.call(rbind, c(list(scores[0, ]), scored))
    evidence[has_run, ] <- rounds[[round]]
  }
  if (!any(evidence$splits)) {
    warn(
      "Every row of `grid` was refused, the first with: ",
      outcomes[[1]][[1]]$refused
    )
  }
  best_first <- order(-evidence$splits, -scores[, "pacCV"])
  ranked <- cbind(grid, scores, evidence[if (is_race) 1:2])[best_first, ]
  structure(list2DF(ranked), class = c("prffect_search", "data.frame"))
}
