# One isolate in five is resistant, and the classes overlap.
resistance <- function(count, shift = 1.2) {
  y <- ifelse(seq_len(count) %% 5 == 0, "R", "S")
  list(x = matrix(rnorm(count * 4, 10), count) + shift * (y == "R") * rep(c(1, 1, 0, 0), each = count), y = y)
}
home <- withr::with_seed(1, resistance(500))
later <- withr::with_seed(2, resistance(5000))
model <- train_classifier(home$x, home$y, kind = "auto", seed = 1)
held_out <- split(model$validation$probabilities[, "R"], home$y)

test_that("cuts are order statistics of the held-out probabilities, and reach their rates on new samples", {
  ruled <- set_thresholds(model, "R", sensitivity = 0.9, specificity = 0.95)
  expect_identical(ruled$rule$cuts, c(sort(held_out$R)[[10]], sort(held_out$S, decreasing = TRUE)[[20]]))
  expect_equal(ruled$rule[c("sensitivity", "specificity")], list(sensitivity = 91 / 100, specificity = 381 / 400))
  expect_identical(ruled$validation, model$validation)

  found <- predict(ruled, later$x)
  expect_identical(utils::tail(names(found), 1), "decided")
  expect_identical(is.na(found$class), !found$decided)
  expect_identical(found$decided, found$prob_R < ruled$rule$cuts[[1]] | found$prob_R > ruled$rule$cuts[[2]])
  expect_lt(mean(found$class[later$y == "R"] %in% "S"), 0.16)
  expect_lt(mean(found$class[later$y == "S"] %in% "R"), 0.08)
  expect_equal(mean(found$decided), ruled$rule$answered, tolerance = 0.1)
})

test_that("one cut answers everything, with the probability of the class that it calls", {
  for (rate in list(list(sensitivity = 0.95), list(specificity = 0.99), list(sensitivity = 0.3, specificity = 0.3))) {
    ruled <- do.call(set_thresholds, c(list(model, "R"), rate))
    found <- predict(ruled, later$x[1:300, ])
    expect_true(all(found$decided))
    expect_true(all(unlist(ruled$rule[names(rate)]) >= unlist(rate)))
    expect_identical(found$probability, ifelse(found$class == "R", found$prob_R, found$prob_S))
  }
})

test_that("replicates and repeats are no further evidence", {
  rows <- rep(1:90, each = 3)
  x <- withr::with_seed(1, home$x[rows, ] + rnorm(270 * 4, sd = 0.1))
  few <- train_classifier(x, home$y[rows], rows, kind = "auto", repeats = 2, seed = 1)
  expect_error(
    set_thresholds(few, "R", sensitivity = 0.95),
    "at least 19 independent samples of \"R\", and the model has 18", class = "ferrospec_error"
  )
  expect_gte(set_thresholds(few, "R", specificity = 0.95)$rule$specificity, 0.95)
})

test_that("many classes get no call below a wanted accuracy, or one class a cut of its own", {
  draw <- function(count) {
    y <- rep_len(1:4, count)
    list(x = 1.6 * diag(4)[y, ] + rnorm(4 * count, 10), y = letters[y])
  }
  four <- withr::with_seed(1, list(old = draw(400), new = draw(2000)))
  plain <- train_classifier(four$old$x, four$old$y, kind = "auto", seed = 1)

  judged <- assess_classifier(set_thresholds(plain, accuracy = 0.9), four$new$x, four$new$y)
  expect_gt(judged$accuracy, 0.86)
  expect_equal(judged$accuracy, mean(judged$predictions$class == four$new$y, na.rm = TRUE))
  expect_equal(judged$rule$answered, mean(judged$predictions$decided))
  expect_gt(judged$rule$answered, 0.2)
  expect_error(set_thresholds(plain, accuracy = 0.999), "at least 999", class = "ferrospec_error")

  sought <- predict(set_thresholds(plain, "c", sensitivity = 0.95), four$new$x)$class
  unruled <- predict(plain, four$new$x)$class
  expect_gt(mean(sought[four$new$y == "c"] == "c"), 0.9)
  expect_identical(sought[sought != "c"], unruled[sought != "c"])
})

test_that("groups, unusable rows, pictures and the report follow the rule", {
  ruled <- set_thresholds(model, "R", sensitivity = 0.97, specificity = 0.97)
  x <- rbind(c(9, 9, 10, 10), c(9, 9, 10, 11), c(10.2, 10.2, 10, 10.1), NA)
  expect_identical(predict(ruled, x)$decided, c(TRUE, TRUE, FALSE, FALSE))
  pooled <- predict(ruled, x, groups = c(1, 2, 2, 3))
  expect_identical(as.character(pooled$class), c("S", NA, NA))
  expect_equal(pooled$agreement, c(1, 1 / 2, NA))

  unanswered <- quietly(assess_classifier(ruled, x[c(3, 3), ], c("R", "S")))
  expect_output(print(unanswered), "it answered 0.0%.", fixed = TRUE)
  expect_s3_class(ggplot2::ggplot_build(plot(unanswered)), "ggplot_built")

  expect_identical(ggplot2::layer_data(plot(ruled, "thresholds"), 2)$xintercept, ruled$rule$cuts)
  expect_true("(no call)" %in% plot(ruled)$data$class)
  expect_match(plot_match(ruled, x[3, ])$labels$title, "no call")
  expect_identical(anonymise(ruled)$rule, ruled$rule)
  skip_if_not(capabilities("png"))
  expect_match(readLines(write_report(ruled, withr::local_tempfile())), "Under its rule", all = FALSE)
})

test_that("printing says when a class is seldom recognised", {
  weak <- withr::with_seed(1, resistance(400, 0.6))
  model <- train_classifier(weak$x, weak$y, kind = "auto", seed = 1)
  missed <- sum(model$validation$predictions$class[weak$y == "R"] == "S")
  expect_output(print(model), paste0("\"R\" is seldom recognised: ", missed, " of 80 spectra"))
  expect_output(print(model), "Area under the ROC curve: 0.[67]")
})

test_that("a rule that cannot be had is refused with its cause", {
  refused <- function(text, ...) expect_error(set_thresholds(...), text, class = "ferrospec_error")
  refused("needs `sensitivity`", model, "R")
  refused("`positive` must be", model, sensitivity = 0.9)
  refused("the classes are \"R\", \"S\"", model, "r", 0.9)
  refused("such as 0.95", model, "R", 95)
  refused("a rule of its own", model, "R", accuracy = 0.9)
  refused("train_classifier", train_regression(home$x[1:20, ], home$x[1:20, 1], kind = "pls"), accuracy = 0.9)

  pairs <- quietly(train_classifier(home$x[1:60, ], rep(1:30, 2), kind = "auto", seed = 1))
  expect_output(print(pairs), "could not be calibrated")
  refused("three independent samples", pairs, accuracy = 0.5)

  damaged <- set_thresholds(model, "R", 0.9)
  damaged$rule$cuts <- NA
  expect_error(predict(damaged, home$x), "its rule is not whole", class = "ferrospec_error_model")
})
