ms <- random_profiles(1)
activity <- c(1, 3, 9, 20, 11, 4, 2, 1)

test_that("points of the path are glmnet's elastic-net fits", {
  skip_if_not_installed("glmnet")
  n <- length(activity)
  y <- (activity - mean(activity)) / sqrt(mean((activity - mean(activity))^2))
  fit <- rankEN(ms, y, lambda = 0.5)$enet_fit
  z <- scale(t(ms$ms)) / sqrt(n - 1)
  for (point in c(3, 10, 20)) {
    l1 <- fit$penalty[[point]] / (2 * n)
    total <- l1 + 0.5 / n
    peer <- glmnet::glmnet(z, y, alpha = l1 / total, lambda = total, standardize = FALSE, thresh = 1e-20)
    expect_equal(unname(fit$beta.pure[point, ] * fit$normx) / 1.5, as.vector(peer$beta), tolerance = 1e-6)
  }
})

test_that("max_steps, ncomp and pos_only give a start or a part of the whole ranking", {
  whole <- extract_ranked(rankEN(ms, activity, lambda = 0.01, pos_only = FALSE))
  expect_equal(whole$comp_cor, as.vector(cor(t(ms$ms[whole$mtoz, ]), activity)))
  short <- rankEN(ms, activity, lambda = 0.01, pos_only = FALSE, max_steps = 4)
  expect_equal(extract_ranked(short), head(whole, 4))
  expect_equal(nrow(short$enet_fit$beta.pure), 5)
  expect_equal(rankEN(ms, activity, lambda = 0.01, ncomp = 3.9)$mtoz, head(whole$mtoz[whole$comp_cor > 0], 3))
})

test_that("proportional compounds enter together, and constant ones are set aside", {
  ranking <- rankEN(profiles(rep(7, 8), rev(activity)^2, 3 * activity, activity / 7), activity, lambda = 0.1)
  expect_equal(unname(ranking$enet_fit$actions[[1]]), 2:3)
  expect_equal(head(ranking$mtoz, 2), 3:4)
  expect_equal(ranking$summ_info$cmp_rm$mtoz, 1)
  expect_output(print(summary(ranking)), "Removed as constant: 1 compound")
})

test_that("the planted compound is ranked near the top, and firmly", {
  for (seed in 1:3) {
    simulated <- simulate_fraction_library(300, replicates = 5, seed = seed)
    region <- simulated$region
    binned <- bin_all(simulated$mass_spec)
    firm <- rank_stability(binned, simulated$bioact, region, region, 0.001, top = 5, seed = 1)
    planted <- firm[abs(firm$mtoz - simulated$active$mtoz) < 0.01, ]
    expect_lte(planted$median_rank, 2)
    expect_gt(planted$top_share, 0.9)
    expect_equal(planted$rank, match(planted$mtoz, rankEN(binned, simulated$bioact, region, region, 0.001)$mtoz))
    expect_true(all(firm$lower <= firm$median_rank & firm$median_rank <= firm$upper))
  }
})

test_that("identical replicates give certain ranks, and threads change nothing", {
  firm <- rank_stability(ms, rbind(activity, activity), lambda = 0.1, top = 3)
  expect_equal(firm$lower, firm$rank)
  expect_equal(firm$upper, firm$rank)
  expect_equal(sum(firm$top_share), 3)
  varied <- function() rank_stability(ms, rbind(activity, rev(activity), 1:8), lambda = 0.1, seed = 2)
  expect_identical(withr::with_options(list(ferrospec.threads = 1), varied()), varied())
})

test_that("the plot has the best profiles over the activity", {
  ranking <- rankEN(ms, activity, lambda = 0.1)
  drawn <- plot(ranking, top = 2)
  best <- unname(ms$ms[ranking$mtoz[[1]], ])
  expect_equal(ggplot2::layer_data(drawn, 1)$y, activity / 20)
  expect_equal(drawn$data$share[1:8], best / max(best))
})

test_that("bad input is refused by name", {
  expect_refusal(rankEN(ms, rep(1, 8), lambda = 1), "`bioact` is the same")
  expect_refusal(rankEN(ms, activity, 1:3, 1:4, 1), "`region_ms` has 3")
  expect_refusal(rankEN(ms, activity, lambda = -1), "`lambda`")
  expect_refusal(rankEN(ms, replace(activity, 2, NA), lambda = 1), "NA")
  expect_refusal(rank_stability(ms, activity, lambda = 1), "one replicate")
  withr::local_options(ferrospec.memory_limit = 5000)
  expect_refusal(rankEN(ms, activity, lambda = 1), "max_steps", "ferrospec_error_size")
})

test_that("the plot moves the common start of the fractions' names to the title", {
  axis <- function(names) {
    named <- profiles(c(1, 50, 2), c(9, 1, 1))
    colnames(named) <- names
    drawn <- plot(rankEN(named, c(1, 5, 2), lambda = 0.1))
    scale <- ggplot2::ggplot_build(drawn)$layout$panel_params[[1]]$x
    unname(c(scale$name, unlist(scale$get_labels())))
  }
  expect_identical(axis(paste0("2015_VO_", 17:19)), c("Fraction (2015_VO_...)", "17", "18", "19"))
  expect_identical(axis(c("f10", "f11", "f12")), c("Fraction", "f10", "f11", "f12"))
  expect_identical(axis(c("a_", "a_1", "a_2")), c("Fraction", "a_", "a_1", "a_2"))
})
