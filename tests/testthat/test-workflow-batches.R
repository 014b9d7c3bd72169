by_batch <- function(study, batches, ...) {
  suppressMessages(train_classifier(study$x, study$y, ..., batches = batches, seed = 1))
}

test_that("a model that has learnt the plate is shown up", {
  withr::local_seed(1)
  plates <- cohort(8, 16, columns = 40, within = 0.5)
  plates$y <- ifelse(xor(plates$group %% 2 == 0, seq_along(plates$y) %% 8 == 0), "ill", "well")
  expect_warning(model <- by_batch(plates, paste("plate", plates$group)), "may have learnt the batch")
  validation <- model$validation
  expect_gt(validation$accuracy, 0.8)
  expect_lt(validation$batch_accuracy, 0.65)
  expect_identical(validation$batches[1:2], data.frame(batch = paste("plate", 1:8), spectra = 16L))
  expect_equal(mean(validation$batches$accuracy), validation$batch_accuracy)
  expect_output(print(model), paste0("left out: ", percent(validation$batch_accuracy), ".*clearly lower"))
  expect_equal(plot(model, "batches")$data$accuracy, validation$batches$accuracy)
})

test_that("batches change nothing else, and a real difference survives them", {
  withr::local_seed(1)
  study <- cohort(60, shift = 3)
  model <- by_batch(study, rep(1:15, each = 4))
  expect_gt(model$validation$batch_accuracy, 0.9)
  expect_equal(nrow(model$validation$batches), 15)
  model$validation[c("batch_accuracy", "batches", "confounded")] <- NULL
  model$map["batch"] <- list(NULL)
  expect_identical(model, by_batch(study, NULL))
})

test_that("a group that reaches into a batch is not trained on, and many batches share ten splits", {
  batches <- factor(rep(1:12, each = 4))
  study <- list(classes = factor(rep(1:2, 24)), groups = c(1:47, 1), batches = batches)
  splits <- batch_splits(study)
  expect_length(splits, 10)
  expect_setequal(unlist(lapply(splits, `[[`, "test")), 1:48)
  for (split in splits) expect_identical(split$train, which(!study$groups %in% study$groups[split$test]))
})

test_that("batches that cannot tell get a result and a warning, for every learner", {
  withr::local_seed(1)
  study <- cohort(16, 2, shift = 3)
  expect_warning(one <- by_batch(study, rep("May", 32)), "only one batch")
  expect_null(one$validation$batches)
  expect_refusal(by_batch(study, c(NA, rep(1, 31))), "`batches` has no label for sample 1")
  expect_warning(twice <- by_batch(study, rep(1:2, 16), study$group), "every group reaches into them")
  expect_output(print(twice), "No batch could be left out")
  for (kind in class_outcome()$kinds) {
    warnings <- capture_warnings(confounded <- by_batch(study, study$y, kind = kind, folds = 2))
    expect_match(warnings, "cannot be told apart", all = FALSE)
    expect_match(warnings, "in one batch alone", all = FALSE)
    expect_equal(confounded$validation$batch_accuracy, 0)
  }
})
