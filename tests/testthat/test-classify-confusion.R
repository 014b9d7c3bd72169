test_that("confusion matrices agree with caret's", {
  withr::local_envvar(TZ = "UTC")
  skip_if_not_installed("caret")
  withr::local_seed(1)
  for (classes in list(c("u", "v"), c("u", "v", "w"), letters[1:9])) {
    truth <- factor(sample(classes, 40, TRUE), classes)
    predicted <- replace(truth, 1:22, sample(classes, 22, TRUE))
    got <- confusion_matrix(predicted, truth)
    expect_equal(unclass(got)[names(got)], unclass(caret::confusionMatrix(predicted, truth))[names(got)])
  }
  expect_output(print(got), "Reference.*Kappa.*Balanced Accuracy")
})
