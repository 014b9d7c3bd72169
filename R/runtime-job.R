# The R side of a call into Rust: the progress bar, interrupts and conditions.

# `label` names the progress bar; without one there is none. A job that is part of larger work gets a function instead,
# which takes its progress.
new_job <- function(label = NULL, threads = NULL, memory = memory_limit()) {
  state <- new.env(parent = emptyenv())
  # Rust calls this ten times a second while its threads work. No condition may jump over Rust's frames, so an
  # interrupt or a time limit is caught here, and raised again once the threads have stopped.
  poll <- function(progress) {
    state$stopped_by <- tryCatch(
      {
        if (is.function(label)) {
          label(progress)
        } else if (!is.null(label)) {
          show_progress(state, label, progress)
        }
        allowInterrupts(take_interrupts())
      },
      interrupt = identity,
      error = identity
    )
    is.null(state$stopped_by)
  }
  list(
    threads = thread_count(threads),
    memory_limit = memory,
    poll = poll,
    state = state
  )
}

# The label for a step that takes the work from one share to another. A step of work with a label of its own gets that.
stage_of <- function(report, from, to) {
  if (!is.function(report)) return(report)
  function(progress) report(from + (to - from) * progress)
}

# R looks for an interrupt whenever it sleeps, and at the clock on every sixth such occasion.
take_interrupts <- function() {
  for (occasion in 1:6) Sys.sleep(1e-6)
}

# A time limit is an ordinary error, which R raises only once. cli draws inside handlers that pass over any error, so
# the limit would be lost there. While interrupts are suspended R does not raise it.
show_progress <- function(state, label, progress) {
  steps <- 1000
  suspendInterrupts({
    if (is.null(state$bar)) {
      state$bar <- cli::cli_progress_bar(
        label,
        total = steps,
        current = FALSE,
        auto_terminate = FALSE,
        .auto_close = FALSE
      )
    }
    cli::cli_progress_update(set = floor(steps * progress), id = state$bar)
  })
  NULL
}

close_progress <- function(state) {
  if (!is.null(state$bar)) suspendInterrupts(cli::cli_progress_done(state$bar))
}

# Turns the outcome of a Rust function into its value, or into a condition.
finish_job <- function(job, outcome) {
  on.exit(close_progress(job$state))
  # R also acts on an interrupt after any garbage collection, so outside the poll it must be held back.
  suspendInterrupts(force(outcome))
  if (is.null(outcome$failure)) {
    for (text in outcome$notes) message(as_sentence(text))
    for (text in outcome$warnings) warn(as_sentence(text))
    return(outcome$value)
  }
  switch(outcome$failure,
    interrupt = resume_interrupt(job$state$stopped_by),
    size = abort(
      as_sentence(outcome$message),
      " The limit is set by options(ferrospec.memory_limit), or by any ulimit.",
      kind = "size"
    ),
    internal = abort(
      "This is a fault in ferrospec; please report it. ",
      as_sentence(outcome$message),
      kind = "internal"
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
  paste0(capitalise(text), ".")
}

# Evaluates `code` on a stream of R's default generators, and puts the caller's stream back.
with_seed <- function(seed, code) {
  saved <- get0(".Random.seed", globalenv(), inherits = FALSE)
  on.exit({
    if (is.null(saved)) {
      rm(".Random.seed", envir = globalenv())
    } else {
      assign(".Random.seed", saved, globalenv())
    }
  })
  set.seed(
    seed,
    kind = "Mersenne-Twister",
    normal.kind = "Inversion",
    sample.kind = "Rejection"
  )
  code
}

# An enum's variant with its fields, as Rust reads it.
rust_variant <- function(name, fields) {
  stats::setNames(list(fields), name)
}
