# The file from which a search resumes. It holds all that determines the result, so that no other search can use it.

checkpoint_format <- 1L

write_checkpoint <- function(checkpoint, search, outcomes) {
  if (is.null(checkpoint)) return(invisible())
  saved <- list(
    search = search,
    outcomes = outcomes,
    format_version = checkpoint_format
  )
  class(saved) <- "prffect_checkpoint"
  write <- function(path) saveRDS(saved, path, compress = FALSE)
  write_files(checkpoint, list(write))
}

# NULL if there is nothing to resume.
read_checkpoint <- function(checkpoint) {
  if (is.null(checkpoint)) return(NULL)
  if (!file.exists(check_path(checkpoint)) || !file.size(checkpoint)) {
    return(NULL)
  }
  saved <- tryCatch(
    readRDS(checkpoint),
    error = function(error) NULL,
    warning = function(warning) NULL
  )
  if (!inherits(saved, "prffect_checkpoint")) {
    abort(
      "`checkpoint` names a file that is no checkpoint of a search, or is damaged: ",
      enumerate(checkpoint), "."
    )
  }
  check_stored(saved, checkpoint_format)
  saved
}

check_same_search <- function(saved, search) {
  words <- c(
    axis = "`data`",
    values = "`data`",
    labels = "the classes or patients",
    entrants = "`grid` or `legacy`",
    effort = "`splits` or `ntree`",
    folds = "`k`",
    strategy = "`strategy`",
    seed = "`seed`"
  )
  differs <- !mapply(identical, saved[names(words)], search[names(words)])
  if (any(differs)) {
    abort(
      "`checkpoint` is of another search, which differs in ",
      toString(unique(words[differs])), ". Give another path."
    )
  }
}
