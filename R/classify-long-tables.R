# The confusion matrices of several models as long tables, which scripts for MSclassifR 0.3 and 0.4 plot.

# `confusions` is named by model.
long_tables <- function(confusions) {
  stack <- function(rows_of) {
    tables <- Map(rows_of, confusions, names(confusions))
    renumber_rows(do.call(rbind, tables))
  }
  cells <- stack(counted_cells)
  is_correct <- as.character(cells$Prediction) == as.character(cells$Reference)
  list(
    Global.stats = stack(overall_rows),
    Details.stats = stack(class_rows),
    Correct.ClassificationFreq = renumber_rows(cells[is_correct, ]),
    Incorrect.ClassificationFreq = renumber_rows(cells[!is_correct, ])
  )
}

overall_rows <- function(confusion, model) {
  values <- c(confusion$overall[usual_scores], attr(confusion, "agreement"))
  data.frame(
    Value = unname(values),
    Model = model,
    Statistic.parameter = names(values)
  )
}

class_rows <- function(confusion, model) {
  measures <- t(measures_by_class(confusion))
  data.frame(
    Class = rownames(measures)[row(measures)],
    Statistic.parameter = colnames(measures)[col(measures)],
    Value = c(measures),
    Model = model
  )
}

counted_cells <- function(confusion, model) {
  cells <- as.data.frame(confusion$table, responseName = "Frequence")
  data.frame(cells[cells$Frequence > 0, ], Model = model)
}
