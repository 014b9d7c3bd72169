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
  expect_equal(sum(grepl("src=\"data:image/png;base64,iVBOR", page)), 4)
  expect_false(any(grepl("<i>|<script|href=|https?://", page)))
  expect_match(page, "<td>K. pn &amp; co</td>", all = FALSE)
})
