# The size in bytes above which one result or working table is refused.

memory_limit <- function() {
  limit <- getOption("ferrospec.memory_limit", default_memory_limit())
  check_number(
    limit,
    above = 0,
    finite = FALSE,
    name = "options(ferrospec.memory_limit)"
  )
}

# For a system that tells nothing of its memory.
assumed_memory <- 16e9

default_memory_limit <- local({
  limit <- NULL
  function() {
    if (is.null(limit)) {
      installed <- rust_physical_memory(new_job(memory = Inf))
      if (!length(installed)) installed <- assumed_memory
      limit <<- min(installed, cgroup_limits(), slurm_limits()) / 2
    }
    limit
  }
})

lines_if_readable <- function(path) {
  if (file.access(path, 4) == 0) readLines(path, warn = FALSE) else character()
}

positive_numbers <- function(text) {
  numbers <- suppressWarnings(as.numeric(text))
  numbers[!is.na(numbers) & numbers > 0]
}

# The limits of this process's control groups on Linux, and of the groups above them, which bind it too. Each line of
# /proc/self/cgroup is "number:controllers:path", and that of version 2 names no controller.
cgroup_limits <- function(root = "") {
  memberships <- lines_if_readable(file.path(root, "proc/self/cgroup"))
  limit_files <- function(controllers, mount, file) {
    start <- paste0("^[0-9]+:", controllers, ":/")
    groups <- sub(start, "", grep(start, memberships, value = TRUE))
    steps <- unlist(strsplit(groups, "/", fixed = TRUE))
    top <- file.path(root, mount)
    file.path(Reduce(file.path, steps, top, accumulate = TRUE), file)
  }
  files <- c(
    limit_files("", "sys/fs/cgroup", "memory.max"),
    limit_files(
      "([^:]*,)?memory(,[^:]*)?",
      "sys/fs/cgroup/memory",
      "memory.limit_in_bytes"
    )
  )
  positive_numbers(unlist(lapply(files, lines_if_readable)))
}

# Slurm may enforce a job's memory without a control group. It counts in MiB.
slurm_limits <- function() {
  setting <- function(name) positive_numbers(Sys.getenv(name))
  of_cores <- setting("SLURM_MEM_PER_CPU") * setting("SLURM_CPUS_ON_NODE")
  2^20 * c(setting("SLURM_MEM_PER_NODE"), of_cores)
}
