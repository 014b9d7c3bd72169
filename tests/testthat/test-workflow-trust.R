# What a classifier says of itself, against the known truth of seeded simulations.
train_on <- function(study, ...) suppressMessages(train_classifier(study$x, study$y, study$group, ..., seed = 1))

test_that("the interval covers the accuracy on new patients, however many replicates there are", {
  withr::local_seed(1)
  new <- cohort(500, columns = 8, shift = 1.6)
  covers <- function() {
    model <- train_on(cohort(10, 8, columns = 8, shift = 1.6))
    findInterval(mean(predict(model, new$x)$class == new$y), model$validation$interval, rightmost.closed = TRUE) == 1
  }
  expect_gte(mean(replicate(60, covers())), 0.9)
})

test_that("neither replicates nor repeats narrow the interval of a flawless result", {
  withr::local_seed(1)
  model <- train_on(cohort(4, 30, columns = 5, shift = 20), repeats = 3)
  expect_equal(model$validation$interval, c(0.025^(1.25 / 4), 1))
})

test_that("a group of several classes stays in one fold", {
  withr::local_seed(1)
  study <- cohort(40, shift = 3)
  study$group <- rep(1:20, each = 2)
  for (kind in c("rf", "svm", "auto")) {
    held <- train_on(study, kind = kind, select = "anova")$validation$predictions
    expect_identical(held$fold[c(TRUE, FALSE)], held$fold[c(FALSE, TRUE)])
    expect_gt(mean(held$class == held$truth), 0.9)
  }
})

test_that("replicates and copies are no evidence to a selector", {
  withr::local_seed(1)
  noise <- cohort(16, 6, columns = 200, within = 0.1)
  for (select in c("anova", "kruskal", "Limma")) expect_true(train_on(noise, select = select)$settings$fell_back)
  expect_lt(nrow(train_on(noise, select = "mda", folds = 2)$markers), 120)
  expect_lte(nrow(train_on(noise, select = "cvp", folds = 2)$markers), 20)

  rare <- list(x = cohort(48, columns = 300)$x, y = rep(c("a", "b"), c(40, 8)))
  selected <- function(...) train_on(rare, select = "anova", ...)$markers$feature
  for (sampling in c("up", "smote")) expect_setequal(selected(sampling = sampling), selected())
  expect_warning(train_on(rare, select = list("anova", Sampling = "up")), "must see the real rows")
})

test_that("planted markers are stable and significant, and the rest are neither", {
  withr::local_seed(1)
  study <- cohort(40, 2, columns = 200, shift = 2.5, within = 0.2)
  for (kind in c("rf", "linear", "auto")) {
    markers <- train_on(study, kind = kind)$markers
    expect_setequal(markers$feature[1:5], as.character(1:5))
    expect_equal(markers$stability[1:5], rep(1, 5))
    expect_identical(as.character(markers$higher_in[1:5]), rep("b", 5))
    expect_equal(sum(markers$stability), 20)
    expect_lte(sum(markers$q_value[-(1:5)] < 0.05), 1)
  }
})

test_that("the q values are those of the groups' means, over all features", {
  withr::local_seed(1)
  study <- cohort(20, 3, columns = 30, shift = 2, within = 0.5)
  classes <- factor(study$y[!duplicated(study$group)])
  f_test <- function(values) stats::oneway.test(values ~ classes, var.equal = TRUE)$p.value
  p <- apply(rowsum(study$x, study$group), 2, function(values) max(f_test(sqrt(values)), f_test(rank(values))))
  markers <- train_on(study, select = "anova")$markers
  expect_equal(markers$q_value, unname(stats::p.adjust(p, "BH")[markers$feature]))
})

test_that("rare or skewed noise has no markers of a small class", {
  withr::local_seed(1)
  x <- cbind(matrix(rlnorm(100 * 300, sdlog = 3), 100), matrix(runif(100 * 300) * (runif(100 * 300) < 0.02), 100))
  markers <- train_on(list(x = x, y = rep(c("a", "b"), c(95, 5))), folds = 2)$markers
  expect_gt(min(markers$q_value), 0.05)
})

test_that("a machine is not sure of replicated or copied noise", {
  withr::local_seed(1)
  new <- cohort(300, columns = 80)$x
  sure <- function(model) mean(predict(model, new)$probability > 0.9)
  expect_lt(sure(train_on(cohort(20, 6, columns = 80, within = 0.2), kind = "svm", folds = 2)), 0.05)
  rare <- list(x = cohort(40, columns = 80)$x, y = rep(c("a", "b"), c(32, 8)))
  expect_lt(sure(train_on(rare, kind = "svm", sampling = "up", folds = 2)), 0.2)
})

test_that("about a twentieth of each class is flagged, even of a rare and variable one", {
  withr::local_seed(1)
  draw <- function(sizes) {
    y <- rep(c("a", "b"), sizes)
    means <- 10 + 8 * outer(y == "b", 1:30 <= 10)
    list(x = means + rnorm(length(means)) * ifelse(y == "a", 1, 2.5), y = y)
  }
  new <- draw(c(200, 200))
  for (kind in c("rf", "linear", "auto")) {
    flagged <- function() {
      found <- predict(train_on(draw(c(100, 12)), kind = kind), new$x)
      expect_identical(found$in_library, found$typicality >= 0.05)
      tapply(!found$in_library, new$y, mean)
    }
    rates <- rowMeans(replicate(4, flagged()))
    expect_lt(max(rates), 0.15)
    expect_gt(rates[["a"]], 0.01)
  }
})
