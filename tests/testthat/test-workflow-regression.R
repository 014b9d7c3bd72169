study <- withr::with_seed(1, mixtures(40, 2))
later <- withr::with_seed(2, mixtures(200))
model <- train_regression(study$x, study$y, study$group, seed = 1)

test_that("a quantity is learnt, and its fields are what their names say", {
  held <- model$validation$predictions
  expect_named(held, c("name", "group", "repeat_id", "fold", "truth", "value", "sample", "spot", "file"))
  expect_lt(model$validation$rmse, 0.03)

  error <- rmse(held$value, held$truth)
  expected <- data.frame(
    rmse = error,
    r2 = 1 - sum((held$value - held$truth)^2) / sum((held$truth - mean(held$truth))^2),
    bias = mean(held$value - held$truth),
    slope = coef(lm(value ~ truth, held))[[2]],
    rpd = sd(held$truth) / error
  )
  expect_equal(model$validation$metrics, expected)
  expect_true(all(tapply(held$fold, held$group, sd) == 0))
  expect_equal(sum(model$recipe$weight), 1)
})

test_that("the leading marker is the band of the quantity, and noise has none", {
  expect_equal(as.numeric(model$markers$feature[[1]]), 1200, tolerance = 0.01)
  expect_gt(model$markers$correlation[[1]], 0.99)

  withr::local_seed(1)
  noise <- train_regression(matrix(rnorm(30 * 200), 30)[rep(1:30, 3), ], rep(rnorm(30), 3), rep(1:30, 3), seed = 1)
  expect_gt(min(noise$markers$q_value), 0.05)
  expect_lt(noise$validation$metrics$r2, 0.2)
})

test_that("predictions are the same alone, in a batch and after storage, and an assessment agrees", {
  found <- predict(model, later$x)
  expect_named(found, c(
    "name", "value", "lower", "upper", "in_library", "typicality", "in_range", "problem", "sample", "spot", "file"
  ))
  expect_identical(predict(model, later$x[7, , drop = FALSE])$upper, found$upper[[7]])
  expect_identical(predict(unserialize(serialize(model, NULL)), later$x), found)
  expect_identical(found$in_range, found$value >= min(study$y) & found$value <= max(study$y))

  assessed <- assess_regression(model, later$x, later$y)
  expect_equal(assessed$rmse, rmse(found$value, later$y))
  expect_true(assessed$interval[[1]] < assessed$rmse && assessed$rmse < assessed$interval[[2]])
})

test_that("replicates are pooled, without those that failed", {
  x <- later$x[1:5, ]
  x[c(2, 5), ] <- NA
  single <- predict(model, x)
  pooled <- predict(model, x, groups = c("a", "a", "b", "b", "c"))
  expect_equal(pooled$value, c(single$value[[1]], mean(single$value[3:4]), NA))
  expect_equal(pooled$upper[[2]], mean(single$upper[3:4]))
  expect_identical(pooled$spectra, c(1L, 2L, 0L))
  expect_identical(pooled$problem, c(NA, NA, "it is empty"))
})

test_that("intervals cover the values and the error, for few groups and with replicates", {
  withr::local_seed(1)
  draw <- function(groups, replicates) {
    x <- matrix(rnorm(groups * 8, 10), groups)
    group <- rep(seq_len(groups), each = replicates)
    y <- rowSums(x[, 1:3]) + rnorm(groups, 0, 0.5)
    list(x = x[group, ] + rnorm(length(group) * 8, 0, 0.05), y = y[group], group = group)
  }
  new <- draw(300, 1)
  for (kind in c("auto", "pls")) {
    for (groups in c(12, 30)) {
      found <- rowMeans(replicate(20, {
        fit <- with(draw(groups, 3), train_regression(x, y, group, kind = kind))
        got <- predict(fit, new$x)
        c(
          values = mean(got$lower <= new$y & new$y <= got$upper),
          error = findInterval(rmse(got$value, new$y), fit$validation$interval) == 1
        )
      }))
      expect_gt(found[["values"]], 0.92)
      expect_gte(found[["error"]], 0.8)
    }
  }
})

test_that("partial least squares agrees with the package pls", {
  skip_if_not_installed("pls")
  withr::local_seed(1)
  # Among named columns of both signs, the values as they are suit best.
  x <- matrix(rnorm(60 * 12), 60, dimnames = list(NULL, letters[1:12])) %*% diag(12:1)
  colnames(x) <- letters[1:12]
  y <- drop(x %*% rnorm(12)) + rnorm(60)
  fit <- train_regression(x, y, kind = "pls", seed = 1)
  expect_identical(fit$recipe$view, "values as they are")

  oracle <- pls::plsr(y ~ x, ncomp = fit$fitted$model$pls$components)
  expected <- drop(coef(oracle, intercept = TRUE))
  expect_equal(c(attr(coef(fit), "intercept"), coef(fit)), expected, ignore_attr = TRUE)
  expect_named(coef(fit), letters[1:12])
  expect_equal(predict(fit, x)$value, unname(fitted(oracle)[, 1, oracle$ncomp]))
  expect_refusal(coef(model), "kind = \"pls\"")
})

test_that("real spectra go in as the package pls keeps them", {
  skip_if_not_installed("pls")
  gasoline <- get(utils::data("gasoline", package = "pls", envir = environment()))
  for (kind in c("auto", "pls")) {
    fit <- train_regression(gasoline, "octane", kind = kind, technique = "nir", seed = 1)
    expect_lt(fit$validation$rmse, 0.3)
    expect_identical(unique(fit$markers$unit), "nm")
  }
  expect_named(coef(fit), as.character(seq(900, 1700, 2)))
})

test_that("mass spectra and peak lists give a quantity too", {
  withr::local_seed(1)
  mass <- seq(2000, 3000, 0.5)
  peak <- function(centre) exp(-((mass - centre) / 3)^2)
  y <- runif(24, 1, 5)
  profiles <- lapply(y, function(own) {
    spectrum(mass, 20 + 100 * own * peak(2400) + 400 * peak(2700) + 200 * peak(2150) + rnorm(length(mass)))
  })
  lists <- lapply(y, function(own) peak_list(c(2150, 2400, 2700) + rnorm(3, 0, 0.1), c(2, own, 4)))
  for (x in list(profiles, lists)) {
    for (kind in c("auto", "pls")) {
      fit <- train_regression(x, y, kind = kind, seed = 1)
      expect_lt(fit$validation$rmse, 0.15)
      expect_equal(predict(fit, x[1:2])$value, y[1:2], tolerance = 0.05)
      expect_s3_class(ggplot2::ggplot_build(plot(fit, "spectra")), "ggplot_built")
    }
  }
})

test_that("a batch that shifts the spectra has its own error, and one that sets the value is named", {
  withr::local_seed(1)
  x <- study$x
  batch <- ifelse(study$group <= 10, "new lamp", paste("day", study$group %% 2))
  x[batch == "new lamp", 15:27] <- x[batch == "new lamp", 15:27] + 0.1
  fit <- train_regression(x, study$y, study$group, batches = batch, seed = 1)
  expect_identical(fit$validation$batches$batch[[which.max(fit$validation$batches$rmse)]], "new lamp")
  expect_output(print(fit), "clearly higher")
  expect_s3_class(plot(fit, "batches"), "ggplot")

  expect_warning(train_regression(x, study$y, study$group, batches = round(study$y), seed = 1), "determine the value")
})

test_that("folds may be given, for either outcome, and must keep groups whole", {
  folds <- 10 * (study$group %% 3)
  fit <- train_regression(study$x, study$y, study$group, kind = "pls", folds = folds, seed = 1)
  expect_equal(fit$validation$predictions$fold, folds)
  expect_identical(fit$settings$folds, 3L)
  by_site <- train_classifier(study$x, study$y > 5, study$group, folds = letters[1 + study$group %% 2], seed = 1)
  expect_equal(by_site$validation$predictions$fold, 2 - study$group %% 2)

  expect_refusal(train_regression(study$x, study$y, study$group, folds = rep(1:2, 40)), "parts these groups")
  expect_refusal(train_regression(study$x, study$y, folds = rep(1, 80)), "at least two folds")
  expect_refusal(train_regression(study$x, study$y, folds = 1:3), "`folds` has 3")
  expect_warning(train_regression(study$x, study$y, kind = "pls", folds = folds, repeats = 2), "`repeats` had no")
})

test_that("values that are none are counted, and a study that cannot teach is refused", {
  values <- replace(as.character(study$y), 1:4, c("<0.5", "n.d.", NA, "Inf"))
  heard <- said(fit <- train_regression(study$x, values, study$group, kind = "pls", seed = 1))
  expect_match(heard, "1 spectrum with no value")
  expect_match(heard, "3 spectra with a value that is no finite number, such as \"<0.5\"")
  expect_equal(fit$validation$predictions$truth, study$y[-(1:4)])
  expect_match(fit$excluded$problem[[1]], "<0.5")

  expect_refusal(train_regression(study$x, rep(3, 80)), "constant")
  expect_refusal(train_regression(study$x, rep(c("ill", "well"), 40)), "train_classifier")
  expect_refusal(train_regression(study$x, study$y > 5), "train_classifier")
  expect_refusal(train_regression(study$x, study$y[-1]), "79 values for 80")
  expect_refusal(train_regression(study$x, study$y, rep(1:2, 40)), "too few groups: 2")
  expect_refusal(assess_classifier(model, study$x, study$y), "train_classifier")
})

test_that("files on nm are matched to a sheet with decimal commas, stay on nm, and take new spectra on wavenumbers", {
  folder <- withr::local_tempdir()
  for (row in 1:20) {
    lines <- c("Wavelength (nm),Reflectance", paste(later$axis, 10^-later$x[row, ], sep = ","))
    writeLines(lines, file.path(folder, paste0("M", row, ".csv")))
  }
  sheet <- withr::local_tempfile(fileext = ".csv")
  rows <- paste(1:20, paste0("M", 1:20), 1:2, chartr(".", ",", later$y[1:20]), sep = ";")
  writeLines(c("Nr;Probe;Tag;Fett (%)", rows), sheet)

  heard <- said(fit <- train_regression(folder, sheet, seed = 1))
  expect_match(heard, "values are taken from .*Fett")
  expect_identical(unname(unlist(fit$settings[c("technique", "quantity", "unit")])), c("nir", "Fett", "%"))
  expect_equal(fit$markers$feature[[1]], 1200, tolerance = 0.01)

  inverted <- spectrum(rev(1e7 / later$axis), rev(unname(later$x[21, ])), xUnit = "1/cm", yUnit = "absorbance")
  expect_equal(quietly(predict(fit, list(inverted)))$value, later$y[[21]], tolerance = 0.02)
  by_day <- quietly(train_regression(folder, sheet, value_column = "Tag", kind = "pls"))
  expect_setequal(by_day$validation$predictions$truth, 1:2)
  expect_refusal(quietly(train_regression(folder, sheet, value_column = "Wasser")), "`value_column`.*no such column")

  unmeasured <- data.frame(id = paste0("M", 1:20), day = 1:2, fat = NA)
  expect_match(said(train_regression(folder, unmeasured, kind = "pls")), "values are taken from .*day")
})

test_that("every figure is drawn, and the report is one page with the worst samples", {
  for (type in c("fit", "residuals", "spectra", "map", "markers")) {
    expect_s3_class(ggplot2::ggplot_build(plot(model, type)), "ggplot_built")
  }
  expect_refusal(plot(model, "batches"), "No batch")

  skip_if_not(capabilities("png"))
  y <- replace(study$y, study$group == 17, 30)
  fit <- train_regression(study$x, y, paste0("<b>", study$group), kind = "pls", seed = 1)
  page <- readLines(write_report(fit, withr::local_tempfile(fileext = ".html")))
  expect_match(page[grep("Times the usual error", page) + 1], "<tr><td>&lt;b&gt;17<", fixed = TRUE)
})
