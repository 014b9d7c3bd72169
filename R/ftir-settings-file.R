# PRFFECT's input file. It is written in R, but is parsed and worked out here, never run.

settings_functions <- c(
  "c", "paste", "paste0", "file.path", "(", "+", "-", "*", "/", "^", "%%", "%/%"
)

# The variables that the file assigns, and in the attribute `used` those that it reads itself.
read_settings_file <- function(path) {
  text <- rust_read_text(path)
  origin <- srcfilecopy(basename(path), text)
  statements <- tryCatch(
    parse(
      text = text,
      keep.source = TRUE,
      srcfile = origin,
      encoding = "UTF-8"
    ),
    error = function(error) {
      abort("Cannot read ", enumerate(path), ": ", conditionMessage(error))
    }
  )

  # The file may paste numbers into the names of files.
  before <- options(OutDec = ".")
  on.exit(options(before))

  constants <- list("T" = TRUE, "F" = FALSE, pi = pi)
  variables <- new.env(parent = list2env(constants, parent = emptyenv()))
  for (i in seq_along(statements)) {
    refuse <- function(condition) {
      abort(
        "Line ", attr(statements, "srcref")[[i]][[1]], " of ",
        enumerate(path), ": ", conditionMessage(condition)
      )
    }
    tryCatch(work_out(statements[[i]], variables), error = refuse)
  }
  mentions <- table(all.vars(statements, unique = FALSE))
  structure(as.list(variables), used = names(mentions)[mentions > 1])
}

work_out <- function(code, variables) {
  if (is.name(code)) return(get(as.character(code), variables))
  if (!is.call(code)) return(code)
  name <- deparse(code[[1]], nlines = 1)
  if (name %in% c("<-", "=")) {
    if (!is.name(code[[2]]) && !is.character(code[[2]])) {
      abort("only a variable can be assigned to.")
    }
    value <- work_out(code[[3]], variables)
    return(assign(as.character(code[[2]]), value, variables))
  }
  if (!name %in% settings_functions) {
    abort(
      "`", name,
      "` is not understood. The file may use constants, arithmetic, ",
      "c(), paste(), paste0() and file.path()."
    )
  }
  arguments <- lapply(as.list(code)[-1], work_out, variables)
  value <- do.call(name, arguments, envir = baseenv())
  if (length(value) > 1000 || sum(nchar(value, "bytes")) > 1e5) {
    abort("the value is longer than any setting can be.")
  }
  value
}
