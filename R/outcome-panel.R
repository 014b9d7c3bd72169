# A panel is a named list of models that were trained on one reading of the
# spectra, each for an outcome of its own.

new_panel <- function(models, left_out = character()) {
  structure(models, left_out = left_out, class = "ferrospec_panel")
}

is_panel <- function(x) {
  inherits(x, "ferrospec_panel")
}

# Its models as they are stored, once they are known to be of one kind.
open_panel <- function(panel, name) {
  is_whole <- is.list(panel) && length(panel) > 0 && has_distinct_names(panel) &&
    length(unique(lapply(panel, class))) == 1
  if (!is_whole) {
    abort("`", name, "` must be a panel of one or more named models of one kind.")
  }
  c(unclass(panel))
}

# Does the `work` on each of the named `items`. Returns the `results`, and the
# `problems` of those for which bad input stopped it. A column that does not
# exist stops all.
for_each_outcome <- function(items, work) {
  attempts <- lapply(items, attempt, work)
  repeat_remarks(lapply(attempts, `[[`, "remarks"))

  results <- lapply(attempts, `[[`, "result")
  has_failed <- vapply(results, inherits, logical(1), "error")
  list(
    results = results[!has_failed],
    problems = vapply(results[has_failed], conditionMessage, character(1))
  )
}

# The `result` or the error, and the warnings and messages as `remarks`.
attempt <- function(item, work) {
  remarks <- list()
  keep <- function(remark) {
    remarks[[conditionMessage(remark)]] <<- remark
    tryInvokeRestart(if (inherits(remark, "warning")) "muffleWarning" else "muffleMessage")
  }
  result <- tryCatch(
    withCallingHandlers(work(item), ferrospec_warning = keep, simpleMessage = keep),
    ferrospec_error_input = identity
  )

  if (inherits(result, "ferrospec_error_column")) stop(result)
  list(result = result, remarks = remarks)
}

# Each is made once, and names its outcomes unless it holds for all.
repeat_remarks <- function(by_outcome) {
  remarks <- do.call(c, unname(by_outcome))
  owners <- rep(names(by_outcome), lengths(by_outcome))

  for (text in unique(names(remarks))) {
    own <- owners[names(remarks) == text]
    lead <- if (length(own) < length(by_outcome)) paste0(toString(own), ": ")
    if (inherits(remarks[[text]], "warning")) {
      warn(lead, text)
    } else {
      message(lead, text, appendLF = FALSE)
    }
  }
}

# `done` is what for_each_outcome() gave. The words say what no outcome could,
# and what became of those with a problem.
check_outcomes <- function(done, none_could, fate) {
  problems <- done$problems
  if (!length(problems)) return(invisible())

  reasons <- split(names(problems), factor(problems, unique(problems)))
  reasons <- paste0("\n", vapply(reasons, toString, character(1)), ": ", names(reasons))
  reasons <- paste(reasons, collapse = "")
  if (!length(done$results)) abort("No outcome ", none_could, ".", reasons)
  warn(count_of(length(problems), "outcome"), " ", fate, ".", reasons)
}

# A row for each of the opened `models`, in words.
tabulate_panel <- function(models) {
  rows <- lapply(models, function(model) {
    cbind(
      Spectra = plain(length(model$fitted$target)),
      model_outcome(model)$summarise(model)
    )
  })
  table <- stack_tables(rows)
  table[is.na(table)] <- ""
  cbind(Outcome = names(models), table)
}

describe_left_out <- function(panel) {
  problems <- attr(panel, "left_out")
  paste0("Left out: ", names(problems), ". ", problems, recycle0 = TRUE)
}

# The errors of each model as a share of those of guessing.
plot_panel <- function(models) {
  shares <- lapply(models, function(model) {
    model_outcome(model)$relative_error(model$validation)
  })
  points <- stats::setNames(
    data.frame(do.call(rbind, unname(shares))),
    c("error", "lower", "upper")
  )
  points$outcome <- factor(names(models), rev(names(models)))

  mapping <- ggplot2::aes(.data$error, .data$outcome, xmin = .data$lower, xmax = .data$upper)
  ggplot2::ggplot(points, mapping) +
    ggplot2::geom_vline(xintercept = 1, linetype = "dashed", colour = "grey50") +
    ggplot2::geom_pointrange(colour = main_colour) +
    ggplot2::scale_x_continuous(labels = percent_axis, limits = c(0, NA)) +
    ggplot2::scale_y_discrete(labels = shorten) +
    ggplot2::labs(x = "Held-out error beside that of guessing (95% interval)", y = NULL) +
    ggplot2::theme_bw()
}

panel_report_sections <- function(panel, models) {
  each_outcome <- function(name, model) {
    sections <- model_outcome(model)$panel_sections(model)
    c(html_section(name, character()), gsub("(</?)h2>", "\\1h3>", sections))
  }
  c(
    html_section(
      "Side by side",
      c(
        "Each outcome has a model of its own, validated on the spectra that have its label.",
        describe_left_out(panel)
      ),
      html_table(tabulate_panel(models)),
      html_figure(plot_panel(models), "The error of each outcome", height_for(length(models), 2))
    ),
    unlist(Map(each_outcome, names(models), models), use.names = FALSE),
    html_paragraphs(c("The report of one outcome's model has more.", report_signature()))
  )
}
