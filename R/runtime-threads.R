# How many threads a job gets.

# Rust never starts more threads than there are cores.
thread_count <- function(threads = NULL) {
  if (is.null(threads)) {
    threads <- check_count(
      getOption("ferrospec.threads", .Machine$integer.max),
      name = "options(ferrospec.threads)"
    )
  }
  is_limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  if (is_limited) min(threads, 2L) else threads
}

# An argument of the calling function that sets the threads. They are left to the option by NULL, by the NA of
# parallel::detectCores(), and by a default if the option is set.
check_threads <- function(threads, min = 1,
                          name = deparse(substitute(threads))) {
  is_default <- eval(call("missing", as.name(name)), parent.frame())
  if (is_default && !is.null(getOption("ferrospec.threads"))) return(NULL)
  if (!is.null(threads) && !identical(threads, NA_integer_)) {
    check_count(threads, min = min, name = name)
  }
}
