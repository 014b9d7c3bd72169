withr::local_dir(withr::local_tempdir())
exports <- valid_calls()
calls <- c(exports, method_calls(exports))

test_that("the table has every export", {
  expect_setequal(names(exports), getNamespaceExports("ferrospec"))
})

wrong_values <- list(
  null = NULL,
  na = NA,
  missing_number = NA_real_,
  missing_text = NA_character_,
  nan = NaN,
  infinite = Inf,
  minus_infinite = -Inf,
  zero = 0,
  negative = -1,
  huge = 1e12,
  vast = 1e300,
  tiny = 1e-300,
  empty = numeric(),
  empty_list = list(),
  empty_text = "",
  empty_table = data.frame(),
  text = "text",
  too_many = c(2, 1, 3),
  flag = TRUE,
  list = list(1, "a"),
  factor = factor("a"),
  matrix = matrix(1:4, 2),
  table = data.frame(a = c("x", "y")),
  closure = identity
)

# The valid value, but shorter, longer, or with something in it that does not belong.
spoiled <- function(value) {
  with_first <- function(odd) {
    if (is.data.frame(value)) `[<-`(value, 1, ncol(value), odd) else if (!isS4(value)) `[<-`(value, 1, odd)
  }
  if (inherits(value, "formula") || length(value) < 2) return(list())
  suppressWarnings(list(
    shorter = utils::head(value, -1), single = utils::head(value, 1),
    with_na = with_first(NA), with_infinity = with_first(Inf), with_vast = with_first(1e300)
  ))
}

for (name in names(calls)) {
  dispatched <- if (!name %in% names(exports)) names(formals(name))[[1]]
  for (argument in setdiff(names(formals(name)), c("...", dispatched))) {
    test_that(paste0(name, "() gives a result or a clear error for any `", argument, "`"), {
      skip_on_cran()
      values <- c(wrong_values, tryCatch(spoiled(calls[[name]][[argument]]), error = function(error) list()))
      fault_of <- function(kind) outcome_of(do.call(name, replace(calls[[name]], argument, values[kind])))
      expect_null(unlist(sapply(names(values), fault_of, simplify = FALSE)))
    })
  }
}

test_that("every export gives a result or a clear error without arguments", {
  fault_of <- function(name) outcome_of(do.call(name, list()))
  expect_null(unlist(sapply(setdiff(names(exports), "createSpecDF"), fault_of, simplify = FALSE)))
})

test_that("every export gives the same on one thread, on two, and in a forked child", {
  skip_on_os("windows")
  on_threads <- function(threads) {
    withr::with_options(list(ferrospec.threads = threads), sapply(names(calls), plain_result, calls, simplify = FALSE))
  }
  two <- on_threads(2)
  expect_identical(on_threads(1), two)
  expect_identical(on_threads(2), two)
  expect_identical(parallel::mccollect(parallel::mcparallel(on_threads(2)), wait = FALSE, timeout = 40)[[1]], two)
})
