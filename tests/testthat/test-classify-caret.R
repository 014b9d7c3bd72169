# Loading caret can warn that the time zone is unknown.
suppressWarnings(skip_if_not_installed("caret"))

data <- planted(1, c(12, 12, 12), columns = 8)
train <- function(kind, ...) suppressMessages(LogReg(data$x, data$moz, data$y, kind = kind, num.trees = 50, ...))
fits <- sapply(c("linear", "nnet", "rf", "svm", "xgb"), train, simplify = FALSE)
models <- lapply(fits, `[[`, "train_mod")
eliminate <- function(...) withr::with_seed(1, SelectionVar(data$x, data$y, "RFERF", Sizes = 2:4, ...))
selection <- eliminate(NumberCV = 3)

test_that("resamples() has every model's scores by fold", {
  compared <- expect_silent(caret::resamples(models))
  expect_equal(compared$metrics, c("Accuracy", "Kappa"))
  kappa <- function(fit) fit$stats_global$Mean[fit$stats_global$Metric == "Kappa"]
  expect_equal(summary(compared)$statistics$Kappa[, "Mean"], vapply(fits, kappa, numeric(1)))
  by_fold <- models$svm$resample
  expect_equal(compared$values$`svm~Accuracy`, by_fold$Accuracy[match(compared$values$Resample, by_fold$Resample)])
})

test_that("models share their folds, whatever the balancing", {
  index <- models$linear$control$index
  expect_named(index, c("Fold1.Rep1", "Fold2.Rep1", "Fold1.Rep2", "Fold2.Rep2"))
  expect_setequal(c(index[[1]], index[[2]]), 1:36)
  expect_identical(train("rf", Sampling = "up")$train_mod$control$index, index)
})

test_that("models that were tuned by other scores are compared on those that mean the same", {
  two <- planted(2, c(14, 8), columns = 4)
  by_f1 <- function(kind) LogReg(two$x, two$moz, two$y, Metric = "F1", kind = kind)$train_mod
  expect_equal(caret::resamples(lapply(c("linear", "svm"), by_f1))$metrics, c("Accuracy", "F1", "Kappa"))
  expect_warning(mixed <- caret::resamples(lapply(c("linear", "rf"), by_f1)), "F1, MeanF1")
  expect_equal(mixed$metrics, c("Accuracy", "Kappa"))
})

test_that("varImp() puts the planted markers first for every kind", {
  for (model in models) {
    importance <- caret::varImp(model)$importance
    expect_equal(range(importance$Overall), c(0, 100))
    expect_setequal(rownames(importance)[order(-importance$Overall)[1:3]], data$markers)
    expect_equal(caret::predictors(model), data$moz)
  }
  expect_equal(caret::varImp(models$rf, scale = FALSE)$importance$Overall, unname(models$rf$importance))
  expect_output(print(caret::varImp(models$svm)), "svmLinear2")
  expect_refusal(caret::varImp(models$svm, useModel = FALSE), "filterVarImp")
})

test_that("the importance of a linear model does not depend on the order of the classes, and one feature has all", {
  importance <- function(moz, y) caret::varImp(LogReg(data$x, moz, y)$train_mod)$importance$Overall
  expect_equal(importance(data$moz[[1]], data$y), 100)
  model <- models$linear
  model$model$linear$weights[] <- 0
  model$model$linear$weights[1, ] <- c(3, 3)
  model$model$linear$weights[2, ] <- c(0, -3)
  expect_equal(caret::varImp(model, scale = FALSE)$importance$Overall, c(4, 4, rep(0, 6)))
})

test_that("confusionMatrix() gives the held-out predictions in each norm", {
  counts <- fits$linear$Confusion.Matrix$table
  expect_equal(caret::confusionMatrix(models$linear, "none")$table, counts)
  expect_equal(caret::confusionMatrix(models$linear, "average")$table, counts / 4)
  expect_equal(caret::confusionMatrix(models$linear)$table, 100 * counts / 72)
  expect_equal(sum(caret::confusionMatrix(models$rf, "none")$table), 72)
  expect_named(dimnames(caret::confusionMatrix(models$rf, dnn = c("said", "is"))$table), c("said", "is"))
  expect_output(print(caret::confusionMatrix(models$rf)), "percentages over 4 folds")
})

test_that("getTrainPerf() gives the chosen setting's scores", {
  expect_equal(caret::getTrainPerf(models$linear)$TrainKappa, mean(models$linear$resample$Kappa))
  expect_equal(caret::getTrainPerf(models$rf)$TrainKappa, models$rf$cv_score)
})

test_that("an elimination answers as caret's own would", {
  result <- selection$result
  expect_equal(caret::predictors(result), result$optVariables)
  expect_equal(caret::predictors(selection), selection$sel_moz)
  expect_equal(caret::varImp(result), caret::varImp(structure(unclass(result), class = "rfe")))
  expect_setequal(rownames(caret::varImp(result, drop = TRUE)), result$optVariables)
  best <- result$results[result$results$Variables == result$optsize, ]
  expect_equal(sum(diag(caret::confusionMatrix(result)$table)), 100 * best$Accuracy)
  expect_equal(mean(caret::resamples(list(a = result, b = result))$values$`a~Kappa`), best$Kappa)
  expect_refusal(predict(result, data$x), "LogReg")
})

test_that("a model that was stored without its folds gets a result or a clear error", {
  for (kind in names(models)) {
    old <- readRDS(test_path("stored", "format-1.rds"))$models[[kind]]$model
    expect_equal(rownames(caret::varImp(old)$importance), caret::predictors(old))
    expect_refusal(caret::resamples(list(old, old)), "Compute it again", "ferrospec_error_model")
    expect_refusal(caret::confusionMatrix(old), "Compute it again", "ferrospec_error_model")
    expect_null(outcome_of(ggplot2::ggplot_build(plot(old))))
  }
})

test_that("plot() and ggplot() draw every setting, and ring the chosen one", {
  for (model in models) {
    layers <- expect_no_warning(ggplot2::ggplot_build(ggplot2::ggplot(model, metric = "Accuracy")))$data
    expect_equal(nlevels(layers[[1]]$PANEL), if (model$method == "xgbTree") 16 else 1)
    expect_setequal(layers[[length(layers) - 1]]$y, summary(model)$Accuracy)
    expect_equal(layers[[length(layers)]]$y, mean(model$held_out$scores$Accuracy))
  }
  expect_length(expect_silent(plot(selection$result, type = c("g", "o")))$layers, 3)
  expect_length(plot(selection$result, type = "p")$layers, 2)
})

test_that("no generic gives NULL in silence", {
  expect_equal(levels(models$rf), levels(data$y))
  expect_equal(fitted(models$svm), predict(models$svm, data$x))
  expect_refusal(residuals(models$svm), "no residuals")
  expect_refusal(coef(models$svm), "varImp")
})

test_that("a confusion matrix becomes the same matrices as caret's", {
  ours <- train("rf", Sampling = "down")$Confusion.Matrix
  theirs <- caret::confusionMatrix(ours$table)
  expect_identical(as.matrix(ours), as.matrix(theirs))
  expect_identical(as.table(ours), as.table(theirs))
  expect_equal(as.matrix(ours, what = "classes"), as.matrix(theirs, what = "classes"))
  expect_equal(as.matrix(ours, what = "overall"), as.matrix(theirs, what = "overall"))
  expect_equal(sum(as.matrix(fits$svm$Confusion.Matrix)), 72)
  expect_refusal(as.matrix(fits$svm$Confusion.Matrix, "overall"), "no measures")
  expect_false(any(grepl("Sensitivity", capture.output(print(ours, mode = "prec_recall")))))
})
