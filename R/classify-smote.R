#' Balance classes with synthetic rows (SMOTE)
#'
#' A synthetic row lies at a random place on the line from a row to one of its nearest neighbours in the same class.
#' Each nominal value comes from either end. `smote_classif()` adds such rows to the classes of a table, and
#' `fast_generate_synthetic()` makes them for one class.
#'
#' Factors, text and logical columns are nominal, and integer columns are rounded. Synthetic rows resemble their
#' parents, so balance only training rows: the `Sampling` argument of [LogReg()] does so within each fold.
#'
#' @param formula A formula like `class ~ .`.
#' @param data A data frame. Rows with a missing value in the formula's variables are dropped.
#' @param k The number of neighbours. In `smote_classif()` a small class uses as many as it has, and a class of one row
#'   is copied.
#' @param strategy `"balance"` fills each class up to the largest, and `"perc"` adds `perc` per cent to each.
#' @param perc The percentage for `"perc"`.
#' @param metric The distance; see [calculate_distance()].
#' @param p The power of `"pnorm"`, at least 1.
#' @param seed A number, or `NULL` to follow [set.seed()].
#' @param C.perc An older way to give the strategy: `"balance"`, or a percentage.
#' @param dat A data frame of one class's rows, whose last column is the class.
#' @param n The number of rows to make.
#' @inheritParams calculate_distance
#'
#' @return A data frame with the columns, types and levels of the input. That of `smote_classif()` has the real rows
#'   first, and then the new ones class by class.
#' @references Chawla NV, Bowyer KW, Hall LO, Kegelmeyer WP (2002). SMOTE: synthetic minority over-sampling technique.
#'   *Journal of Artificial Intelligence Research* 16, 321-357.
#' @family balancing functions
#' @examples
#' skewed <- iris[c(1:50, 51:70, 101:108), ]
#' table(smote_classif(Species ~ ., skewed, seed = 1)$Species)
#'
#' fast_generate_synthetic(iris[101:108, ], k = 3, n = 2, p_code = 2)
#' @export
smote_classif <- function(
  formula,
  data,
  k = 5,
  strategy = c("balance", "perc"),
  perc = NULL,
  metric = c("euclidean", "manhattan", "chebyshev", "canberra", "overlap", "heom", "hvdm", "pnorm"),
  p = 2,
  seed = NULL,
  C.perc = NULL
) {
  check_supplied()
  variables <- formula_variables(formula, data)
  metric <- check_choice(metric, eval(formals()$metric))
  if (metric == "pnorm") {
    metric <- p_norm(check_number(p, min = 1, finite = FALSE))
  } else {
    note_unused(given_among("p"), metric)
  }

  if (identical(C.perc, "balance") || is_number(C.perc)) {
    note_idle(given_among(c("strategy", "perc")), "`C.perc` is given")
  }
  strategy <- check_choice(strategy, c("balance", "perc"))
  perc <- oversampling_percentage(strategy, perc, C.perc)

  data <- as.data.frame(data)[names(data) %in% unlist(variables)]
  data <- data[stats::complete.cases(data), , drop = FALSE]
  if (!nrow(data)) abort("`data` has no row without missing values.")
  members <- split(seq_len(nrow(data)), data[[variables$response]], drop = TRUE)
  sizes <- lengths(members)
  counts <- if (is.null(perc)) max(sizes) - sizes else round(sizes * perc / 100)
  response <- match(variables$response, names(data))
  k <- check_count(k)
  added <- synthetic_rows(data, response, members, counts, k, metric, seed)
  renumber_rows(rbind(data, added))
}

#' @rdname smote_classif
#' @export
fast_generate_synthetic <- function(dat, k, n, p_code) {
  check_supplied()
  if (!is.data.frame(dat) || ncol(dat) < 2) {
    abort_argument("dat", "a data frame of features and then the class", dat)
  }
  count <- max(check_count(n, min = -.Machine$integer.max), 0)
  k <- if (count > 0) check_neighbours(k, nrow(dat)) else check_count(k)
  data <- as.data.frame(dat)
  members <- list(seq_len(nrow(data)))
  metric <- metric_of_code(p_code)
  synthetic_rows(data, ncol(data), members, count, k, metric, seed = NULL)
}

# The names of the response and the predictors. A lone dot is not expanded by terms(), which fails on wide tables.
formula_variables <- function(formula, data) {
  is_two_sided <- inherits(formula, "formula") && length(formula) == 3
  if (!is_two_sided || length(all.vars(formula[[2]])) != 1) {
    abort_argument("formula", "a formula like `class ~ .`", formula)
  }
  if (!is.data.frame(data)) abort_argument("data", "a data frame", data)
  unknown <- setdiff(all.vars(formula), c(".", names(data)))
  if (length(unknown)) {
    abort(
      "`data` lacks these variables of `formula`: ", enumerate(unknown), "."
    )
  }
  predictors <- if (identical(formula[[3]], quote(.))) {
    names(data)
  } else {
    all.vars(str2expression(labels(stats::terms(formula, data = data))))
  }
  response <- all.vars(formula[[2]])
  if (!response %in% names(data) || all(predictors == response)) {
    abort("`formula` needs a class and at least one predictor.")
  }
  list(response = response, predictors = predictors)
}

# NULL stands for filling up to the largest class.
oversampling_percentage <- function(strategy, perc, C.perc) {
  if (identical(C.perc, "balance")) return(NULL)
  if (is_number(C.perc)) return(check_number(C.perc, min = 0, max = 1e12))
  if (!is.null(C.perc)) {
    warn_unused("C.perc", "it is neither \"balance\" nor one number")
  }
  if (strategy == "perc") return(check_number(perc, min = 0, max = 1e12))
  if (!is.null(perc)) warn_unused("perc", "`strategy` is \"balance\"")
  NULL
}

# `counts[i]` new rows from the rows `members[[i]]`. Column number `response` is the class.
synthetic_rows <- function(data, response, members, counts, k, metric, seed) {
  features <- seq_along(data)[-response]
  is_measured <- function(column) is.numeric(column) || is.double(column)
  is_nominal <- !vapply(data[features], is_measured, logical(1))
  points <- encode_points(data[features], is_nominal, "the features")
  options <- list(neighbours = k, metric = metric, nominal = sum(is_nominal))
  new <- rust_smote(
    points,
    lapply(members, `-`, 1L),
    counts,
    options,
    check_seed(seed),
    new_job("Making synthetic rows")
  )

  encoded_at <- order(order(is_nominal))
  decode <- function(column, position, is_nominal) {
    values <- new[, position]
    if (is_nominal) return(column[values])
    if (is.integer(column)) values <- as.integer(round(values))
    mostattributes(values) <- attributes(unname(column))
    values
  }
  columns <- as.list(data)
  columns[features] <- Map(decode, data[features], encoded_at, is_nominal)
  first_members <- vapply(members, `[`, integer(1), 1)
  columns[[response]] <- data[[response]][rep(first_members, counts)]
  list2DF(columns, nrow(new))
}
