# Errors and warnings. The parts of a message are pasted, never interpolated, so users' text stays text.

abort <- function(..., kind = "input") {
  classes <- c(paste0("ferrospec_error_", kind), "ferrospec_error")
  stop(errorCondition(paste0(...), class = classes, call = user_call()))
}

warn <- function(...) {
  condition <- warningCondition(
    paste0(...),
    class = "ferrospec_warning",
    call = user_call()
  )
  warning(condition)
}

# The outermost call into this package, without its arguments, which do.call() would spell out in full.
user_call <- function() {
  is_ours <- function(frame) {
    identical(environment(sys.function(frame)), topenv())
  }
  call <- sys.call(Find(is_ours, seq_len(sys.nframe())))
  if (!is.function(call[[1]])) call[1]
}

abort_argument <- function(name, needed, found) {
  abort("`", name, "` must be ", needed, ", not ", describe(found), ".")
}

# A few words for a value that a user passed.
describe <- function(x) {
  if (is.null(x)) return("NULL")
  if (is.matrix(x)) {
    return(paste0("a ", nrow(x), " x ", ncol(x), " ", mode(x), " matrix"))
  }
  if (is.object(x) || !is.vector(x)) {
    return(paste0("an object of class ", class(x)[[1]]))
  }
  if (is.list(x)) return(paste("a list of length", length(x)))
  if (length(x) != 1) return(paste("a", mode(x), "vector of length", length(x)))
  if (is.character(x)) encodeString(x, quote = "\"") else format(x)
}

# The first few values, quoted.
enumerate <- function(values, most = 8) {
  shown <- number_names(utils::head(values, most))
  listed <- toString(encodeString(shown, quote = "\""))
  if (length(values) <= most) return(listed)
  paste(listed, "and", length(values) - most, "more")
}

count_of <- function(count, one, many = paste0(one, "s")) {
  number <- format(count, big.mark = ",", decimal.mark = ".", scientific = FALSE)
  paste(number, if (count == 1) one else many)
}

in_backticks <- function(names) {
  toString(paste0("`", names, "`"))
}

# For arguments that are accepted, and have no effect in this call.
warn_unused <- function(names, reason) {
  if (length(names)) warn(in_backticks(names), " had no effect: ", reason, ".")
}

# Scripts pass the same arguments to one method after another, which is no mistake and deserves no warning.
note_unused <- function(names, method) {
  if (!length(names)) return(invisible())
  message(
    "Not used by \"", method, "\" in this call: ", in_backticks(names), "."
  )
}

# The same where no method is the reason, but a step that is left out.
note_idle <- function(names, reason) {
  if (!length(names)) return(invisible())
  message("Not used in this call, as ", reason, ": ", in_backticks(names), ".")
}

# Those of the `names` that the caller of the function in `frame` gave. None of
# them is evaluated, and none may have been assigned to.
given_among <- function(names, frame = parent.frame()) {
  force(frame)
  Filter(function(name) !eval(call("missing", as.name(name)), frame), names)
}

# As note_unused(), for those of the `arguments` that are not NULL, and not
# among the `used`.
note_given_unused <- function(arguments, used, method) {
  note_unused(setdiff(given_names(arguments), used), method)
}

given_names <- function(arguments) {
  names(Filter(Negate(is.null), arguments))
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
  withCallingHandlers(
    code,
    warning = once("muffleWarning"),
    simpleMessage = once("muffleMessage")
  )
}
