data <- planted(1, c(6, 5, 7), columns = 300, markers = 60)
spreads <- withr::with_seed(1, c(sqrt(8 / rchisq(297, 8)), 20, 30, 0.01))
x <- sweep(data$x, 2, spreads, "*")
holed <- replace(x, seq(7, length(x), by = 11), NA)
p_values <- function(x, ...) SelectionVarStat(x, data$y, ...)$ap$adjp$rawp

test_that("the F and rank tests are R's, also with ties and missing values", {
  expect_equal(p_values(holed, "anova"), unname(apply(holed, 2, function(v) anova(lm(v ~ data$y))$`Pr(>F)`[[1]])))
  tied <- round(holed[, 1:200])
  expect_equal(p_values(tied, "kruskal"), unname(apply(tied, 2, function(v) kruskal.test(v, data$y)$p.value)))
})

test_that("the moderated test is limma's", {
  skip_if_not_installed("limma")
  skip_if_not_installed("statmod")
  for (columns in list(x, x[, 1:8])) {
    fit <- limma::eBayes(limma::lmFit(t(columns), model.matrix(~ data$y))[, -1], robust = ncol(columns) >= 10)
    expect_equal(log(p_values(columns)), log(fit$F.p.value), tolerance = 1e-5)
  }
})

test_that("with missing values the moderated test uses limma's posterior variances", {
  skip_if_not_installed("limma")
  skip_if_not_installed("statmod")
  tables <- apply(holed, 2, function(v) anova(lm(v ~ data$y)))
  part <- function(column, row) unname(vapply(tables, function(table) table[row, column], 0))
  # From version 3.62, limma estimates the prior in another way by default when the degrees of freedom differ.
  method <- if ("legacy" %in% names(formals(limma::squeezeVar))) list(legacy = TRUE)
  prior <- do.call(limma::squeezeVar, c(list(part("Mean Sq", 2), part("Df", 2), robust = TRUE), method))
  expected <- pf(part("Mean Sq", 1) / prior$var.post, 2, part("Df", 2) + prior$df.prior, lower.tail = FALSE)
  expect_equal(log(p_values(holed)), log(expected), tolerance = 1e-5)
})

test_that("columns that cannot be tested get 1", {
  odd <- cbind(x, 5, NA, ifelse(data$y == "a", x[, 1], NA))
  for (test in c("Limma", "anova", "kruskal")) expect_identical(tail(p_values(odd, test), 3), c(1, 1, 1))
  expect_warning(p_values(cbind(x[, 1], 0, 0), pi0.method = 1), "no variance")
  expect_warning(SelectionVarStat(x[c(1, 18), ], data$y[c(1, 18)]), "every p-value is 1")
})

test_that("pi0 scales the adjusted values", {
  for (method in c(as.list(pi0_methods), 0.8)) {
    got <- SelectionVarStat(x, data$y, pi0.method = method)
    expect_equal(got$ap$pi0, 0.8, tolerance = 0.25)
    expect_equal(got$ap$adjp$adjusted.p, got$ap$pi0 * p.adjust(got$ap$adjp$rawp, "BH"))
    expect_identical(got$sel_moz, data$moz[got$ap$adjp$adjusted.p < 0.05])
  }
  expect_identical(got$nb_to_sel, 60L)
})

test_that("the spline estimate is that of smooth.spline()", {
  got <- SelectionVarStat(x, data$y, pi0.method = "st.spline")$ap
  cuts <- 1:19 / 20
  tails <- vapply(cuts, function(cut) mean(got$adjp$rawp / max(got$adjp$rawp) >= cut) / (1 - cut), 0)
  expect_equal(got$pi0, min(1, smooth.spline(cuts, tails, df = 3)$y[[19]]), tolerance = 1e-3)
})

test_that("balancing follows the seed, and bad input is refused", {
  for (sampling in c("up", "down", "smote")) {
    expect_identical(p_values(holed, Sampling = sampling, seed = 1), p_values(holed, Sampling = sampling, seed = 1))
    expect_false(
      identical(p_values(holed, Sampling = sampling, seed = 1), p_values(holed, Sampling = sampling, seed = 2))
    )
  }
  expect_refusal(p_values(x, pi0.method = 2), "`pi0.method`")
  expect_refusal(p_values(x, fdr = 0), "`fdr`")
})
