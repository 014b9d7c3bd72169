# The R side of a call into Rust: threads, the progress bar, interrupts and conditions.

# `label` names the progress bar; without one there is none. A job that is part of larger work gets a function instead,
# which takes its progress.
new_job <- function(label = NULL, threads = NULL) {
  state <- new.env(parent = emptyenv())
  # Rust calls this ten times a second while its threads work. No condition may jump over Rust's frames, so an
  # interrupt or a time limit is caught here, and raised again once the threads have stopped.
  poll <- function(progress) {
    state$stopped_by <- tryCatch(
      allowInterrupts({
        if (is.function(label)) label(progress) else if (!is.null(label)) show_progress(state, label, progress)
        Sys.sleep(0.001)
      }),
      interrupt = identity,
      error = identity
    )
    is.null(state$stopped_by)
  }
  list(threads = thread_count(threads), memory_limit = memory_limit(), poll = poll, state = state)
}

show_progress <- function(state, label, progress) {
  steps <- 1000
  if (is.null(state$bar)) {
    state$bar <- cli::cli_progress_bar(
      label, total = steps, current = FALSE, auto_terminate = FALSE, .auto_close = FALSE
    )
  }
  cli::cli_progress_update(set = floor(steps * progress), id = state$bar)
  NULL
}

close_progress <- function(state) {
  if (!is.null(state$bar)) cli::cli_progress_done(state$bar)
}

# Turns the outcome of a Rust function into its value, or into a condition.
finish_job <- function(job, outcome) {
  on.exit(close_progress(job$state))
  # R also acts on an interrupt after any garbage collection, so outside the poll it must be held back.
  suspendInterrupts(force(outcome))
  if (is.null(outcome$failure)) {
    for (text in outcome$warnings) warn(as_sentence(text))
    return(outcome$value)
  }
  switch(outcome$failure,
    interrupt = resume_interrupt(job$state$stopped_by),
    size = abort(as_sentence(outcome$message), " The limit is set by options(ferrospec.memory_limit).", kind = "size"),
    internal = abort(
      "This is a fault in ferrospec; please report it. ", as_sentence(outcome$message), kind = "internal"
    ),
    abort(as_sentence(outcome$message), kind = outcome$failure)
  )
}

resume_interrupt <- function(condition) {
  if (inherits(condition, "error")) stop(condition)
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
}

as_sentence <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substr(text, 2, nchar(text)), ".")
}

# Rust never starts more threads than there are cores.
thread_count <- function(threads = NULL) {
  if (is.null(threads)) {
    threads <- check_count(getOption("ferrospec.threads", .Machine$integer.max), name = "options(ferrospec.threads)")
  }
  is_limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  if (is_limited) min(threads, 2L) else threads
}

# An argument that sets the threads. NULL leaves them to the option, as does the NA of parallel::detectCores().
check_threads <- function(threads, name = deparse(substitute(threads))) {
  if (!is.null(threads) && !identical(threads, NA_integer_)) check_count(threads, name = name)
}

memory_limit <- function() {
  check_number(getOption("ferrospec.memory_limit", default_memory_limit()), above = 0, finite = FALSE,
               name = "options(ferrospec.memory_limit)")
}

default_memory_limit <- local({
  limit <- NULL
  function() {
    if (is.null(limit)) {
      first_number <- function(path) {
        if (file.access(path, 4) == 0) as.numeric(gsub("[^0-9]", "", readLines(path, n = 1, warn = FALSE)))
      }
      sizes <- c(1024 * first_number("/proc/meminfo"), first_number("/sys/fs/cgroup/memory.max"))
      limit <<- if (all(is.na(sizes))) 8e9 else min(sizes, na.rm = TRUE) / 2
    }
    limit
  }
})

# Evaluates `code` on a stream of R's default generators, and puts the caller's stream back.
with_seed <- function(seed, code) {
  saved <- get0(".Random.seed", globalenv(), inherits = FALSE)
  on.exit(if (is.null(saved)) rm(".Random.seed", envir = globalenv()) else assign(".Random.seed", saved, globalenv()))
  set.seed(seed, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
  code
}
