# The report of a day's predictions, which are known by their columns.

are_predictions <- function(x) {
  is.data.frame(x) && all(c("name", "in_library", "problem") %in% names(x)) &&
    any(c("class", "value") %in% names(x))
}

# Why each row needs a second look, or a blank.
prediction_remarks <- function(table) {
  is_predicted <- is.na(table$problem)
  join_reasons(
    reason_if(!is_predicted, paste("no result:", table$problem)),
    reason_if(!table$in_library, "not in the library"),
    reason_if(is_predicted & table[["decided"]] %in% FALSE, "no call"),
    reason_if(table[["in_range"]] %in% FALSE, "outside the range of training"),
    reason_if(table[["agreement"]] < 1, "its replicates disagree")
  )
}

tabulate_results <- function(table) {
  spell <- function(name, format) {
    values <- table[[name]]
    if (is.null(values)) return(NULL)
    ifelse(is.na(values), "", format(values))
  }
  digits <- function(values) plain(signif(values, 4))
  share <- function(values) sprintf("%.2f", values)
  has_origins <- all(origin_columns %in% names(table)) && is.null(table[["spectra"]])

  list2DF(Filter(length, list(
    "Sample" = if (has_origins) bench_names(table, TRUE) else table$name,
    "Outcome" = spell("outcome", as.character),
    "Class" = spell("class", as.character),
    "Probability" = spell("probability", share),
    "Score" = spell("score", share),
    "Parent" = if (!all(is.na(table[["parent"]]))) spell("parent", as.character),
    "Value" = spell("value", digits),
    "From" = spell("lower", digits),
    "To" = spell("upper", digits),
    "Remark" = prediction_remarks(table)
  )))
}

# Of the rows without a remark.
tabulate_counts <- function(results) {
  keys <- results[intersect(c("Outcome", "Class"), names(results))]
  counts <- as.data.frame(table(keys), responseName = "Count")
  counts <- counts[counts$Count > 0, ]
  counts[do.call(order, c(unname(counts[names(counts) == "Outcome"]), list(-counts$Count))), ]
}

prediction_report_sections <- function(table) {
  results <- tabulate_results(table)
  is_clear <- !nzchar(results$Remark)
  lead <- paste0(
    count_of(nrow(table), "result"), ", of which ",
    if (all(is_clear)) "none" else plain(sum(!is_clear)), " need",
    if (sum(!is_clear) < 2) "s", " a second look."
  )
  caution <- if (any(table$in_library %in% FALSE)) {
    "What is not in the library is unlike the known samples, and its result should not be reported."
  }

  c(
    report_lead(c(lead, caution), NULL),
    if (!all(is_clear)) html_section("Look again", character(), html_table(results[!is_clear, ])),
    if (any(is_clear) && !is.null(results$Class)) {
      html_section("In sum", "Of the results without a remark:", html_table(tabulate_counts(results[is_clear, ])))
    },
    html_section(
      "All results",
      if (!is.null(results$From)) "Each value has its 95% interval.",
      html_table(results)
    ),
    html_paragraphs(report_signature())
  )
}
