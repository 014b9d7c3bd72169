# The class probabilities of models that other packages trained.

foreign_scores <- function(model, name, x, threads) {
  if (wraps_ranger(model)) model <- model[["model"]]
  load_owner(model, name)
  if (inherits(model, "ranger")) return(ranger_scores(model, name, x, threads))
  scores <- naming_failure(
    name,
    as.matrix(predict(model, as.data.frame(x), type = "prob"))
  )
  # Some packages drop the dimensions of a single row.
  if (nrow(x) == 1 && ncol(scores) == 1 && is.null(colnames(scores))) {
    scores <- t(scores)
  }
  has_shape <- is.numeric(scores) && nrow(scores) == nrow(x)
  if (!has_shape || is.null(colnames(scores))) {
    abort(
      "`model` ", name,
      " must predict a row for each spectrum and a named column for each class, not ",
      describe(scores), "."
    )
  }
  scores
}

wraps_ranger <- function(model) {
  is.list(model) && !is.object(model) && inherits(model[["model"]], "ranger")
}

# Reading a saved model does not load the package that has its predict() method.
load_owner <- function(model, name) {
  owners <- c(ranger = "ranger", train = "caret")
  for (owner in owners[names(owners) %in% class(model)]) {
    if (!requireNamespace(owner, quietly = TRUE)) {
      abort("`model` ", name, " needs the package ", owner, ". Install it.")
    }
  }
}

naming_failure <- function(name, prediction) {
  refuse <- function(error) {
    abort(
      "`model` ", name, " could not predict probabilities: ",
      conditionMessage(error)
    )
  }
  tryCatch(prediction, error = refuse)
}

# The forest's features may be named as in a formula, such as `X1234.5`.
ranger_scores <- function(forest, name, x, threads) {
  features <- forest$forest$independent.variable.names
  gives_probabilities <- identical(forest$treetype, "Probability estimation")
  if (!gives_probabilities || is.null(features)) {
    abort(
      "`model` ", name,
      " must be a forest grown with `probability = TRUE` and `write.forest = TRUE`."
    )
  }
  columns <- match_masses(parse_masses(features), colnames(x))
  check_features_found(columns, features, "features of the model", "moz")
  table <- x[, columns, drop = FALSE]
  colnames(table) <- features
  table[!is.finite(table)] <- 0
  # The seed decides nothing in a probability forest, but without one ranger would draw from the user's stream.
  predicted <- naming_failure(
    name,
    predict(forest, table, num.threads = threads, seed = 1, verbose = FALSE)
  )
  predicted$predictions
}
