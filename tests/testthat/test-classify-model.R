data <- planted(1, c(12, 12, 12), columns = 4)
train <- function(kind) {
  trees <- if (kind == "rf") list(num.trees = 3)
  do.call(LogReg, c(list(data$x, data$moz, data$y, repeats = 1, kind = kind), trees))$train_mod
}
models <- sapply(names(model_methods), train, simplify = FALSE)

test_that("a model predicts the same in a new R, and finds its columns by name", {
  predict_all <- function(models, x) lapply(models, predict, x, type = "prob")
  shuffled <- data.frame(other = "text", data$x[, 4:1])
  expect_identical(in_new_r(predict_all, models, shuffled), predict_all(models, data$x))
  expect_refusal(predict(models$rf, data$x[, -2]), "lacks these features.*1002")
  for (model in models) {
    expect_identical(predict(model, data$x[0, ]), data$y[0])
    expect_output(print(model), "classifier on 4 features")
  }
})

test_that("any damage gives a prediction or a clear error", {
  withr::local_seed(1)
  damage <- function(x) {
    if (!is.list(x) || !length(x) || runif(1) < 0.1) {
      odd <- list(
        NULL, NA, -1L, 0L, 1e9, Inf, "text", list(), x[-1], rev(x), if (is.numeric(x)) x + 1L, if (is.numeric(x)) -x
      )
      return(sample(odd, 1)[[1]])
    }
    part <- sample(length(x), 1)
    x[part] <- list(damage(x[[part]]))
    x
  }
  for (model in models) {
    outcomes <- replicate(150, {
      model["model"] <- list(damage(model$model))
      tryCatch(class(predict(model, data$x)), ferrospec_error_model = function(error) "refused")
    })
    expect_true(all(outcomes %in% c("factor", "refused")) && mean(outcomes == "refused") > 0.5)
  }
})

test_that("a newer format, or a model without its names, is refused", {
  changed <- function(...) predict(utils::modifyList(models$linear, list(...)), data$x)
  expect_refusal(changed(format_version = 99L), "version 99.*Update", "ferrospec_error_model")
  expect_refusal(changed(levels = NULL), "`levels`", "ferrospec_error_model")
  expect_refusal(changed(levels = c("a", "b")), "damaged", "ferrospec_error_model")
})

test_that("weights that overflow give an error, and no NaN", {
  data <- planted(1)
  model <- LogReg(data$x, data$moz, data$y)$train_mod
  model$model$linear$weights[] <- c(1e308, -1e308)
  expect_refusal(predict(model, data$x), "overflow")
})
