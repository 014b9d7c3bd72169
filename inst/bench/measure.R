# Runs `work` in a new process on two threads. Prints the time, the peak memory of that process, and what `work`
# returns.
measure <- function(name, work, ...) {
  cluster <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(cluster))
  run <- function(work, ...) {
    library(ferrospec)
    options(ferrospec.threads = 2)
    seconds <- system.time(note <- work(...))[["elapsed"]]
    peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    list(seconds = seconds, note = note, peak = peak)
  }
  environment(run) <- globalenv()
  found <- parallel::clusterCall(cluster, run, work, ...)[[1]]
  megabytes <- as.numeric(gsub("\\D", "", found$peak)) / 1000
  layout <- "%-32s %7.1f s %6.0f MB  %s\n"
  cat(sprintf(layout, name, found$seconds, megabytes, found$note))
}
