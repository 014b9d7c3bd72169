# What users read. Numbers are masked, since their last digits may differ between processors.
masked <- function(lines) {
  gsub("[0-9]{4}-[0-9-]{5}|-?[0-9]+([.,][0-9]+)+(e-?[0-9]+)?|(?<=vote of )[0-9]+", "#", lines, perl = TRUE)
}

report_text <- function(model) {
  page <- readLines(write_report(model, withr::local_tempfile(fileext = ".html")))
  text <- gsub("<[^>]+>", "", grep("^<(h[12]|p|li)>", page, value = TRUE))
  writeLines(sub("^Written on .*", "Written on a day.", text))
}

cases <- withr::with_seed(1, cohort(24, 2, shift = 4))
mixed <- withr::with_seed(1, mixtures(30, 2))
days <- function(group) paste("day", group %% 3)
models <- list(
  forest = train_classifier(cases$x, cases$y, cases$group, batches = days(cases$group), seed = 1),
  vote = train_classifier(cases$x, cases$y, kind = "auto", seed = 1),
  regression = train_regression(
    data.frame("Fat (%)" = mixed$y, mixed$x, check.names = FALSE), "Fat (%)", mixed$group,
    technique = "nir", batches = days(mixed$group), seed = 1
  )
)

test_that("models and assessments print in plain words", {
  later <- withr::with_seed(2, list(cases = cohort(10, shift = 4), mixed = mixtures(10)))
  expect_snapshot(transform = masked, {
    models$forest
    models$vote
    set_thresholds(models$vote, levels(factor(cases$y))[[1]], 0.9, 0.9)
    models$regression
    assess_classifier(models$forest, later$cases$x, later$cases$y)
    assess_regression(models$regression, later$mixed$x, later$mixed$y)
  })
})

test_that("an untidy table is explained", {
  patient <- paste0(c("P", "p"), c(mixed$group, 31, 32))
  table <- data.frame(X = 1:62, note = "ok", patient, rbind(mixed$x, NA, mixed$x[1, ]))
  table$fat <- replace(as.character(c(mixed$y, 1, 2)), 5:6, c("<0.5", NA))
  table[9, 20:21] <- NA
  expect_snapshot(writeLines(said(train_regression(table, "fat", "patient", kind = "pls", seed = 1))))
})

test_that("the reports lead in plain words", {
  skip_if_not(capabilities("png"))
  count_masked <- function(lines) sub("Of [0-9]+ features, [0-9]+", "Of # features, #", masked(lines))
  expect_snapshot(report_text(models$forest), transform = count_masked)
  expect_snapshot(report_text(models$regression), transform = count_masked)
})
