data <- planted(1)
peaks <- as_peak_lists(data$x)
fits <- lapply(c("linear", "rf"), function(kind) LogReg(data$x, data$markers, data$y, kind = kind))
predict_peaks <- function(model, ...) PredictLogReg(peaks, model, data$moz, 0.1, normalizeFun = FALSE, ...)

test_that("peak lists get the probabilities of their rows, in any chunks", {
  got <- predict_peaks(fits[[1]], chunk_size = 7)
  expect_identical(got[c("a", "b", "c")], predict(fits[[1]]$train_mod, data$x, type = "prob"))
  expect_identical(got$name[1:2], c("spectrum_1", "spectrum_2"))
})

test_that("several models are combined by Fisher's method and by vote", {
  got <- predict_peaks(fits, Reference = data$y)
  rows <- split(got$Prob.results, got$Prob.results$method)
  expect_equal(rows$comb_fisher$b, pchisq(-2 * log(rows$multinom_1$b * rows$ranger_2$b), 4, lower.tail = FALSE))
  expect_equal(rows$max_vote$b, ((rows$multinom_1$pred_max_p == "b") + (rows$ranger_2$pred_max_p == "b")) / 2)
  expect_equal(got$Confusion.Matrix$ranger_2$overall[["Accuracy"]], mean(rows$ranger_2$pred_max_p == data$y))
})

test_that("a model of another package can join, with classes of its own", {
  skip_if_not_installed("nnet")
  table <- data.frame(data$x[, 1:2], class = factor(data$y, labels = c("a", "b", "new one")), check.names = FALSE)
  other <- nnet::multinom(class ~ ., table, trace = FALSE)
  got <- predict_peaks(list(fits[[2]], other))
  expect_named(got, c("name", "method", "a", "b", "c", "new.one", "pred_max_p"))
  expect_equal(got$new.one[1:150], c(numeric(75), fitted(other)[, 3]), ignore_attr = TRUE)
  expect_equal(PredictLogReg(peaks[75], other, data$moz, 0.1, normalizeFun = FALSE)$pred_max_p, "new.one")
})

test_that("a predicted class that the reference lacks still counts", {
  confusion <- predict_peaks(fits[[2]], Reference = rep(c("a", "b"), c(25, 50)))$Confusion.Matrix[[1]]
  expect_equal(c(dim(confusion$table), sum(confusion$table)), c(3, 3, 75))
})

test_that("bad input is refused", {
  expect_refusal(predict_peaks(list()), "`model`")
  expect_refusal(predict_peaks(list(1)), "model_1 could not predict")
  expect_refusal(predict_peaks(fits, Reference = 1:2), "`Reference` has 2 labels")
  expect_refusal(PredictLogReg(peaks, fits, 1001), "`moz` lacks.*1002")
})

test_that("the long tables hold the measures and the cells of each confusion matrix", {
  for (sizes in list(c(10, 10), c(10, 10, 10))) {
    data <- planted(3, sizes, columns = 4, shift = 1)
    models <- lapply(c("svm", "linear"), function(kind) LogReg(data$x, data$moz, data$y, kind = kind))
    judged <- PredictLogReg(as_peak_lists(data$x), models, data$moz, 0.1, normalizeFun = FALSE, Reference = data$y)
    confusion <- judged$Confusion.Matrix$multinom_2
    of_linear <- function(table) judged[[table]][judged[[table]]$Model == "multinom_2", ]

    counts <- confusion$table
    predicted <- stats::model.matrix(~ 0 + predict(models[[2]]$train_mod, data$x))
    truth <- stats::model.matrix(~ 0 + data$y)
    covariance <- function(a, b) sum(diag(stats::cov(a, b)))
    matthews <- covariance(predicted, truth) / sqrt(covariance(predicted, predicted) * covariance(truth, truth))
    global <- of_linear("Global.stats")
    expect_equal(global$Statistic.parameter, c("Accuracy", "Kappa", "MatthewCorrelation", "AdjustedRank.Index"))
    expect_equal(global$Value[1:3], c(unname(confusion$overall[1:2]), matthews))

    details <- of_linear("Details.stats")
    expect_equal(details$Value, unname(c(confusion$byClass)))
    expect_equal(unique(details$Class), if (length(sizes) == 2) "a" else c("a", "b", "c"))
    expect_equal(of_linear("Correct.ClassificationFreq")$Frequence, unname(diag(counts)))
    wrong <- of_linear("Incorrect.ClassificationFreq")
    expect_named(wrong, c("Prediction", "Reference", "Frequence", "Model"))
    expect_equal(wrong$Frequence, counts[counts > 0 & row(counts) != col(counts)])
  }
})

test_that("a forest of ranger predicts as it does itself, bare or wrapped, and leaves the random stream alone", {
  skip_if_not_installed("ranger")
  data <- planted(1, c(8, 8, 8), columns = 4)
  table <- data.frame(data$x[, 4:1], class = data$y)
  grow <- function(...) ranger::ranger(class ~ ., table, num.trees = 20, seed = 1, num.threads = 1, ...)
  forest <- grow(probability = TRUE)
  expected <- predict(forest, table, num.threads = 1)$predictions
  classify <- function(model, moz = data$moz) {
    PredictLogReg(as_peak_lists(data$x), model, moz, 0.1, normalizeFun = FALSE)
  }
  withr::local_seed(1)
  stream <- .Random.seed
  for (model in list(forest, list(model = forest, method = "ranger"))) {
    expect_equal(as.matrix(classify(model)[c("a", "b", "c")]), expected)
  }
  expect_identical(.Random.seed, stream)
  expect_refusal(classify(grow()), "probability = TRUE")
  expect_refusal(classify(forest, data$moz[-1]), "lacks these features.*X1001")
})
