test_that("a stray argument draws a warning with the nearest name, and changes nothing", {
  expect_warning(got <- process(sera, alignSpectra_Method = "cubic"), "Did you mean `alignSpectra_method`\\?")
  expect_identical(got, process(sera))
  expect_warning(process(sera, nlevels = 3), "`nlevels` had no effect.*`n.levels`", class = "ferrospec_warning")
  expect_warning(find_peaks(sera, snrDetection = 3), "Did you mean `SNRdetection`\\?")
  expect_warning(find_peaks(sera, colour = stop("never evaluated")), "takes no such argument\\.$")
})

test_that("every function and method with `...` looks at what is in it", {
  namespace <- asNamespace("ferrospec")
  names <- c(getNamespaceExports(namespace), getNamespaceInfo(namespace, "S3methods")[, 3])
  functions <- Filter(function(f) "..." %in% names(formals(f)), mget(unlist(names), namespace))
  ignores_dots <- function(f) {
    used <- all.names(body(f))
    !any(c("warn_dots_unused", "warn_dots_unprinted", "warn_stray") %in% used) && used[[2]] != "abort"
  }
  # These hand their dots to a function that looks, or take them as data.
  passing <- c(
    "SignalProcessing", "ftir_table", "ggplot.ferrospec_model", "ggplot.ferrospec_rfe",
    "get_resample_perf.ferrospec_model", "get_resample_perf.ferrospec_rfe", "print.ferrospec_check", "[.ferrospec_check"
  )
  expect_setequal(names(Filter(ignores_dots, functions)), passing)
})

test_that("print methods hand on the arguments of print(), and no others", {
  model <- LogReg(`colnames<-`(iris[1:4], 1:4), 1:4, iris$Species)$train_mod
  expect_output(expect_no_warning(print(model, digits = 2)), " 0\\.9[0-9] ")
  expect_output(expect_warning(print(model, digts = 2), "Did you mean `digits`"))
})
