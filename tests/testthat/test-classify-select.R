test_that("mda and cvp are the importance functions", {
  data <- planted(1)
  expect_identical(SelectionVar(data$x, data$y, "mda", Ntree = 50, nbf = 3), fast_mda(data$x, data$y, 50, 3))
  expect_identical(SelectionVar(data$x, data$y, "cvp", Ntree = 50, NumberCV = 3), fast_cvpvi(data$x, data$y, 3, 50))
})

test_that("balancing does not make noise look important", {
  noise <- planted(2, c(60, 12), markers = 0)
  for (sampling in c("up", "down", "smote")) {
    expect_lt(abs(mean(SelectionVar(noise$x, noise$y, "mda", Sampling = sampling)$all_imp)), 0.003)
  }
})

data <- planted(1, columns = 12)
select <- function(method, x = data$x, y = data$y, ...) {
  withr::local_seed(1)
  defaults <- list(Sizes = c(1, 3), NumberCV = 3, Ntree = 40, PreProcessing = "scale")
  suppressMessages(do.call(SelectionVar, c(list(x, y, method), utils::modifyList(defaults, list(...), TRUE))))
}
methods <- names(selector_arguments)

test_that("every method finds the markers under every balancing, on any number of threads", {
  skewed <- planted(3, c(36, 20, 14), columns = 10, shift = 4)
  for (method in methods) {
    for (sampling in c("no", "up", "down", "smote")) {
      got <- select(method, skewed$x, skewed$y, Sampling = sampling)
      expect_gte(sum(skewed$markers %in% got$sel_moz), 2)
    }
    expect_identical(select(method, skewed$x, skewed$y, Sampling = "smote", ncores = 1), got)
    expect_output(print(got), paste(method, "selected"))
    expect_true(summary(got)$feature[[1]] %in% skewed$markers)
    expect_equal(nrow(ggplot2::layer_data(plot(got, top = 2))), 2)
  }
})

test_that("every method copes with awkward columns and classes", {
  x <- cbind(data$x[1:51, 1:2], constant = 1, copy = data$x[1:51, 1], absent = NA)
  y <- factor(data$y[1:51], c("a", "b", "c", "unused"), c("E. coli", "K\u00e9fir", "single", "unused"))
  wide <- planted(4, c(5, 5), columns = 40, markers = 2, shift = 30)
  for (method in methods) {
    expect_true(any(select(method, x, y)$sel_moz %in% c("1001", "1002", "copy")))
    expect_true(any(select(method, wide$x, wide$y)$sel_moz %in% wide$markers))
    expect_identical(select(method, wide$x[, 1, drop = FALSE], wide$y)$sel_moz, "1001")
  }
})

test_that("elimination reports every size, and selects the union of the folds' best", {
  got <- select("RFERF", MethodValidation = "repeatedcv", RepeatsCV = 2, Sizes = c(3, 1, 12, 99), Metric = "Accuracy")
  result <- got$result
  expect_identical(result$results$Variables, c(1L, 3L, 12L))
  expect_identical(result$optsize, result$results$Variables[[which.max(result$results$Accuracy)]])
  expect_equal(c(table(result$variables$Variables)), 6 * c(`1` = 1, `3` = 3, `12` = 12))
  expect_identical(got$sel_moz, sort(unique(subset(result$variables, Variables == result$optsize)$var)))
  expect_output(print(result), "\\*")
  expect_equal(ggplot2::layer_data(plot(result))$y, result$results$Accuracy)
  expect_named(select("RFEGlmnet", data$x[1:40, ], data$y[1:40], MethodValidation = "LOOCV")$result$results,
               c("Variables", "Accuracy", "Kappa"))
})

test_that("the elastic net's importances are glmnet's coefficients", {
  skip_if_not_installed("glmnet")
  for (sizes in list(c(15, 15), c(10, 10, 10))) {
    small <- planted(5, sizes, columns = 6, shift = 1)
    got <- select("RFEGlmnet", small$x, small$y, MethodValidation = "LOOCV", Sizes = 6)$result$variables
    got <- with(got[got$Resample == "Fold1.Rep1", ], Overall[order(var)])
    x <- scale(small$x[-1, ]) * sqrt(29 / 28)
    y <- small$y[-1]
    lambda <- max(abs(crossprod(x, model.matrix(~ y - 1)))) / 29 / 0.5 * 1e-4^(1:3 / 4)
    distance <- function(alpha) {
      family <- if (nlevels(y) == 2) "binomial" else "multinomial"
      beta <- glmnet::glmnet(x, y, family, alpha = alpha, lambda = lambda, thresh = 1e-12)$beta
      beta <- lapply(if (is.list(beta)) beta else list(beta), function(one) abs(as.matrix(one)))
      min(colSums(abs(Reduce(`+`, beta) / length(beta) - got)) / sum(got))
    }
    expect_lt(min(vapply(c(0.1, 0.55, 1), distance, 0)), 0.01)
  }
})

test_that("filters come first, and elimination does not leak through balancing", {
  x <- cbind(data$x, twin = 2 * data$x[, 1], rare = c(1, numeric(74)))
  ranked <- function(steps) unique(select("RFERF", x, PreProcessing = steps)$result$variables$var)
  expect_setequal(setdiff(ranked(NULL), ranked(c("nzv", "corr"))), c("twin", "rare"))
  noise <- planted(2, c(60, 15), markers = 0)
  expect_lt(max(select("RFERF", noise$x, noise$y, Sampling = "up")$result$results$Kappa), 0.3)
})

test_that("VSURF's steps are nested", {
  result <- select("VSURF")$result
  expect_true(all(result$varselect.pred %in% result$varselect.interp) && all(1:3 %in% result$varselect.thres))
  expect_identical(result$varselect.thres, result$imp.mean.dec.ind[result$imp.mean.dec >= result$min.thres])
  expect_output(summary(result), "prediction step")
  expect_equal(ggplot2::layer_data(plot(result))$y, result$err.interp)
})

test_that("the first full component of sPLSDA is the leading singular vector", {
  first <- select("sPLSDA", Sizes = 12)$Raw_data$comp_raw_1[data$moz, ]
  expected <- svd(crossprod(scale(data$x), scale(model.matrix(~ data$y - 1))))$u[, 1]
  expect_equal(abs(first$importance), abs(expected), tolerance = 1e-6)
  expect_equal(first$b, unname(colMeans(scale(data$x)[data$y == "b", ])))
  expect_identical(first$GroupContrib[1:3], c("a", "b", "c"))
  expect_length(select("sPLSDA", threshold = -1, ncomp.max = 4)$Raw_data, 4)
})

test_that("missing and idle arguments are reported", {
  expect_refusal(SelectionVar(data$x, data$y), "needs `Sizes`")
  expect_refusal(select("sPLSDA", Sizes = 13), "above the 12 columns")
  expect_refusal(select("RFERF", 0 * data$x, PreProcessing = "nzv"), "left none")
  expect_refusal(select("RFERF", PreProcessing = "pca"), "`PreProcessing`")
  expect_warning(select("sPLSDA", PreProcessing = "corr"), "has no \"corr\"")
  expect_message(SelectionVar(data$x, data$y, "mda", Metric = "Kappa", Ntree = 5), "Not used.*`Metric`")
})

test_that("`Sampling = NULL` means none", {
  data <- planted(1, c(9, 5), columns = 4)
  expect_identical(SelectionVar(data$x, data$y, "mda", Sampling = NULL), SelectionVar(data$x, data$y, "mda"))
  expect_identical(SelectionVarStat(data$x, data$y, Sampling = NULL), SelectionVarStat(data$x, data$y))
  model <- function(...) LogReg(data$x, data$moz, data$y, ...)$train_mod
  expect_identical(model(Sampling = NULL), model())
})

test_that("the plot of a selection gives masses as few decimals as tell them apart", {
  expect_equal(short_masses(c("2001.123456789", "mz_3000.98765", "V1", "7.5")), c("2001.12", "mz_3000.99", "V1", "7.5"))
  data <- planted(1, columns = 3)
  colnames(data$x) <- c(500.12312345, 500.12412345, 600.5)
  shown <- plot(SelectionVarStat(data$x, data$y))$data$feature
  expect_setequal(levels(shown), c("500.123", "500.124", "600.5"))
})
