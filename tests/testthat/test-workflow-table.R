x <- withr::with_seed(1, raman(9))$x
bare <- function(table) unname(table[, , drop = FALSE])

test_that("each step gives what its definition does, in the order that is asked for", {
  expect_equal(bare(feature_table(x)), bare(x))
  expect_message(expect_identical(dim(feature_table(iris)), c(150L, 4L)), "hold text.*Species")
  expect_equal(bare(feature_table(x, "snv")), bare(t(scale(t(x)))))
  expect_equal(bare(feature_table(x, c("sqrt", "total"))), bare(sqrt(x) / rowSums(sqrt(x))))
  expect_identical(colnames(feature_table(x, list("range", from = 502, to = 500))), c("500", "501", "502"))

  fit <- coef(lm(x[2, ] ~ colMeans(x)))
  expect_equal(feature_table(x, "msc")[2, ], (x[2, ] - fit[[1]]) / fit[[2]])

  parabola <- rbind((1:50)^2, 3 * (1:50)^2)
  derivative <- function(...) quietly(feature_table(parabola, list(list("derivative", ...))))
  expect_equal(unname(derivative()[1, ]), 2 * (1:50))
  expect_equal(unname(derivative(order = 2, points = 5)[2, ]), rep(6, 50))
  expect_equal(unname(feature_table(x, list("smooth", points = 5))[1, 3]), sum(x[1, 1:5] * c(-3, 12, 17, 12, -3)) / 35)
})

test_that("the baseline and spikes go, and the bands stay, even the narrowest", {
  flat <- feature_table(x, "baseline")
  expect_lt(max(abs(flat[, as.character(c(410:440, 960:990))])), 0.05)
  expect_equal(flat[1, "500"], 1, tolerance = 0.1)

  x[, 400] <- x[, 400] + 1
  hit <- x
  hit[2, 30:31] <- hit[2, 30:31] + 2
  first <- feature_table(hit, "despike")
  expect_lt(max(abs(first - x)), 0.02)
  expect_equal(bare(feature_table(hit[2, , drop = FALSE], like = first)), bare(first[2, , drop = FALSE]))
})

test_that("later spectra get the columns and the steps of a stored table, or of a model", {
  plate <- spotted(3)
  peaks <- quietly(PeakDetection(SignalProcessing(plate$spectra), averageMassSpec = FALSE, binPeaks = FALSE))
  for (spectra in list(plate$spectra, peaks)) {
    first <- unserialize(serialize(feature_table(spectra, list(list("range", from = 3000), "msc")), NULL))
    expect_equal(feature_table(spectra[4:5], like = first)[, ], first[4:5, ])

    model <- quietly(train_classifier(spectra, plate$labels, kind = "auto", folds = 2, seed = 1))
    expect_equal(bare(feature_table(spectra, like = model)), known_table(open_model(model, "model")$fitted))
  }

  first <- feature_table(x, "snv", technique = "raman")
  finer <- t(apply(x, 1, function(y) approx(400:999, y, seq(400, 999, 0.5))$y))
  colnames(finer) <- seq(400, 999, 0.5)
  expect_equal(feature_table(finer, like = first)[, ], first[, ])
  expect_output(print(attr(first, "recipe")), "continuous spectra, and 1 step")
})

test_that("all that can be read keeps its row, and the rest is named", {
  spectra <- spotted(2)$spectra
  spectra[[2]] <- emptied(spectra[[2]])
  spectra[[3]]@intensity[] <- 0
  table <- feature_table(spectra)
  expect_equal(unname(rowSums(table)), c(1, 1, 0, 1, 1, 1))
  expect_equal(feature_table(spectra[2:3], like = table)[, ], table[2:3, ])

  x[1, ] <- 2
  x[2, ] <- NA
  for (technique in list(NULL, "raman")) {
    expect_warning(table <- feature_table(x, "snv", technique = technique), "Left out 1 spectrum: \"sample_2\"")
    expect_identical(unname(table[1, ]), numeric(600))
  }
})

test_that("the containers of other packages are taken apart without them", {
  about <- data.frame(material = rep(c("a", "b", "c"), 3))
  open_specy <- list(wavenumber = 400:999, spectra = as.data.frame(t(x)), metadata = about)
  class(open_specy) <- c("OpenSpecy", "list")
  as_s4 <- function(class, ...) asS4(structure(NA, ..., class = class))
  label <- list(.wavelength = quote(cm^-1))
  hyper <- as_s4("hyperSpec", wavelength = 400:999, data = c(about, list(spc = x)), label = label)
  experiment <- as_s4(
    "SummarizedExperiment",
    assays = as_s4("SimpleAssays", data = as_s4("SimpleList", listData = list(t(x)))),
    colData = as_s4("DFrame", rownames = letters[1:9], listData = as.list(about))
  )

  for (container in list(open_specy, hyper, experiment)) {
    expect_equal(bare(quietly(feature_table(container))), bare(x))
    model <- quietly(train_classifier(container, "material", kind = "auto", seed = 1))
    expect_identical(as.character(predict(model, container)$class), about$material)
  }
  open_specy$wavenumber <- 1:3
  expect_error(feature_table(open_specy), "OpenSpecy, but its spectra do not match", class = "ferrospec_error")
})

test_that("steps that cannot be done are refused with their cause", {
  refused <- function(text, ...) expect_error(feature_table(...), text, class = "ferrospec_error")
  refused("must be one of", x, "normalise")
  refused("lacks: \"window\"", x, list("smooth", window = 3))
  refused("an odd number", x, list("smooth", points = 8))
  refused("wider than the 600 columns", x, list("smooth", points = 601))
  refused("No column lies from 1 to 2", x, list("range", from = 1, to = 2))
  refused("needs a curve", as.matrix(iris[1:4]), "derivative")
  refused("lost its recipe", x, like = feature_table(x)[1:2, ])
})
