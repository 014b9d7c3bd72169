# A rule in sentences, in a figure and in the report.

# `where` says on which spectra the rule was judged.
describe_rule <- function(rule, where) {
  if (is.null(rule)) return(NULL)

  right <- if (rule$answered > 0) {
    paste0(", and ", percent(rule$accuracy), " of its calls were right")
  }
  c(
    paste0("Rule: ", describe_cuts(rule), "."),
    paste0(where, " it answered ", percent(rule$answered), right, "."),
    if (!is.null(rule$positive)) describe_rule_errors(rule)
  )
}

describe_cuts <- function(rule) {
  cuts <- plain(signif(rule$cuts, 3))
  if (is.null(rule$positive)) {
    wanted <- as_percentage(rule$wanted)
    return(paste0("no call below a probability of ", cuts, ", for calls that are ", wanted, " right"))
  }

  called <- paste(enumerate(rule$positive), "if its probability is")
  if (identical(names(rule$wanted), "sensitivity")) {
    return(paste(called, "at least", cuts))
  }
  if (rule$cuts[[1]] == max(rule$cuts)) return(paste(called, "above", cuts[[1]]))
  paste0(called, " above ", cuts[[2]], ", and no call from ", cuts[[1]], " to there")
}

describe_rule_errors <- function(rule) {
  positive <- enumerate(rule$positive)
  errors <- c(
    sensitivity = paste("of", positive, "were missed"),
    specificity = paste("of the others were called", positive)
  )
  rates <- unlist(rule[names(errors)])
  wanted <- rule$wanted[names(errors)]

  limits <- paste0(" (wanted: at most ", as_percentage(1 - wanted), ")")
  parts <- paste0(percent(1 - rates), " ", errors, ifelse(is.na(wanted), "", limits))
  paste0(paste(parts[!is.na(rates)], collapse = ", and "), ".")
}

rates_hold_here <- "Those rates are promised for this site only."

# Without a rule, two classes are shown by the rarer one.
plot_thresholds <- function(judged, rule) {
  truth <- judged$predictions$truth
  positive <- rule$positive
  if (is.null(rule) && nlevels(truth) == 2) positive <- names(which.min(table(truth)))

  curves <- if (is.null(positive)) {
    sure_curves(judged$predictions)
  } else {
    class_curves(judged, positive)
  }
  title <- if (is.null(positive)) "the call" else enumerate(positive)
  curves$rate <- factor(curves$rate, unique(curves$rate))

  mapping <- ggplot2::aes(.data$cut, .data$share, colour = .data$rate)
  ggplot2::ggplot(curves, mapping) +
    ggplot2::geom_step(direction = "vh") +
    ggplot2::geom_vline(xintercept = as.double(rule$cuts), linetype = "dashed") +
    ggplot2::scale_colour_manual(values = c(accent_colour, main_colour)) +
    ggplot2::scale_y_continuous(labels = percent_axis) +
    ggplot2::coord_cartesian(xlim = c(0, 1), ylim = c(0, 1)) +
    ggplot2::labs(
      x = paste("Cut in the probability of", title),
      y = "Share of the held-out groups",
      colour = NULL
    ) +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom")
}

sure_curves <- function(predictions) {
  scored <- as_rust_scored(predictions$probability, predictions$group)
  found <- rust_shares_by_cut(scored, predictions$class == predictions$truth)
  rbind(
    data.frame(cut = found$cut, share = found$marked, rate = "Calls that are right"),
    data.frame(cut = found$cut, share = found$reached, rate = "Answered")
  )
}

class_curves <- function(judged, positive) {
  is_positive <- judged$predictions$truth == positive
  own <- reaching_cuts(judged, positive, is_positive)
  others <- reaching_cuts(judged, positive, !is_positive)
  rbind(
    data.frame(cut = own$cut, share = own$reached, rate = "Sensitivity"),
    data.frame(cut = others$cut, share = 1 - others$reached, rate = "Specificity")
  )
}

reaching_cuts <- function(judged, positive, rows) {
  groups <- judged$predictions$group[rows]
  scored <- as_rust_scored(judged$probabilities[rows, positive], groups)
  found <- rust_shares_by_cut(scored, rows[rows])
  list(cut = c(1, found$cut, 0), reached = c(0, found$reached, 1))
}

report_rule <- function(model) {
  if (is.null(model$rule)) return(NULL)

  html_section(
    "The rule",
    c(
      paste(
        "The cuts were chosen on the held-out probabilities, with each group counted once.",
        "At another site the errors can be many times as frequent, so test the rule there."
      ),
      "The figure shows what any other cut would give."
    ),
    html_figure(plot(model, "thresholds"), "The rates at each cut", 3.8)
  )
}
