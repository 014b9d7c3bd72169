# The sections of a classifier's report.

class_report_sections <- function(model) {
  c(
    report_verdict(model),
    report_rule(model),
    report_spectra(model),
    report_classes(model),
    report_misjudged(ruled_predictions(model$validation, model$rule), "validation$predictions."),
    report_batches(model),
    report_probabilities(model),
    report_strangers(model),
    report_markers(model),
    report_method(model)
  )
}

class_panel_sections <- function(model) {
  c(report_verdict(model), report_rule(model), report_classes(model))
}

report_spectra <- function(model) {
  classes <- nlevels(model$fitted$target)
  height <- if (classes <= few_classes) 1.8 + 0.9 * classes else height_for(classes)
  html_section(
    "The spectra",
    c(
      "The mean of each class as the classifier sees it, with the leading markers named above.",
      "In the map below, each point is a spectrum. Clusters within a class often are batches, or wrong labels."
    ),
    html_figure(plot(model, "spectra"), "The mean spectrum of each class", height),
    report_maps(model, plot(model, "map"))
  )
}

report_classes <- function(model) {
  validation <- model$validation
  held_out <- "Each spectrum was predicted by a model for which nothing had been learnt from its group."
  c(
    class_section(ruled_predictions(validation, model$rule), held_out, "Predicted when held out"),
    html_figure(plot_roc(validation$predictions$truth, validation$probabilities), "The ROC curves", 4)
  )
}

# `lead` says how the `predictions` were made, and `title` the same on an axis.
class_section <- function(predictions, lead, title) {
  by_class <- class_accuracies(predictions)
  calls <- as.character(predictions$class)
  no_call <- utils::tail(make.unique(c(by_class$class, "no call")), 1)
  metrics <- class_metrics(predictions$truth, replace(calls, is.na(calls), no_call))
  known <- function(shares) {
    ifelse(is.na(shares), "never called", percent(shares))
  }
  table <- data.frame(
    "Class" = by_class$class,
    "Spectra" = by_class$spectra,
    "Groups" = by_class$groups,
    "Recognised (sensitivity)" = percent(by_class$accuracy),
    "Its 95% interval" = sprintf(
      "%.0f to %.0f%%",
      100 * by_class$lower,
      100 * by_class$upper
    ),
    "Calls that were right" = known(by_class$precision),
    "Specificity" = percent(metrics$specificity[match(by_class$class, metrics$Class)]),
    check.names = FALSE
  )
  html_section(
    "Each class",
    c(
      lead,
      "Where a class is rarer than it was here, fewer of its calls will be right."
    ),
    html_table(table[by_class$spectra > 0, ]),
    html_figure(
      plot_confusion(predictions, title),
      "The confusion matrix",
      height_for(1.3 * nrow(table))
    )
  )
}

# `field` is where the rest of a long list is.
report_misjudged <- function(predictions, field) {
  has_groups <- has_own_groups(predictions)
  predictions <- answered_calls(predictions)
  is_wrong <- predictions$class != predictions$truth
  if (!any(is_wrong)) {
    return(html_section("Misjudged samples", "No spectrum was misjudged."))
  }
  group <- match(predictions$group, predictions$group)
  sample <- paste(group, as.integer(predictions$truth))
  summarise <- function(calls) {
    wrong <- calls[calls$class != calls$truth, ]
    data.frame(
      "Group" = as.character(calls$group[[1]]),
      "Spectrum" = bench_names(wrong, which.max(wrong$probability)),
      "Labelled" = calls$truth[[1]],
      "Called" = names(which.max(table(wrong$class))),
      "Wrong calls" = paste(nrow(wrong), "of", nrow(calls)),
      "Probability" = sprintf("%.2f", mean(wrong$probability)),
      suspicion = sum(wrong$probability) / nrow(calls),
      check.names = FALSE
    )
  }
  is_listed <- sample %in% sample[is_wrong]
  by_sample <- split(predictions[is_listed, ], sample[is_listed])
  table <- do.call(rbind, lapply(by_sample, summarise))
  hidden <- c("suspicion", if (!has_groups) "Group")
  table <- table[order(-table$suspicion), setdiff(names(table), hidden)]
  html_section(
    "Misjudged samples",
    paste(
      count_of(nrow(table), "sample"),
      "had a wrong call. Those that were wrong most often and most surely come first.",
      "They are often mislabelled, mixed or badly measured, so check them against the bench's records.",
      "Dropping them without such a reason would flatter the accuracy."
    ),
    listing(table, field)
  )
}

report_batches <- function(model) {
  batches <- model$validation$batches
  if (all(is.na(batches$accuracy))) return(NULL)
  accuracy <- percent(batches$accuracy)
  accuracy[is.na(batches$accuracy)] <- "cannot be left out"
  table <- data.frame(
    Batch = batches$batch,
    Spectra = batches$spectra,
    Accuracy = accuracy
  )
  batch_section(table, plot_batches(model$validation))
}

report_probabilities <- function(model) {
  predictions <- model$validation$predictions
  overall <- accuracies(predictions)
  on_average <- paste(
    "The calls were given a probability of", percent(overall$probability),
    "on average, and", percent(overall$accuracy), "were right.",
    "Points below the dashed line mean that the classifier is too sure,",
    "and points above it that it is too modest."
  )

  sure <- utils::tail(accuracies(predictions, by = "probability"), 1)
  when_sure <- if (sure$spectra > 0) {
    paste(
      percent(sure$share), "of the calls had a probability of 0.9 or more, and",
      percent(sure$accuracy), "of those were right."
    )
  }
  html_section(
    "What a probability is worth",
    c(on_average, when_sure),
    html_figure(
      plot(model, "calibration"),
      "The share of right calls against their probability",
      4
    )
  )
}

report_strangers <- function(model) {
  rule <- if (is.null(model$fitted$typical)) {
    sprintf(
      "its similarity is below %.3f, which 95%% of the held-out spectra reached",
      model$fitted$threshold
    )
  } else {
    "it is less like its class than 95% of the held-out spectra were like theirs"
  }
  html_section(
    "Unknown samples",
    c(
      "The classifier names one of its classes for any spectrum at all.",
      paste0(
        "It flags one as not in the library if ", rule,
        ". So about one known spectrum in twenty is flagged."
      ),
      "A spectrum far from all training spectra is always flagged.",
      "Close relatives of a known class often pass, and this study has not tested how often."
    )
  )
}
