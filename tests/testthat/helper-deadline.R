# No test may hang: each is ended after a minute.
deadline <- new.env()

is_out_of_time <- function() Sys.time() > deadline$time

test_that <- function(desc, code) {
  seconds <- 60
  deadline$time <- Sys.time() + seconds
  setTimeLimit(elapsed = seconds)
  on.exit(setTimeLimit())
  eval.parent(substitute(testthat::test_that(desc, code)))
}
