# All that a user can observe of a call: its value, plots, files, output, messages and warnings. NULL if it fails, with
# the error handed to `on_error`. It removes the files that the call makes in the working folder.
effects_of <- function(name, arguments, on_error = function(error) NULL) {
  before <- list.files(recursive = TRUE, include.dirs = TRUE)
  made <- function() setdiff(list.files(recursive = TRUE, include.dirs = TRUE), before)
  on.exit(unlink(made(), recursive = TRUE))

  said <- list(message = character(), warning = character())
  listen <- function(condition) {
    kind <- if (inherits(condition, "warning")) "warning" else "message"
    said[[kind]] <<- c(said[[kind]], conditionMessage(condition))
    tryInvokeRestart(if (kind == "warning") "muffleWarning" else "muffleMessage")
  }
  observe <- function() {
    withr::local_pdf(NULL)
    grDevices::dev.control("enable")
    output <- utils::capture.output(value <- withr::with_seed(1, do.call(name, arguments)))
    drawn <- length(grDevices::recordPlot()[[1]])
    list(value = substance(value), output = output, drawn = drawn)
  }
  found <- tryCatch(withCallingHandlers(observe(), simpleMessage = listen, warning = listen), error = identity)
  if (is_out_of_time()) stop("The test ran out of time.")
  if (inherits(found, "error")) return(on_error(found))

  files <- Filter(Negate(dir.exists), made())
  c(found, said, list(files = sapply(files, file_substance, simplify = FALSE)))
}

# Fields in which a result repeats its arguments, whether or not they did anything.
echoes <- c("settings", "summ_info", "call")

# A value with its plots as what they would draw, and without echoes.
substance <- function(x) {
  if (inherits(x, "ggplot")) return(plot_substance(x))
  if (!is.list(x) || is.data.frame(x)) return(x)
  parts <- unclass(x)
  parts[names(parts) %in% echoes] <- list(NULL)
  parts[] <- lapply(parts, substance)
  parts
}

plot_substance <- function(plot) {
  built <- ggplot2::ggplot_build(plot)
  axes <- function(panel) list(panel$x.range, panel$y.range, panel$x$breaks, panel$y$breaks)
  list(built$data, built$layout$layout, lapply(built$layout$panel_params, axes), lapply(plot$labels, as.character))
}

# Without the time at which it was written.
file_substance <- function(path) {
  if (grepl("[.](RData|rda)$", path)) return(substance(mget(load(path))))
  lines <- readLines(path, warn = FALSE, skipNul = TRUE)
  lines[!grepl("^/(Creation|Mod)Date", lines, useBytes = TRUE)]
}

# Other values that may be valid in place of `value`.
variations <- function(value) {
  if (is.null(value) || is_single_na(value)) return(list(2, 1, 0.5, 1000, 1e-7, TRUE, FALSE, "other"))
  if (is.logical(value)) return(list(!value))
  if (is_string(value)) return(list(paste0("other_", value)))
  if (is.numeric(value) && length(value) <= 2) {
    scaled <- lapply(c(2, 0.5, 10, 0.1, 1000, 0.001, 0), `*`, value)
    return(c(scaled, list(value + 1, value - 1, value + 2, 0.5, 1, 1e6)))
  }
  spoiled_data(value)
}

spoiled_data <- function(value) {
  if (is.atomic(value) || is.data.frame(value)) return(list(distorted(value), utils::head(value, -1), rev(value)))
  if (!is.list(value)) return(list(distorted(value)))
  lapply(seq_along(value), with_distorted_part, value)
}

with_distorted_part <- function(part, whole) {
  parts <- replace(unclass(whole), part, list(distorted(whole[[part]])))
  `attributes<-`(parts, attributes(whole))
}

# The same kind of object, with its numbers larger and its labels in another order.
distorted <- function(x) {
  if (is_mass_object(x, "AbstractMassObject")) return(MALDIquant::`intensity<-`(x, value = distorted(x@intensity)))
  if (is.list(x)) return(`attributes<-`(lapply(unclass(x), distorted), attributes(x)))
  if (is.double(x)) return(x * (1 + seq_along(x) / length(x)))
  if (is.atomic(x) && length(x)) x[] <- rev(x)
  x
}

# The choices that the refusal of a wrong one lists.
listed_choices <- function(name, arguments, argument) {
  refusal <- effects_of(name, replace(arguments, argument, "no such choice"), on_error = conditionMessage)
  if (!is.character(refusal)) return(list())
  as.list(gsub("\"", "", regmatches(refusal, gregexpr("\"[^\"]+\"", refusal))[[1]]))
}

value_in <- function(name, arguments, argument) {
  if (argument %in% names(arguments)) return(arguments[[argument]])
  tryCatch(eval(formals(name)[[argument]], arguments, globalenv()), error = function(error) NULL)
}

is_noted <- function(effects, argument) {
  notes <- grep("^Not used|no effect", c(effects$message, effects$warning), value = TRUE)
  any(grepl(paste0("`", argument, "`"), notes, fixed = TRUE))
}

# `objects` are tried in place of any of the same class.
derived_values <- function(name, arguments, argument, objects) {
  value <- value_in(name, arguments, argument)
  is_choice <- is.null(value) || is.character(value)
  alike <- Filter(function(object) identical(class(object), class(value)), objects)
  c(alike, if (is_choice) listed_choices(name, arguments, argument), variations(value))
}

# `usual` are the effects of the call with `arguments`.
has_evidence <- function(name, arguments, argument, values, usual) {
  for (value in values) {
    effects <- effects_of(name, replace(arguments, argument, list(value)))
    if (!is.null(effects) && (!identical(effects, usual) || is_noted(effects, argument))) return(TRUE)
  }
  FALSE
}

# A call that fails, or that differs from itself, would make any change look like an effect.
steady_effects <- function(name, arguments) {
  effects <- effects_of(name, arguments, on_error = stop)
  if (!identical(effects, effects_of(name, arguments))) stop(name, "() gives other effects each time.")
  effects
}
