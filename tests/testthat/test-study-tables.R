study <- withr::with_seed(1, mixtures(30))
calibrate <- function(x, values = study$y, ...) train_regression(x, values, kind = "pls", seed = 1, ...)

test_that("headings are read as an axis, as numbers or as names", {
  headings <- c("900", "X900", "900 nm", "X900.nm", "NIR.900 nm", "mz_900", "900 cm-1", "V900", "PC.900", "", NA)
  expect_identical(axis_places(headings), c(rep(900, 7), rep(NA, 4)))

  layouts <- list(
    axis = 50:40, axis = paste0("X_", 40:50), numbered = NULL, numbered = 1:9, numbered = paste0("X", 0:9),
    numbered = paste0("V", 1:9), numbered = c(500:550, 545:600), named = letters, named = c(5, 9, 7, 12, 3)
  )
  expect_identical(vapply(lapply(layouts, paste), function(own) column_layout(if (length(own)) own), ""), {
    stats::setNames(names(layouts), names(layouts))
  })
})

test_that("another laboratory value beside the spectrum is no feature, however the axis is written", {
  withr::local_seed(1)
  for (spelling in c("%d", "X%d", "X_%d", "%d nm")) {
    table <- data.frame(protein = rnorm(30), `colnames<-`(study$x, sprintf(spelling, study$axis)), check.names = FALSE)
    table$nitrogen <- table$protein / 6.25
    expect_match(said(fit <- calibrate(table, "protein")), "no part of the spectrum.*nitrogen")
    expect_lt(fit$validation$metrics$r2, 0.3)
    expect_false(anyNA(quietly(predict(fit, table))$value))
  }
})

test_that("with a technique, a table on another axis is interpolated", {
  fit <- calibrate(study$x, technique = "nir")
  finer <- withr::with_seed(1, mixtures(30, axis = seq(1800, 990, -5)))
  expect_lt(rmse(predict(fit, finer$x)$value, finer$y), 0.1)
  expect_identical(predict(fit, unname(study$x)), predict(fit, study$x))
  expect_refusal(predict(calibrate(study$x), finer$x[, c(FALSE, TRUE)]), "lacks these columns")
})

test_that("a short gap in a curve is bridged and a long one is a problem, in training and after it", {
  x <- study$x
  x[2, 30:31] <- NA
  x[3, 30:50] <- NA
  for (technique in list(NULL, "nir")) {
    fit <- quietly(calibrate(x, technique = technique))
    expect_identical(fit$excluded$name, "sample_3")
    expect_match(fit$excluded$problem, "long gap at 13")
    expect_lt(fit$validation$rmse, 0.1)

    found <- quietly(predict(fit, x[1:3, ]))
    expect_equal(found$value, c(study$y[1:2], NA), tolerance = 0.02)
    expect_match(found$problem[[3]], "gap")
  }
})

test_that("a stretch that every curve lacks is left out and named", {
  x <- study$x
  x[, 60:78] <- NA
  expect_match(said(fit <- calibrate(x)), "empty.*1590")
  expect_length(coef(fit), 61)
  expect_false(anyNA(predict(fit, x)$value))
})

test_that("NA all over a table means not detected", {
  x <- withr::with_seed(1, replace(study$x, runif(length(study$x)) < 0.4, NA))
  expect_equal(calibrate(x)$validation, calibrate(replace(x, is.na(x), 0))$validation)
})

test_that("only columns in the order of an axis are a curve", {
  withr::local_seed(1)
  compounds <- matrix(rlnorm(40 * 100, 0, 0.3), 40) * rep(sort(rlnorm(100, 8, 1.5)), each = 40)
  has_derivatives <- function(x, y) any(grepl("derivative", quietly(train_regression(x, y, seed = 1))$recipe$view))
  expect_false(has_derivatives(compounds, compounds[, 50]))
  expect_false(has_derivatives(`colnames<-`(study$x, paste("compound", sample(80))), study$y))
  expect_true(has_derivatives(unname(study$x), study$y))
  expect_match(said(calibrate(unname(study$x))), "taken for a spectrum")
})
