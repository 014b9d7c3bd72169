# The workflow is four stages, and the files of each call only those before it.
stages <- c("study", "features", "fit", "outcome", "workflow")

# In a checkout, or where R CMD check has unpacked the package.
sources <- test_path("..", "..", c("R", "00_pkg_src/ferrospec/R"))
files <- dir(sources, "[.]R$", full.names = TRUE)
family <- sub("[-.].*", "", basename(files))

definitions <- function(file) {
  is_assignment <- function(call) is.call(call) && identical(call[[1]], quote(`<-`))
  calls <- Filter(is_assignment, as.list(parse(file, keep.source = FALSE)))
  stats::setNames(lapply(calls, `[[`, 3), vapply(calls, function(call) as.character(call[[2]]), ""))
}

names_used <- function(code) {
  codetools::findGlobals(as.function(list(code)))
}

# For each family, the others whose definitions it uses.
families_called <- function() {
  defined <- lapply(files, definitions)
  owner <- stats::setNames(rep(family, lengths(defined)), unlist(lapply(defined, names)))
  lapply(split(defined, family), function(own) {
    used <- unlist(lapply(unlist(own, recursive = FALSE), names_used))
    unique(stats::na.omit(unname(owner[used])))
  })
}

test_that("a stage calls only those before it, and no infrared function", {
  skip_if(!length(files), "the sources are not at hand")
  skip_if_not_installed("codetools")
  called <- families_called()

  expect_true(all(stages[-5] %in% called$workflow))
  for (position in seq_along(stages)) {
    later <- c(stages[-seq_len(position)], "ftir")
    expect_identical(intersect(called[[stages[[position]]]], later), character())
  }
  for (below in c("runtime", "readers", "maldi", "classify")) {
    expect_identical(intersect(called[[below]], stages), character())
  }
  expect_identical(intersect(called$ftir, stages[3:5]), character())
})

test_that("the features and the fits know nothing of classes", {
  skip_if(!length(files), "the sources are not at hand")
  lines <- unlist(lapply(files[family %in% c("features", "fit")], readLines))
  expect_identical(grep("class(?!ifier)", lines, ignore.case = TRUE, perl = TRUE, value = TRUE), character())
})
