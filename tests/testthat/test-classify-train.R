data <- planted(1)
new <- planted(2, c(200, 200, 200))

test_that("the linear model is nnet's multinom", {
  skip_if_not_installed("nnet")
  overlapping <- planted(3, columns = 5, shift = 1)
  model <- LogReg(overlapping$x, overlapping$moz, overlapping$y)$train_mod
  scaled <- scale(overlapping$x)
  peer <- nnet::multinom(overlapping$y ~ scaled, decay = model$bestTune$decay, reltol = 1e-12, trace = FALSE)
  expect_equal(as.matrix(predict(model, overlapping$x, "prob")), fitted(peer), tolerance = 1e-4, ignore_attr = TRUE)
})

test_that("forest probabilities and Gini importances agree with ranger's", {
  skip_if_not_installed("ranger")
  for (rule in c("gini", "extratrees")) {
    fit <- LogReg_rf_fast(
      data$x, data$moz, data$y, 2,
      num.trees = 3000, mtry = 4, min.node.size.grid = 5, splitrule = rule
    )
    model <- fit$train_mod
    peer <- ranger::ranger(
      x = data$x, y = data$y, probability = TRUE, num.trees = 3000, mtry = 4, min.node.size = 5,
      splitrule = rule, importance = "impurity", num.threads = 2, seed = 1
    )
    expected <- predict(peer, new$x, num.threads = 2)$predictions
    expect_equal(as.matrix(predict(model, new$x, "prob")), expected, tolerance = 0.03)
    expect_equal(model$importance, peer$variable.importance, tolerance = 0.06)
  }
})

test_that("the tables of a fit agree with one another", {
  fit <- LogReg(data$x, data$markers, data$y, number = 5, repeats = 2, Metric = "Accuracy", tuneLength = 4)
  model <- fit$train_mod
  expect_equal(model$results$decay, c(0, 1e-4, 10^-2.5, 0.1))
  expect_equal(fit$stats_global$Mean, unname(colMeans(model$resample[c("Accuracy", "Kappa")])))
  expect_equal(fit$stats_global$Mean[[1]], max(model$results$Accuracy))
  expect_equal(sum(diag(fit$Confusion.Matrix$table)) / 150, max(model$results$Accuracy))
  expect_equal(nrow(ggplot2::layer_data(fit$boxplot)), 2)
  expect_output(print(fit$Confusion.Matrix), "10 folds")
})

test_that("a tie goes to the simplest model", {
  separate <- planted(1, columns = 4, markers = 4, shift = 50)
  expect_equal(LogReg(separate$x, separate$moz, separate$y)$train_mod$bestTune$decay, 0.1)
  forest <- LogReg_rf_fast(separate$x, separate$moz, separate$y, tuneLength = 9, num.trees = 100)$train_mod
  expect_identical(forest$best_params, data.frame(mtry = 1L, min.node.size = 10L, splitrule = "gini"))
})

test_that("balancing helps the rare class and leaks nothing", {
  skewed <- planted(4, c(150, 15), columns = 2, markers = 2, shift = 1)
  rare <- planted(5, c(0, 300), columns = 2, markers = 0)$x + rep(0:1, each = 300)
  noise <- planted(6, c(60, 15), markers = 0)
  recall <- function(how) mean(predict(LogReg(skewed$x, skewed$moz, skewed$y, Sampling = how)$train_mod, rare) == "b")
  for (sampling in c("up", "down", "smote")) {
    expect_gt(recall(sampling), recall("no") + 0.2)
    fit <- LogReg_rf_fast(noise$x, noise$moz, noise$y, Sampling = sampling, num.trees = 50, tuneLength = 1)
    expect_lt(fit$train_mod$cv_score, 0.3)
  }
})

test_that("masses find their columns however they are written", {
  x <- `colnames<-`(data$x[, 1:3], c("mz_10.50", "X20", 100 / 3))
  expect_identical(LogReg(x, c(100 / 3, 10.5, 99), data$y)$train_mod$features, as.character(c(100 / 3, 10.5)))
  expect_warning(LogReg(x, c("20", "20.0"), data$y), "repeats")
  expect_refusal(LogReg(x, 99, data$y), "No value of `moz`")
})

test_that("bad input is refused", {
  expect_refusal(LogReg(data$x, data$moz, rep("a", 75)), "at least 2 classes")
  expect_refusal(LogReg(data$x, data$moz, data$y[1:5]), "5 labels for 75 samples")
  expect_refusal(LogReg(data$x, data$moz, data$y, number = 1), "`number`")
  expect_refusal(LogReg(data$x, data$moz, data$y, kind = "rf", num.trees = 1e12), "`num.trees`")
  expect_refusal(LogReg(data$x * 1e200, data$moz, data$y), "too large")
})

test_that("the machines decide as e1071's do", {
  skip_if_not_installed("e1071")
  overlapping <- planted(3, c(90, 50, 70), columns = 5, shift = 1.5)
  model <- LogReg(overlapping$x, overlapping$moz, overlapping$y, kind = "svm")$train_mod
  peer <- withr::with_seed(1, {
    e1071::svm(overlapping$x, overlapping$y, kernel = "linear", cost = model$bestTune$cost, probability = TRUE)
  })
  expected <- predict(peer, overlapping$x, probability = TRUE, decision.values = TRUE)
  log_odds <- cbind(scale(overlapping$x), 1) %*% model$model$svm$weights
  expect_gt(min(diag(cor(log_odds, attr(expected, "decision.values")))), 0.9995)
  expect_equal(as.matrix(predict(model, overlapping$x, "prob")), attr(expected, "probabilities"),
               tolerance = 0.1, ignore_attr = TRUE)
})

test_that("the network is at a minimum of nnet's loss", {
  skip_if_not_installed("nnet")
  model <- LogReg(data$x, data$markers, data$y, kind = "nnet", tuneLength = 3)$train_mod
  bias_first <- function(weights) c(weights[c(nrow(weights), seq_len(nrow(weights) - 1)), ])
  peer <- function(steps) {
    nnet::nnet(scale(data$x[, 1:3]), nnet::class.ind(data$y), size = model$bestTune$size, decay = model$bestTune$decay,
               Wts = unlist(lapply(model$model$nnet[c("hidden", "output")], bias_first)), softmax = TRUE, maxit = steps,
               trace = FALSE)
  }
  expect_equal(as.matrix(predict(model, data$x, "prob")), peer(0)$fitted.values, ignore_attr = TRUE)
  expect_lt(peer(0)$value - peer(200)$value, 1e-3)
})

test_that("the network and boosting learn what no line can", {
  crossed <- function(seed, n) {
    x <- withr::with_seed(seed, matrix(runif(2 * n, -1, 1), n, dimnames = list(NULL, 1:2)))
    list(x = x, y = ifelse(x[, 1] * x[, 2] > 0, "same", "other"))
  }
  known <- crossed(1, 300)
  unseen <- crossed(2, 500)
  for (kind in c("nnet", "xgb")) {
    model <- suppressWarnings(LogReg(known$x, 1:2, known$y, repeats = 1, kind = kind))$train_mod
    expect_gt(mean(predict(model, unseen$x) == unseen$y), 0.92)
  }
  expect_identical(dim(model$results), c(96L, 10L))
})

test_that("every kind copes with awkward columns and classes", {
  separate <- planted(1, c(20, 20, 1), columns = 60, markers = 30, shift = 20)
  x <- cbind(separate$x, `1` = 5, `2` = NA, `3` = separate$x[, 1])
  y <- factor(separate$y, c("a", "b", "c", "d"), c("E. coli", "K pn", "single", "unused"))
  for (kind in names(model_methods)) {
    for (sampling in c("no", "smote")) {
      got <- predict(suppressWarnings(LogReg(x, colnames(x), y, kind = kind, Sampling = sampling))$train_mod, x, "prob")
      expect_equal(rowSums(got), rep(1, 41), ignore_attr = TRUE)
      expect_identical(max.col(got, "first")[1:40], rep(1:2, each = 20))
    }
  }
})

test_that("a fit that does not converge says so once", {
  x <- withr::with_seed(1, matrix(runif(2400), 800, dimnames = list(NULL, 1:3)))
  shells <- cut(sqrt(rowSums((x - 0.5)^2)), 4)
  warnings <- capture_warnings(LogReg(x, 1:3, shells, repeats = 1, kind = "nnet"))
  expect_match(warnings, "before it converged")
  expect_length(warnings, 1)
})
