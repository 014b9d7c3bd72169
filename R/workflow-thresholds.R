#' Choose when a classifier makes which call
#'
#' A classifier calls the likeliest class, which misses most of a rare one and
#' answers even when it is unsure. This gives it a rule that keeps errors at a
#' rate of your choice.
#'
#' | Given | Rule |
#' |---|---|
#' | `positive` and one rate | One cut in the probability of that class, which reaches the rate. |
#' | `positive` and both rates | Two cuts, with no call between them. |
#' | `accuracy` | No call below the probability from which calls are right that often. |
#'
#' A spectrum that is not called `positive` gets the likeliest of the other
#' classes. If one cut reaches both rates, the two coincide.
#'
#' The cuts come from the held-out probabilities, with each group counted once.
#' For a rate of errors a among n groups, a cut is the floor(a (n + 1))-th most
#' extreme, so 95% takes at least 19 groups and 99% takes 99. The rates hold on
#' average, and **for this site only**: elsewhere errors can be many times as
#' frequent. Test the rule there with [assess_classifier()], or see
#' [add_spectra()].
#'
#' @param model The result of [train_classifier()]. In a panel each outcome gets
#'   a rule of its own, and those that cannot support it are named.
#' @param positive The class that is sought, such as `"R"` for resistant.
#' @param sensitivity At most `1 - sensitivity` of that class are called
#'   another: the very major errors of susceptibility testing.
#' @param specificity At most `1 - specificity` of the others are called
#'   `positive`.
#' @param accuracy The share of the calls that are to be right, for any number
#'   of classes.
#'
#' @return The model with `rule`, which replaces any earlier one. That is a list
#' of `positive`, the rates that were `wanted`, the `cuts`, and what they gave
#' on the held-out spectra: the share `answered`, the `accuracy` of the calls
#' and, with `positive`, the `sensitivity` and `specificity`, for which no call
#' is no error.
#'
#' [predict()][predict.ferrospec_classifier()], [assess_classifier()], printing,
#' the confusion matrix and the report then follow the rule. `validation` keeps
#' the likeliest classes.
#' @seealso `plot(model, "thresholds")` shows what each cut would give.
#' @family one-call functions
#' @examples
#' set.seed(1)
#' is_resistant <- seq_len(400) %% 8 == 0
#' peaks <- matrix(rnorm(400 * 5, 10), 400) + 0.9 * is_resistant
#' model <- train_classifier(peaks, ifelse(is_resistant, "R", "S"), kind = "auto", seed = 1)
#' model <- set_thresholds(model, "R", sensitivity = 0.95, specificity = 0.95)
#' model
#' plot(model, "thresholds")
#' @export
set_thresholds <- function(model, positive = NULL, sensitivity = NULL,
                           specificity = NULL, accuracy = NULL) {
  check_supplied()
  wanted <- c(
    sensitivity = check_rate(sensitivity),
    specificity = check_rate(specificity),
    accuracy = check_rate(accuracy)
  )
  positive <- check_positive(positive, names(wanted))

  with_own_rule <- function(model) {
    model <- open_model(model, "model", class_outcome())
    store_model(with_rule(model, positive, wanted))
  }
  if (!is_panel(model)) return(with_own_rule(model))

  ruled <- for_each_outcome(open_panel(model, "model"), with_own_rule)
  check_outcomes(ruled, "could get this rule", "did not get this rule")
  model[names(ruled$results)] <- ruled$results
  model
}

check_rate <- function(rate, name = deparse(substitute(rate))) {
  if (is.null(rate)) return(NULL)
  if (!is_number(rate) || rate <= 0 || rate >= 1) {
    abort_argument(name, "a share above 0 and below 1, such as 0.95", rate)
  }
  as.double(rate)
}

check_positive <- function(positive, rates) {
  if (!length(rates)) {
    abort("A rule needs `sensitivity` or `specificity` with `positive`, or `accuracy`.")
  }
  if ("accuracy" %in% rates) {
    if (length(rates) == 1 && is.null(positive)) return(NULL)
    abort(
      "`accuracy` is a rule of its own, for all classes. ",
      "Leave out `positive`, `sensitivity` and `specificity`."
    )
  }

  if (!is.atomic(positive) || length(positive) != 1 || is.na(positive)) {
    abort_argument("positive", "the class that the rates speak of", positive)
  }
  as.character(positive)
}

with_rule <- function(model, positive, wanted) {
  classes <- levels(model$fitted$target)
  if (!all(positive %in% classes)) {
    abort(
      "`positive` is ", enumerate(positive), ", and the classes are ",
      enumerate(classes), "."
    )
  }
  if (isFALSE(model$fitted$is_calibrated)) {
    abort(
      "The held-out probabilities could not be calibrated, so no cut can rest ",
      "on them. That takes three independent samples in most classes."
    )
  }

  validation <- model$validation
  is_whole <- identical(colnames(validation$probabilities), classes) &&
    nrow(validation$probabilities) == nrow(validation$predictions) &&
    all(is.finite(validation$probabilities))
  if (!is_whole) abort_damaged("its validation is not whole")

  model$rule <- learn_rule(validation, positive, wanted)
  model
}
