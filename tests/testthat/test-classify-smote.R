test_that("new rows lie between neighbours of their class", {
  line <- data.frame(u = c(0, 1, 10, 11), v = c(0, 2, 20, 22), class = "a")
  new <- withr::with_seed(1, fast_generate_synthetic(line, 1, 41, 2))
  expect_equal(new$v, 2 * new$u)
  expect_true(sum(new$u < 1) %in% 20:21 && all(new$u < 1 | new$u > 10))
  expect_identical(fast_generate_synthetic(line, 1, 0, 2), line[0, ])
})

test_that("columns keep their order, types and levels", {
  data <- data.frame(
    site = rep_len(c("u", "v"), 12), class = factor(rep(c("a", "b", "c"), c(8, 3, 1)), c("c", "none", "b", "a")),
    count = 1:12, day = as.Date("2020-01-01") + 1:12, flag = 1:12 > 9
  )
  got <- smote_classif(class ~ ., data, metric = "heom", seed = 1)
  expect_identical(got[1:12, ], data)
  expect_identical(as.character(got$class[-(1:12)]), rep(c("c", "b"), c(7, 5)))
  expect_identical(unique(got[got$class == "c", ]), data[12, ])
  expect_named(smote_classif(class ~ . - day - site, data), c("class", "count", "flag"))
})

test_that("percentages, missing rows and bad input", {
  data <- iris[c(1:11, 51:54), ]
  data$Sepal.Width[[1]] <- NA
  expect_equal(as.vector(table(smote_classif(Species ~ ., data, C.perc = 50)$Species)), c(15, 6, 0))
  expect_refusal(smote_classif(Species ~ ., data, strategy = "perc"), "`perc`")
  expect_refusal(smote_classif(Species ~ ., data, metric = "pnorm", p = 0.5), "`p`")
  expect_refusal(smote_classif(kind ~ ., data), "lacks.*kind")
  expect_refusal(smote_classif(Species ~ ., data, C.perc = 1e12), "synthetic rows", "ferrospec_error_size")
})
