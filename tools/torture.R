# Calls every export and method with a garbage collection at each allocation inside the bridge, and checks that nothing
# changes. Run it from the repository's root. CONTRIBUTING.md has the commands, also for valgrind.

library(ferrospec)
helpers <- new.env()
for (file in c("helper-data.R", "helper-exports.R")) sys.source(file.path("tests", "testthat", file), helpers)
setwd(tempdir())
calls <- helpers$valid_calls()
calls <- c(calls, helpers$method_calls(calls))
expected <- lapply(names(calls), helpers$plain_result, calls)

# A result with thousands of parts would take hours at a collection each, so the interval can be widened.
interval <- as.integer(Sys.getenv("TORTURE_INTERVAL", "1"))
finish_job <- getFromNamespace("finish_job", "ferrospec")
assignInNamespace("finish_job", ns = "ferrospec", function(job, outcome) {
  gctorture2(interval)
  force(outcome)
  gctorture2(0)
  finish_job(job, outcome)
})

for (i in seq_along(calls)) {
  if (!identical(helpers$plain_result(names(calls)[[i]], calls), expected[[i]])) stop(names(calls)[[i]], " changed.")
  message(names(calls)[[i]], " is unchanged")
}
