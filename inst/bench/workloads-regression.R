# Five folds and the final model of a quantity, beside the package pls tuned over five preprocessings in each.

# Simulated mixtures of twelve broad bands, with scatter and a baseline.
mixtures <- function(count, points) {
  axis <- seq(1000, by = 2, length.out = points)
  bands <- replicate(12, {
    exp(-((axis - stats::runif(1, 1000, max(axis))) / stats::runif(1, 30, 170))^2)
  })
  amounts <- matrix(stats::runif(count * 12), count)

  x <- tcrossprod(amounts, bands) * stats::runif(count, 0.8, 1.2) +
    stats::runif(count) + stats::rnorm(count * points, 0, 0.002)
  colnames(x) <- axis
  list(x = x, y = 10 * amounts[, 1] + 3 * amounts[, 2]^2, fold = rep_len(1:5, count))
}

tuned_pls <- function(data) {
  snv <- t(scale(t(data$x)))
  slope <- function(x, order) t(diff(t(x), lag = 4, differences = order))
  views <- list(data$x, snv, slope(data$x, 1), slope(data$x, 2), slope(snv, 1))

  parallel::mclapply(0:5, mc.cores = 2, function(fold) {
    for (x in views) {
      known <- list(y = data$y[data$fold != fold], x = x[data$fold != fold, ])
      pls::plsr(y ~ x, ncomp = 25, data = known, validation = "CV")
    }
  })
}

for (kind in c("auto", "pls")) {
  workload(
    paste0("regression, ", kind, ": 650 x 700"),
    mixtures(650, 700),
    function(data) train_regression(data$x, data$y, kind = kind, folds = data$fold, seed = 1),
    tuned_pls,
    "pls"
  )
}
