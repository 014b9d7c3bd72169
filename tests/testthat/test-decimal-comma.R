withr::local_dir(withr::local_tempdir())

with_comma <- function(code) withr::with_options(list(OutDec = ","), code)

test_that("numbers become the same names under any decimal mark", {
  numbers <- c(2001.25, 1 / 3, 1e5, 1.5e-7, -2, NA)
  names <- as.character(numbers)
  expect_identical(number_names(numbers), names)
  expect_identical(with_comma(number_names(numbers)), names)
  expect_identical(with_comma(number_names("a,b")), "a,b")
  expect_identical(expect_silent(with_comma(c(plain(1234.5), count_of(1000, "row")))), c("1,234.5", "1,000 rows"))
})

test_that("masses are read from names with a decimal comma", {
  names <- c("2001,25", "mz_2001,25", "500,1255", "1,5e-07", "2001.25", "2,001.25", "1,002,003", "none", NA)
  masses <- c(2001.25, 2001.25, 500.1255, 1.5e-7, 2001.25, 2001.25, 1002003, NA, NA)
  expect_identical(with_comma(parse_masses(names)), masses)
  expect_identical(parse_masses(factor(names)), masses)
  expect_identical(with_comma(parse_masses("500,125")), 500.125)
  expect_identical(parse_masses("12,345"), 12345)
  expect_identical(match_masses(c(200125, 2002.25, 7), c("2002,25", "2001,25")), c(2L, 1L, NA))
})

test_that("a model is trained on columns that R named with a comma, and predicts under either mark", {
  data <- planted(1, c(8, 6), columns = 5)
  moz <- 2000.25 + 1:5
  peaks <- as_peak_lists(`colnames<-`(data$x, moz))
  run <- function() PredictLogReg(peaks, LogReg(`colnames<-`(data$x, moz), moz, data$y), moz)
  expect_identical(with_comma(run()), run())
  model <- with_comma(LogReg(`colnames<-`(data$x, moz), moz, data$y))
  expect_identical(PredictLogReg(peaks, model, moz), run())
})

test_that("numbers in tables and input files are read alike under a decimal comma", {
  writeLines(c("dose;1000.5;1001.5;1002.5;1003.5;1004.5", "0.5;1;2;3;4;5", "1.5;2;3;4;5;7"), "doses.csv")
  expect_identical(with_comma(ftir_table("doses.csv")), ftir_table("doses.csv"))
  writeLines("infile_tr <- paste0('dose', 0.5)", "settings.R")
  expect_identical(with_comma(read_settings_file("settings.R"))$infile_tr, "dose0.5")
  pairs <- list(cbind(c(1.5, 2.5), 1:2))
  expect_identical(colnames(with_comma(build_XY_from_peaks(pairs, "a"))$X), c("1.5", "2.5"))
})

test_that("every export gives the same result and files, and no new warning, under a decimal comma", {
  skip_on_cran()
  exports <- valid_calls()
  calls <- c(exports, method_calls(exports))
  lasting <- function(name) {
    effects <- effects_of(name, calls[[name]], on_error = stop)
    # What is drawn or said is for people, whose mark it may have.
    files <- effects$files[!endsWith(as.character(names(effects$files)), ".pdf")]
    files <- lapply(files, sub, pattern = "base64,[^\"]*", replacement = "", useBytes = TRUE)
    list(effects$value, names(effects$files), files, length(effects$warning))
  }
  for (name in names(calls)) expect_identical(with_comma(lasting(name)), lasting(name), label = name)
})
