# Simulated features: normal noise, in which a tenth of the columns are each raised in one of four classes.

features <- function(rows, columns, shift = 1.5) {
  y <- factor(rep_len(letters[1:4], rows))
  raised <- outer(as.integer(y), seq_len(columns), function(class, j) j <= columns / 10 & class == j %% 4 + 1)
  list(x = matrix(stats::rnorm(rows * columns), rows, dimnames = list(NULL, seq_len(columns))) + shift * raised, y = y)
}

ranger_forest <- function(x, y, ...) {
  ranger::ranger(x = x, y = y, min.node.size = 1, num.threads = getOption("ferrospec.threads"), verbose = FALSE, ...)
}

# Five folds and a final forest, each of 500 trees and each with its predictions.
our_forests <- function(data) {
  LogReg_rf_fast(
    data$x, colnames(data$x), data$y, mtry = floor(sqrt(ncol(data$x))), min.node.size.grid = 1, ncores = NULL
  )
}

ranger_forests <- function(data) {
  rows <- seq_along(data$y)
  for (test in c(split(sample(rows), rows %% 5), list(NULL))) {
    train <- setdiff(rows, test)
    forest <- ranger_forest(data$x[train, ], data$y[train], probability = TRUE, oob.error = FALSE)
    stats::predict(forest, data$x[if (is.null(test)) rows else test, ], num.threads = getOption("ferrospec.threads"))
  }
}

workload("rf: 400 x 200", features(400, 200), our_forests, ranger_forests, "ranger")
workload("rf: 1000 x 2000", features(1000, 2000), our_forests, ranger_forests, "ranger")
workload("rf: importance, 500 x 2000", features(500, 2000),
         function(data) fast_mda(data$x, data$y, 500, nthreads = NULL),
         function(data) ranger_forest(data$x, data$y, importance = "permutation"), "ranger")
