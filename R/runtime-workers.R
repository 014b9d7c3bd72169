# Long work in chunks: in this process, or on the workers of the user's future::plan().

has_workers <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan("next"), "sequential")
}

# Calls `work(chunk, shared, report)` for each of the named `chunks`, and returns the results in order. `work` is a
# function of this package, and `report` is the `label` for its jobs. `keep` sees each result as it arrives, and what it
# returns is kept instead.
map_chunks <- function(chunks, work, shared, label,
                       keep = function(result, index) result) {
  state <- new.env(parent = emptyenv())
  # The size of what goes to a worker is no accident, so future need not guard against it.
  max_size <- getOption("future.globals.maxSize", Inf)
  before <- options(future.globals.maxSize = max_size)
  on.exit({
    options(before)
    close_progress(state)
  })
  results <- vector("list", length(chunks))
  fetch <- function(index, report) work(chunks[[index]], shared, report)
  if (has_workers()) fetch <- from_workers(chunks, work, shared)
  for (index in seq_along(chunks)) {
    report <- function(progress) {
      show_progress(state, label, (index - 1 + progress) / length(chunks))
    }
    results[index] <- list(keep(fetch(index, report), index))
    report(1)
  }
  results
}

# A function that gives the result of each chunk in turn, and keeps the workers busy with the following ones.
from_workers <- function(chunks, work, shared) {
  futures <- list()
  settings <- list(
    ferrospec.memory_limit = getOption("ferrospec.memory_limit"),
    ferrospec.threads = thread_count()
  )
  ahead <- future::nbrOfWorkers()
  naming_chunk <- function(index, code) {
    tryCatch(code, FutureError = function(error) {
      abort(
        "The worker for ", names(chunks)[[index]],
        " failed, so there is no result. ", conditionMessage(error),
        kind = "worker"
      )
    })
  }
  function(index, report) {
    while (length(futures) < min(length(chunks), index - 1 + ahead)) {
      following <- length(futures) + 1
      globals <- list(
        .run = run_on_worker,
        .arguments = list(work, chunks[[following]], shared, settings)
      )
      futures[[following]] <<- naming_chunk(
        following,
        future::future(
          quote(do.call(.run, .arguments)),
          substitute = FALSE,
          globals = globals,
          packages = "ferrospec",
          label = paste0("ferrospec-", following)
        )
      )
    }
    on.exit(futures[index] <<- list(NULL))
    naming_chunk(index, future::value(futures[[index]]))
  }
}

# On a worker, future counts only the cores that are the worker's own.
run_on_worker <- function(work, chunk, shared, settings) {
  cores <- future::availableCores()
  settings$ferrospec.threads <- min(settings$ferrospec.threads, cores)
  before <- options(settings)
  on.exit(options(before))
  work(chunk, shared, NULL)
}

# Runs of at most `size` of the items, named like "files 1 to 64".
in_chunks <- function(items, size, what) {
  starts <- seq(1, by = size, length.out = ceiling(length(items) / size))
  ends <- pmin(starts + size - 1, length(items))
  chunks <- Map(function(start, end) items[start:end], starts, ends)
  stats::setNames(chunks, sprintf("%s %d to %d", what, starts, ends))
}
