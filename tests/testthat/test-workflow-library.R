# Tables of peaks of 30 species in 10 genera, in turn.
species <- paste(rep(paste0("Genus", letters[1:10]), each = 3), c("alba", "nigra", "rubra"))
heights <- withr::with_seed(1, {
  sparse <- function(rows, share) matrix(rexp(rows * 300) * (runif(rows * 300) < share), rows)
  sparse(10, 0.12)[rep(1:10, each = 3), ] + sparse(30, 0.05)
})
isolates <- function(rows) {
  x <- heights[rows, , drop = FALSE] * rlnorm(length(rows) * 300, 0, 0.5) * (runif(length(rows) * 300) < 0.9)
  `colnames<-`(x, 2000 + 10 * 1:300)
}
known <- setdiff(1:27, c(3, 6))
references <- withr::with_seed(2, isolates(rep(known, 2)))
library <- quietly(build_library(references, species[rep(known, 2)]))
queries <- withr::with_seed(3, isolates(rep(1:30, 4)))
truth <- rep(1:30, 4)

test_that("known species are named, a sister gets its genus, and a foreign genus no reliable match", {
  single <- quietly(build_library(references[1:25, ], species[known]))
  for (one in list(single, library)) {
    found <- predict(one, queries)
    expect_identical(as.character(found$class[truth %in% known]), species[truth[truth %in% known]])
    expect_gt(mean(found$in_library[truth %in% known]), 0.9)
    expect_identical(found$parent[truth %in% c(3, 6)], rep(c("Genusa", "Genusb"), 4))
    expect_false(any(found$in_library[truth > 27] | !is.na(found$parent[truth > 27])))
  }
  expect_gt(mean(!found$in_library[truth %in% c(3, 6)]), 0.7)
  expect_identical(library$validation$accuracy, 1)
  expect_output(print(single), "the accuracy is not known")
})

test_that("the hits are ranked, agree with the verdict, and are the same alone as in a batch", {
  hits <- search_library(library, queries, top = 100)
  found <- predict(library, queries)
  expect_identical(hits$rank, rep(1:25, 120))
  expect_true(all(diff(hits$score)[hits$rank[-1] > 1] <= 0))
  shared <- c("class", "score", "reference")
  expect_equal(hits[hits$rank == 1, shared], found[shared], ignore_attr = TRUE)
  expect_identical(hits$class[hits$rank == 2], found$runner_up)
  expect_identical(predict(library, queries[9, , drop = FALSE])$score, found$score[[9]])

  x <- rbind(queries[c(1, 31), ], 0, queries[2, ])
  pooled <- predict(library, x, groups = c("one", "one", "blank", "two"))
  expect_identical(pooled$spectra, c(2L, 0L, 1L))
  expect_identical(as.character(pooled$class), species[c(1, NA, 2)])
  expect_warning(expect_identical(nrow(search_library(library, x[3, , drop = FALSE])), 0L), "it is flat")
})

test_that("the accuracy of noise is that of guessing", {
  noise <- withr::with_seed(1, matrix(rexp(120 * 400), 120))
  expect_lt(quietly(build_library(noise, rep(1:20, 6)))$validation$accuracy, 0.15)
})

test_that("wrong labels, copies and twins are named", {
  labels <- replace(species[rep(known, 3)], 1, species[[20]])
  x <- rbind(references, withr::with_seed(4, isolates(known)))
  x[75, ] <- x[50, ]
  heard <- said(built <- build_library(x, labels))
  expect_match(heard, "1 reference looks mislabelled: \"sample_1\" (Genusg nigra, but like Genusa alba)", fixed = TRUE)
  expect_match(heard, "1 reference is a copy: \"sample_75\" of \"sample_50\"")
  expect_match(page_of(built), "References to check")

  twins <- quietly(build_library(withr::with_seed(5, isolates(rep(c(1, 1, 4, 7), 6))), rep(c("a", "b", "c", "d"), 6)))
  expect_identical(unlist(twins$validation$confused[1:2]), c(first = "a", second = "b"))
  expect_error(build_library(x[1:2, ], c("a", "a"), parents = 1:2), "more than one parent", class = "ferrospec_error")
})

test_that("a stored library grows as if it had been built whole, and can be sent without its names", {
  first <- unserialize(serialize(quietly(build_library(references[1:20, ], species[known[1:20]])), NULL))
  grown <- quietly(add_spectra(first, references[21:50, ], species[rep(known, 2)[21:50]]))
  expect_equal(predict(grown, queries)$score, predict(library, queries)$score, tolerance = 1e-5)

  expect_match(said(new <- add_spectra(library, queries[c(30, 60), ], species[[30]])), "taken for all 2 spectra")
  expect_identical(predict(new, queries[90, , drop = FALSE])$parent, "Genusj")

  sent <- anonymise(library)
  expect_false(any(grepl("sample_", unlist(sent$references))))
  expect_identical(predict(sent, queries)$score, predict(library, queries)$score)
})

test_that("a large library keeps what it has learnt, and measures only what is added", {
  many <- withr::with_seed(6, isolates(rep(known, 81))[, 1:100])
  large <- quietly(build_library(many, species[rep(known, 81)]))
  grown <- quietly(add_spectra(large, queries[c(30, 60, 1), 1:100], species[c(30, 30, 1)]))

  expect_identical(grown$fitted$index$metric, large$fitted$index$metric)
  expect_identical(grown$references$own_score[1:2025], large$references$own_score)
  expect_true(all(grown$references$own_score[2026:2028] > grown$references$rival_score[2026:2028]))
  expect_identical(as.character(predict(grown, queries[c(90, 31), 1:100])$class), species[c(30, 1)])
  expect_identical(reference_values(grown$fitted, 2028) > 0, unname(queries[1, 1:100] > 0))
})

test_that("profiles, peak lists and curves all serve, and peak lists take profiles", {
  plate <- spotted(3)
  first <- !duplicated(plate$labels)
  peaks <- quietly(PeakDetection(SignalProcessing(plate$spectra[first]), averageMassSpec = FALSE, binPeaks = FALSE))
  for (x in list(plate$spectra[first], peaks)) {
    built <- build_library(x, plate$labels[first])
    found <- predict(built, c(plate$spectra[!first], emptied(plate$spectra[[1]])))
    expect_identical(found$class[1:6], plate$labels[!first])
    expect_match(found$problem[[7]], "empty spot")
    expect_drawn(plot_match(built, plate$spectra[[2]]))
  }
  expect_drawn(plot(built))
  expect_match(page_of(found), "Score")

  curves <- withr::with_seed(1, raman(12))
  alone <- build_library(curves$x[1, , drop = FALSE], "a", technique = "raman")
  expect_identical(predict(alone, curves$x[4:6, ])$in_library, c(TRUE, FALSE, FALSE))
  expect_match(page_of(alone), "That is a guess")
})

test_that("a damaged or a later library is refused", {
  refused <- function(text, change) {
    expect_error(predict(utils::modifyList(library, change), queries), text, class = "ferrospec_error_model")
  }
  refused("format version 2", list(format_version = 2))
  refused("its index", list(fitted = list(index = list(lengths = 1))))
  refused("its cuts", list(cuts = list(class = NA)))

  library$fitted$spectra[[1]] <- library$fitted$spectra[[1]][-1]
  refused("its spectra", list())
})
