# Each class has its own third of the peaks, at heights that vary.
sparse_peaks <- function(classes, each, layout) {
  y <- rep(seq_len(classes), each = each)
  x <- layout[y, , drop = FALSE] * rlnorm(length(y) * ncol(layout), 0, 0.3)
  list(x = `colnames<-`(x, 2000 + 40 * seq_len(ncol(x))), y = paste("class", y))
}

peak_layout <- function(classes) matrix(rexp(classes * 90) * (runif(classes * 90) < 1 / 3), classes)

as_lists <- function(x) lapply(as_peak_lists(x), function(one) one[one@intensity > 0])

as_profiles <- function(x) {
  mass <- seq(1950, 5700, 2.5)
  shapes <- exp(-(outer(as.numeric(colnames(x)), mass, `-`) / 6)^2)
  heights <- 50 + 2000 * x %*% shapes + rnorm(nrow(x) * length(mass), 0, 5)
  as_spectra(`colnames<-`(heights, mass))
}

as_bands <- function(x) {
  axis <- seq(1950, 5700, 25)
  heights <- x %*% exp(-(outer(as.numeric(colnames(x)), axis, `-`) / 60)^2)
  as_spectra(`colnames<-`(heights + rnorm(length(heights), 0, 0.002), axis), xUnit = "1/cm")
}

forms <- list(table = identity, lists = as_lists, profiles = as_profiles, bands = as_bands)

# Mass spectra are normalised, so they have no unit.
strangers_for <- function(x, form) {
  fill <- function(values) `[<-`(x, TRUE, TRUE, values)
  strangers <- list(
    noise = fill(runif(length(x), 0, max(x))),
    blank = fill(rexp(length(x)) / 1000),
    shuffled = fill(x[, sample(ncol(x))]),
    material = fill(peak_layout(nrow(x)))
  )
  c(strangers, if (form %in% c("table", "bands")) list(larger = 1000 * x, smaller = x / 1000))
}

flagged <- function(found) mean(!found$in_library %in% TRUE)

expect_all_doubted <- function(model, strangers, label) {
  for (name in names(strangers)) {
    found <- quietly(predict(model, strangers[[name]]))
    testthat::expect_gt(flagged(found), 0.95, label = paste(label, name))
    testthat::expect_lt(mean(c(found$probability, 0), na.rm = TRUE), 0.8, label = paste(label, name))
  }
}

for (form in names(forms)) {
  test_that(paste("every learner flags strangers, doubts them, and keeps its own:", form), {
    skip_on_cran()
    withr::local_seed(1)
    for (classes in c(2, 50)) {
      layout <- peak_layout(classes)
      known <- sparse_peaks(classes, max(4, 30 / classes), layout)
      new <- sparse_peaks(classes, ceiling(50 / classes), layout)
      strangers <- lapply(strangers_for(new$x, form), forms[[form]])
      training <- forms[[form]](known$x)

      kinds <- if (classes == 2) class_outcome()$kinds else c("auto", "rf")
      for (kind in kinds) {
        model <- quietly(train_classifier(training, known$y, kind = kind, folds = 4))
        expect_lt(flagged(quietly(predict(model, forms[[form]](new$x)))), 0.25, label = paste(kind, classes))
        expect_all_doubted(model, strangers, paste(kind, classes))
      }
    }
  })
}

for (form in names(forms)) {
  test_that(paste("a regression flags strangers, and rules out no value for them:", form), {
    withr::local_seed(1)
    known <- sparse_peaks(2, 15, peak_layout(2))
    y <- known$x[, which.max(colSums(known$x))]
    for (kind in c("auto", "pls")) {
      model <- quietly(train_regression(forms[[form]](known$x), y, kind = kind))
      for (x in strangers_for(known$x, form)) {
        found <- quietly(predict(model, forms[[form]](x)))
        expect_gt(flagged(found), 0.95)
        expect_gt(mean(found$lower <= min(y) + 1e-6 & found$upper >= max(y) - 1e-6, na.rm = TRUE), 0.9)
      }
    }
  })
}

test_that("another unit and a shifted axis are named as the cause, and nothing is said of other strangers", {
  withr::local_seed(1)
  layout <- peak_layout(3)
  known <- sparse_peaks(3, 8, layout)
  new <- sparse_peaks(3, 2, layout)$x
  expect_warning(predict(train_classifier(known$x, known$y), 1000 * new), "([6-9]|1,0)00 times as large.*another unit")

  shifted <- `colnames<-`(new, 1.003 * as.numeric(colnames(new)))
  for (form in forms[c("lists", "profiles")]) {
    model <- train_classifier(form(known$x), known$y, kind = "auto")
    expect_warning(predict(model, form(shifted)), "about (2,9|3,0|3,1)00 ppm too high")
    expect_silent(predict(model, form(strangers_for(new, "lists")$material)))
  }
})

test_that("a rare class's own spectra are flagged about as seldom as any", {
  withr::local_seed(1)
  draw <- function(sizes) {
    y <- rep(c("common", "rare"), sizes)
    list(x = exp(0.3 * (matrix(rnorm(length(y) * 30), ncol = 30) + 2 * outer(y == "rare", 1:30 <= 3))), y = y)
  }
  for (kind in c("auto", "rf")) {
    found <- replicate(12, {
      model <- with(draw(c(90, 6)), train_classifier(x, y, kind = kind))
      flagged(predict(model, draw(c(0, 50))$x))
    })
    expect_lt(mean(found), 0.13)
  }
})

test_that("a stored model flags what is far from its samples, and keeps its probabilities", {
  for (format in c("format-1.rds", "format-2.rds")) {
    stored <- readRDS(test_path("stored", format))$models$matrix
    found <- suppressWarnings(predict(stored$model, 1000 * stored$arguments[[1]]))
    expect_false(any(found$in_library))
    expect_gt(min(found$probability), 0.99)
  }
})

test_that("one spectrum in another unit is the one that is counted", {
  study <- withr::with_seed(1, mixtures(40))
  study$x[7, ] <- 100 * 10^-study$x[7, ]
  expect_warning(train_classifier(study$x, study$y > 5, technique = "infrared", seed = 1), "values of 1 spectrum lie")
})
