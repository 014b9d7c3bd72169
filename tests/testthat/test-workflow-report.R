data <- planted(1, c(15, 15), shift = 1)
model <- train_classifier(data$x, c("<i>E. coli</i>", "K. pn & co")[data$y], seed = 1)

test_that("the figures show the held-out predictions", {
  expect_equal(plot(model)$data$count, c(with(model$validation$predictions, table(truth, class))))
  scores <- split(model$validation$probabilities[, 1], data$y)
  area <- mean(sign(outer(scores$a, scores$b, `-`)) + 1) / 2
  expect_match(levels(plot(model, "roc")$data$class)[[1]], sprintf("%.3f", area), fixed = TRUE)
  expect_equal(nrow(plot(model, "map")$data), 30)
})

test_that("the report loads nothing, and labels stay text", {
  skip_if_not(capabilities("png"))
  page <- readLines(write_report(model, withr::local_tempfile(fileext = ".html")))
  expect_equal(sum(grepl("src=\"data:image/png;base64,iVBOR", page)), 6)
  expect_false(any(grepl("<i>|<script|href=|https?://", page)))
  expect_match(page, "<td>K. pn &amp; co</td>", all = FALSE)
})

report_of <- function(model) {
  testthat::skip_if_not(capabilities("png"))
  paste(readLines(write_report(model, withr::local_tempfile(fileext = ".html"))), collapse = "\n")
}

test_that("the report gives its verdict on noise", {
  noise <- planted(1, c(15, 15), markers = 0)
  page <- report_of(train_classifier(noise$x, noise$y, seed = 1))
  expect_match(page, "does not show that the classifier does better")
  expect_match(page, "No marker is significant")
  expect_match(page, "Other sites, instruments and days are untested")
})

test_that("a mislabelled sample leads the list of those that were misjudged", {
  withr::local_seed(1)
  study <- cohort(30, 2, shift = 4)
  labels <- replace(study$y, study$group == 7, "b")
  model <- train_classifier(study$x, labels, paste("patient", study$group), batches = study$group %% 3, seed = 1)
  page <- report_of(model)
  expect_match(page, "Probability</th></tr>\n<tr><td>patient 7</td>[^\n]*<td>b</td><td>a</td><td>2 of 2</td>")
  expect_match(page, "<h2>Other batches</h2>")
})

test_that("two classes have one ROC curve, and of many only the weakest are named", {
  expect_equal(nlevels(plot(model, "roc")$data$class), 1)
  many <- planted(1, rep(4, 12), markers = 12, shift = 4)
  model <- train_classifier(many$x, many$y, folds = 2, seed = 1)
  expect_length(unique(ggplot2::layer_data(plot(model, "roc"), 3)$colour), 5)
  withr::local_pdf(NULL)
  for (type in c("confusion", "markers", "map", "spectra", "calibration")) expect_silent(print(plot(model, type)))
  expect_refusal(plot(model, "batches"), "Give `batches`")
})

test_that("the mean spectra show each class's own peaks", {
  means <- plot(classifier, "spectra")$data
  own <- simulated$peaks[!is.na(simulated$peaks$class), ]
  own <- own[which.min(abs(own$mass - classifier$markers$feature[[1]])), ]
  at_marker <- means[means$position == classifier$markers$feature[[1]], ]
  expect_identical(as.character(at_marker$class[which.max(at_marker$height)]), as.character(own$class))
})

test_that("a training spectrum is its own match", {
  drawn <- plot_match(classifier, simulated$spectra[[9]])
  expect_identical(levels(drawn$data$side), paste(c("New:", "Nearest:"), simulated_names[[9]]))
  expect_equal(drawn$data$height[drawn$data$sign > 0], drawn$data$height[drawn$data$sign < 0])
  expect_refusal(plot_match(classifier, simulated$spectra[1:2]), "one spectrum, and holds 2")
  expect_refusal(plot_match(classifier, spectrum(2000:3000, rep(1, 1001))), "it is flat")
})
