test_that("the class and its p-value are those of lm()", {
  data <- planted(1, c(4, 5, 3), columns = 30, markers = 30)
  new <- data$x[c(2, 7, 11), ] + withr::with_seed(1, rnorm(90))
  got <- PredictFastClass(as_peak_lists(new), data$x, data$y, tolerance = 0.1, chunk_size = 2)
  for (i in 1:3) {
    fits <- lapply(split.data.frame(data$x, data$y), function(rows) lm(new[i, ] ~ t(rows)))
    expect_identical(got$pred_cat[[i]], names(which.min(vapply(fits, AIC, 0))))
    expect_equal(log(got$p_not_in_DB[[i]]), log(min(vapply(fits, function(fit) anova(fit)[1, "Pr(>F)"], 0))))
  }
  expect_identical(got$name, paste0("spec_", 1:3))
})

test_that("large classes can win, and a spectrum that matches nothing has no class", {
  data <- planted(2, c(40, 40, 40), columns = 12, markers = 12, shift = 1000)
  got <- PredictFastClass(c(as_peak_lists(data$x[c(1, 80), ]), far = peak_list(5)), data$x, data$y, tolerance = 0.1)
  expect_identical(got$pred_cat, c("a", "b", NA))
  expect_identical(got[3, 1:2], data.frame(name = "far", p_not_in_DB = 1, row.names = 3L))
  expect_refusal(PredictFastClass(list(peak_list(5)), data$x, data$y, moz = 7), "no column for.*\"7\"")
})

test_that("`toleranceStep` sets how far the search for a spectrum without a match goes", {
  known <- matrix(c(9, 1, 1, 5, 1, 9, 5, 1), 2, byrow = TRUE, dimnames = list(NULL, 1:4 * 1000))
  shifted <- list(peak_list(1:4 * 1000 + 20, c(1, 8, 5, 1)))
  classify <- function(...) suppressWarnings(PredictFastClass(shifted, known, c("a", "b"), ...))$pred_cat
  expect_identical(classify(), NA_character_)
  expect_identical(classify(toleranceStep = 3), "b")
})
