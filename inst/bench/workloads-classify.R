# Simulated features: normal noise, in which a tenth of the columns are each raised in one of four classes.

features <- function(rows, columns, shift = 1.5) {
  y <- factor(rep_len(letters[1:4], rows))
  is_marker <- function(class, j) j <= columns / 10 & class == j %% 4 + 1
  raised <- outer(as.integer(y), seq_len(columns), is_marker)
  noise <- matrix(stats::rnorm(rows * columns), rows)
  colnames(noise) <- seq_len(columns)
  list(x = noise + shift * raised, y = y)
}

ranger_forest <- function(x, y, ...) {
  ranger::ranger(
    x = x,
    y = y,
    min.node.size = 1,
    num.threads = getOption("ferrospec.threads"),
    verbose = FALSE,
    ...
  )
}

# Five folds and a final forest, each of 500 trees and each with its predictions.
our_forests <- function(data) {
  LogReg_rf_fast(
    data$x,
    colnames(data$x),
    data$y,
    mtry = floor(sqrt(ncol(data$x))),
    min.node.size.grid = 1,
    ncores = NULL
  )
}

ranger_forests <- function(data) {
  rows <- seq_along(data$y)
  for (test in c(split(sample(rows), rows %% 5), list(NULL))) {
    train <- setdiff(rows, test)
    forest <- ranger_forest(
      data$x[train, ],
      data$y[train],
      probability = TRUE,
      oob.error = FALSE
    )
    stats::predict(
      forest,
      data$x[if (is.null(test)) rows else test, ],
      num.threads = getOption("ferrospec.threads")
    )
  }
}

workload("rf: 400 x 200", features(400, 200), our_forests, ranger_forests, "ranger")
workload("rf: 1000 x 2000", features(1000, 2000), our_forests, ranger_forests, "ranger")
workload(
  "rf: importance, 500 x 2000",
  features(500, 2000),
  function(data) fast_mda(data$x, data$y, 500, nthreads = NULL),
  function(data) ranger_forest(data$x, data$y, importance = "permutation"),
  "ranger"
)

# Tuning on the same grid and as many folds, a final fit, and then the accuracy on 2,000 new rows.
with_test_rows <- function(rows, columns) {
  list(train = features(rows, columns, 3), test = features(2000, columns, 3))
}
with_accuracy <- function(predicted, data) {
  structure(list(), note = sprintf("(%.3f)", mean(predicted == data$test$y)))
}

our_learner <- function(kind) {
  function(data) {
    fit <- LogReg(
      data$train$x,
      colnames(data$train$x),
      data$train$y,
      Metric = "Accuracy",
      kind = kind,
      ncores = NULL
    )
    with_accuracy(predict(fit$train_mod, data$test$x), data)
  }
}

# `fit(x, y, setting)` returns a function that predicts classes. The fits are forked over the same cores.
peer_learner <- function(grid, fit) {
  function(data) {
    x <- scale(data$train$x)
    y <- data$train$y
    repeats <- replicate(2, split(sample(length(y)), 1:2), simplify = FALSE)
    halves <- unlist(repeats, recursive = FALSE)
    accuracy <- function(test, setting) {
      classify <- fit(x[-test, ], y[-test], setting)
      mean(classify(x[test, ]) == y[test])
    }
    score <- function(i) mean(vapply(halves, accuracy, numeric(1), grid[i, ]))
    cores <- getOption("ferrospec.threads")
    scores <- parallel::mclapply(seq_len(nrow(grid)), score, mc.cores = cores)
    classify <- fit(x, y, grid[which.max(scores), ])
    new <- scale(data$test$x, attr(x, "scaled:center"), attr(x, "scaled:scale"))
    with_accuracy(classify(new), data)
  }
}

e1071_svm <- function(x, y, cost) {
  machine <- e1071::svm(
    x,
    y,
    kernel = "linear",
    cost = cost,
    probability = TRUE
  )
  function(new) stats::predict(machine, new, probability = TRUE)
}

nnet_network <- function(x, y, setting) {
  network <- nnet::nnet(
    x,
    nnet::class.ind(y),
    size = setting$size,
    decay = setting$decay,
    softmax = TRUE,
    maxit = 1000,
    MaxNWts = 1e5,
    trace = FALSE
  )
  function(new) stats::predict(network, new, type = "class")
}

workload(
  "svm: 1000 x 80",
  with_test_rows(1000, 80),
  our_learner("svm"),
  peer_learner(data.frame(cost = 2^(-2:2)), e1071_svm),
  "e1071"
)
workload(
  "nnet: 400 x 40",
  with_test_rows(400, 40),
  our_learner("nnet"),
  peer_learner(
    expand.grid(decay = c(10^-(1:4), 0), size = c(1, 3, 5, 7, 9)),
    nnet_network
  ),
  "nnet"
)
workload(
  "limma: 200 x 20,000",
  features(200, 20000),
  function(data) SelectionVarStat(data$x, data$y),
  function(data) {
    fit <- limma::lmFit(t(data$x), stats::model.matrix(~ data$y))
    limma::eBayes(fit[, -1], robust = TRUE)
  },
  c("limma", "statmod")
)

for (method in c("RFERF", "RFEGlmnet", "sPLSDA", "VSURF", "boruta")) {
  workload(paste0(method, ": 100 x 100"), features(100, 100), function(data) {
    SelectionVar(data$x, data$y, method, PreProcessing = "scale", Sizes = c(5, 10, 20))
  })
}
