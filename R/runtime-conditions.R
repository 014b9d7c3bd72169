# Errors and warnings. The parts of a message are pasted, never interpolated, so users' text stays text.

abort <- function(..., kind = "input") {
  classes <- c(paste0("ferrospec_error_", kind), "ferrospec_error")
  stop(errorCondition(paste0(...), class = classes, call = user_call()))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "ferrospec_warning", call = user_call()))
}

# The outermost call into this package, without its arguments, which do.call() would spell out in full.
user_call <- function() {
  is_ours <- function(frame) identical(environment(sys.function(frame)), topenv())
  call <- sys.call(Find(is_ours, seq_len(sys.nframe())))
  if (!is.function(call[[1]])) call[1]
}

abort_argument <- function(name, needed, found) {
  abort("`", name, "` must be ", needed, ", not ", describe(found), ".")
}

# A few words for a value that a user passed.
describe <- function(x) {
  if (is.null(x)) return("NULL")
  if (is.matrix(x)) return(paste0("a ", nrow(x), " x ", ncol(x), " ", mode(x), " matrix"))
  if (is.object(x) || !is.vector(x)) return(paste0("an object of class ", class(x)[[1]]))
  if (is.list(x)) return(paste("a list of length", length(x)))
  if (length(x) != 1) return(paste("a", mode(x), "vector of length", length(x)))
  if (is.character(x)) encodeString(x, quote = "\"") else format(x)
}

# The first few values, quoted.
enumerate <- function(values, most = 8) {
  shown <- toString(encodeString(as.character(utils::head(values, most)), quote = "\""))
  if (length(values) > most) paste(shown, "and", length(values) - most, "more") else shown
}

count_of <- function(count, one, many = paste0(one, "s")) {
  paste(format(count, big.mark = ",", scientific = FALSE), if (count == 1) one else many)
}

# For arguments that are accepted, and have no effect in this call.
warn_unused <- function(names, reason) {
  if (length(names)) warn(toString(paste0("`", names, "`")), " had no effect: ", reason, ".")
}

# Scripts pass the same arguments to one method after another, which is no mistake and deserves no warning.
note_unused <- function(names, method) {
  if (length(names)) message("Not used by \"", method, "\" in this call: ", toString(paste0("`", names, "`")), ".")
}

# The same for those of the `arguments` that are not NULL, and not among the `used`.
note_given_unused <- function(arguments, used, method) {
  note_unused(setdiff(names(Filter(Negate(is.null), arguments)), used), method)
}

# Chunks and folds would each give the same warning, or the same message.
with_distinct_warnings <- function(code) {
  seen <- character()
  once <- function(restart) {
    function(condition) {
      if (conditionMessage(condition) %in% seen) invokeRestart(restart)
      seen <<- c(seen, conditionMessage(condition))
    }
  }
  withCallingHandlers(code, warning = once("muffleWarning"), simpleMessage = once("muffleMessage"))
}
