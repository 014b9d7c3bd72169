# Times ferrospec beside its peers on data that it ships or simulates. Run it on an idle machine:
#   Rscript inst/bench/run.R              every workload
#   Rscript inst/bench/run.R maldi rf     those whose name matches one of these patterns
# A workload whose peer is not installed is timed alone.

library(ferrospec)
cores <- 2
options(ferrospec.threads = cores, cli.progress_show_after = Inf)
patterns <- commandArgs(trailingOnly = TRUE)

# The median of three runs after a warm-up, or one run of work that takes over three seconds.
time_of <- function(work, input) {
  once <- function() {
    set.seed(1)
    gc()
    start <- Sys.time()
    value <- suppressMessages(suppressWarnings(work(input)))
    list(
      seconds = as.numeric(Sys.time() - start, units = "secs"),
      note = attr(value, "note")
    )
  }
  first <- once()
  if (first$seconds < 3) {
    first$seconds <- stats::median(replicate(3, once()$seconds))
  }
  first
}

# `ours` and `peer` are functions of `input`, which is prepared untimed. `needs` names the peer's packages.
workload <- function(name, input, ours, peer = NULL, needs = character()) {
  if (!grepl(paste(patterns, collapse = "|"), name)) return(invisible())
  set.seed(1)
  force(input)
  own <- time_of(ours, input)
  cat(sprintf("%-34s %8.3f s", name, own$seconds), own$note)
  is_installed <- vapply(needs, requireNamespace, logical(1), quietly = TRUE)
  if (!is.null(peer) && all(is_installed)) {
    other <- time_of(peer, input)
    ratio <- other$seconds / own$seconds
    cat(sprintf("   peer %8.3f s  %6.1fx", other$seconds, ratio), other$note)
  }
  cat("\n")
}

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(script)
for (file in list.files(here, "^workloads-.*\\.R$", full.names = TRUE)) {
  source(file)
}
