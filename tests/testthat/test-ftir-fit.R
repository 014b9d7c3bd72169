diagnose <- function(train = infrared_parts$train, test = infrared_parts$test, ...) {
  prffect(train, test, "class", "patient", norm_choice = 2, bg_choice = 1, ntree = 100, seed = 1, ...)
}
fit <- diagnose()

test_that("the measures of a class are those of its table against the rest", {
  found <- class_metrics(rep(c(10, 9), c(4, 6)), c(10, 10, 10, 9, 10, 10, 9, 9, 9, 1))
  expect_identical(found$Class, c("9", "10", "1"))
  expect_equal(unlist(found[2, -1], use.names = FALSE), c(0.7, 10 / sqrt(600), 3 / 4, 4 / 6, 3 / 5, 4 / 5))
  expect_identical(c(found$sensitivity[[3]], found$mcc[[3]]), c(NaN, 0))
})

test_that("a split keeps patients whole and draws within each class", {
  expect_equal(c(table(infrared_parts$train$class)), c(b = 12, a = 12, c = 12))
  expect_length(intersect(infrared_parts$train$patient, infrared_parts$test$patient), 0)
  expect_equal(nrow(prffect_split(infrared$data, "class", train_fraction = 0.1)$train), 6)
})

test_that("the forest finds the planted bands, and predicts as it was tested", {
  expect_gt(min(fit$metrics$pacCV), 0.9)
  best <- fit$importance$wavenumber[order(-fit$importance$MeanDecreaseGini)[1:5]]
  expect_lt(max(vapply(best, function(at) min(abs(at - infrared$markers$wavenumber)), numeric(1))), 25)
  tested <- class_metrics(infrared_parts$test$class, predict(fit, rev(infrared_parts$test)))
  expect_equal(unname(as.matrix(tested[-1])), unname(as.matrix(fit$metrics[9:14])))
  expect_identical(withr::with_options(list(ferrospec.threads = 1), diagnose()), fit)
})

test_that("a class on one side only is no obstacle", {
  parts <- lapply(infrared_parts, transform, class = as.character(class))
  metrics <- diagnose(subset(parts$train, class != "c"), subset(parts$test, class != "a"))$metrics
  expect_identical(metrics$Class, c("a", "b"))
  expect_identical(is.nan(metrics$sensTS), c(TRUE, FALSE))
})

test_that("the principal components are prcomp()'s, and every figure can be drawn", {
  peer <- prcomp(fit$spectra)$x[, 1:2]
  expect_equal(abs(as.matrix(plot(fit, "components")$data[1:2])), abs(peer), ignore_attr = TRUE, tolerance = 1e-6)
  means <- ggplot2::layer_data(plot(fit, "means"))
  expect_equal(
    sort(means$y[means$group == 2]), sort(unname(colMeans(fit$spectra[infrared_parts$train$class == "a", ])))
  )
  expect_equal(ggplot2::layer_data(plot(fit, over = "spectra"), 2)$y, fit$importance$MeanDecreaseGini)
})

test_that("bad tables are refused, and a leak is pointed out", {
  expect_refusal(diagnose(test = infrared_parts$test[-1]), "same columns")
  expect_refusal(diagnose(transform(infrared_parts$train, patient = 0)), "Patient \"0\" has two classes")
  expect_message(predict(fit, infrared_parts$test[-5]), "interpolated")
  expect_warning(diagnose(test = infrared_parts$train), "in both")
})

test_that("no class hides the others in a figure", {
  means <- ggplot2::layer_data(plot(fit, "means"))
  expect_length(unique(means$linetype), nlevels(fit$models[[1]]$classes))
  sorted <- factor(rep(c("a", "b"), each = 3))
  expect_identical(as.character(sorted[order(drawing_order(sorted))]), rep(c("a", "b"), 3))
})
