# PRFFECT's input file. It is written in R, but is parsed and worked out here, never run.

settings_functions <- c(
  "c", "paste", "paste0", "file.path", "(", "+", "-", "*", "/", "^", "%%", "%/%"
)

# The variables that the file assigns, and in the attribute `used` those that it reads itself.
read_settings_file <- function(path) {
  text <- rust_read_text(path)
  statements <- tryCatch(
    parse(
      text = text,
      keep.source = TRUE,
      srcfile = srcfilecopy(basename(path), text),
      encoding = "UTF-8"
    ),
    error = function(error) {
      abort("Cannot read ", enumerate(path), ": ", conditionMessage(error))
    }
  )
  variables <- new.env(parent = list2env(list("T" = TRUE, "F" = FALSE, pi = pi), parent = emptyenv()))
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
    return(assign(as.character(code[[2]]), work_out(code[[3]], variables), variables))
  }
  if (!name %in% settings_functions) {
    abort(
      "`", name,
      "` is not understood. The file may use constants, arithmetic, c(), paste(), paste0() and file.path()."
    )
  }
  value <- do.call(
    name,
    lapply(as.list(code)[-1], work_out, variables),
    envir = baseenv()
  )
  if (length(value) > 1000 || sum(nchar(value, "bytes")) > 1e5) {
    abort("the value is longer than any setting can be.")
  }
  value
}
