#' Write the report of a classifier
#'
#' Writes one HTML page for someone who must decide whether to use the classifier. It opens with a verdict in plain
#' words. Then come the spectra, the errors of each class, the samples that were misjudged, the batches, what the
#' probabilities and the library flag are worth, the markers, and how the model was made. It has no scripts and loads
#' nothing, so it can be filed, mailed and printed.
#'
#' @param model The result of [train_classifier()].
#' @param file The path of the page. A file of that name is replaced.
#'
#' @return `file`, invisibly.
#' @family one-call functions
#' @examples
#' simulated <- simulate_maldi_spectra(n_per_class = 5, seed = 1)
#' model <- train_classifier(simulated$spectra, simulated$labels, seed = 1)
#' page <- write_report(model, tempfile(fileext = ".html"))
#' if (interactive()) browseURL(page)
#' @export
write_report <- function(model, file) {
  check_supplied()
  model <- open_classifier(model, "model")
  path <- check_path(file)
  sections <- list(
    report_verdict,
    report_spectra,
    report_classes,
    report_misjudged,
    report_batches,
    report_probabilities,
    report_strangers,
    report_markers,
    report_method
  )
  body <- unlist(lapply(sections, function(section) section(model)))
  page <- html_page("Classifier report", body)
  write_files(path, list(text_writer(page)))
  invisible(file)
}

# The most rows of a table that lists spectra.
most_listed <- 40

# The height in inches of a figure that names `count` things down its side.
height_for <- function(count, least = 3.5) {
  min(10, max(least, 1.8 + 0.2 * count))
}

listing <- function(table, rest) {
  left_out <- nrow(table) - most_listed
  shown <- html_table(utils::head(table, most_listed))
  if (left_out <= 0) return(shown)
  c(shown, html_paragraphs(paste(left_out, "more are in", rest)))
}

report_spectra <- function(model) {
  classes <- nlevels(model$fitted$classes)
  height <- if (classes <= few_classes) 1.8 + 0.9 * classes else height_for(classes)
  html_section(
    "The spectra",
    c(
      "The mean of each class as the classifier sees it, with the leading markers named above.",
      "In the map below, each point is a spectrum. Clusters within a class often are batches, or wrong labels."
    ),
    html_figure(plot(model, "spectra"), "The mean spectrum of each class", height),
    html_figure(plot(model, "map"), "The first two principal components")
  )
}

report_classes <- function(model) {
  by_class <- class_accuracies(model)
  metrics <- model$validation$metrics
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
    "Specificity" = percent(metrics$specificity),
    check.names = FALSE
  )
  html_section(
    "Each class",
    c(
      "Each spectrum was predicted by a model for which nothing had been learnt from its group.",
      "Where a class is rarer than it was here, fewer of its calls will be right."
    ),
    html_table(table),
    html_figure(
      plot(model, "confusion"),
      "The confusion matrix",
      height_for(1.3 * nrow(table))
    ),
    html_figure(plot(model, "roc"), "The ROC curves", 4)
  )
}

report_misjudged <- function(model) {
  predictions <- model$validation$predictions
  is_wrong <- predictions$class != predictions$truth
  if (!any(is_wrong)) {
    return(html_section("Misjudged samples", "No held-out spectrum was misjudged."))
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
  has_groups <- !is.numeric(predictions$group) ||
    !identical(first_repeat(model)$group, unique(predictions$group))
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
    listing(table, "validation$predictions.")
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
  html_section(
    "Other batches",
    "Each batch was predicted by a model of the others, less any group that reaches into it.",
    html_figure(
      plot(model, "batches"),
      "The accuracy on each batch",
      height_for(nrow(batches), 2.5)
    ),
    listing(table, "validation$batches.")
  )
}

report_probabilities <- function(model) {
  predictions <- model$validation$predictions
  is_right <- predictions$class == predictions$truth
  is_sure <- predictions$probability >= 0.9
  on_average <- paste(
    "The calls were given a probability of",
    percent(mean(predictions$probability)), "on average, and",
    percent(mean(is_right)), "were right.",
    "Points below the dashed line mean that the classifier is too sure,",
    "and points above it that it is too modest."
  )
  when_sure <- if (any(is_sure)) {
    paste(
      percent(mean(is_sure)),
      "of the calls had a probability of 0.9 or more, and",
      percent(mean(is_right[is_sure])), "of those were right."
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
      "Close relatives of a known class often pass, and this study has not tested how often."
    )
  )
}

report_markers <- function(model) {
  markers <- utils::head(model$markers, leading_features)
  table <- data.frame(
    Feature = feature_labels(markers$feature),
    Importance = signif(markers$importance, 3)
  )
  if (is.numeric(markers$feature)) names(table)[[1]] <- axis_title(model)
  table$Stability <- round(markers$stability, 2)
  if (!is.null(markers$q_value)) {
    table[["q value"]] <- signif(markers$q_value, 2)
    table[["Highest in"]] <- markers$higher_in
  }
  chose <- if (identical(model$settings$select, "none")) {
    "ranked it among the 20 most important"
  } else {
    "selected it"
  }
  legend <- paste0(
    "Importance is ", learner(model$settings$kind)$measured,
    ". Stability is the share of the folds that ", chose,
    ". A marker with a low stability or a high q value may be chance, ",
    "and none is shown to be a cause."
  )
  html_section(
    "Markers",
    c(describe_significance(model$markers), legend),
    html_figure(plot(model, "markers"), "The importance of the markers"),
    html_table(table)
  )
}

report_method <- function(model) {
  recipe <- model$recipe
  vote <- data.frame(
    Weight = percent(recipe$weight),
    Learner = recipe$learner,
    View = recipe$view
  )
  version <- utils::packageVersion("ferrospec")
  signature <- paste0("Written on ", Sys.Date(), " by ferrospec ", version, ".")
  c(
    if (nrow(model$excluded)) {
      html_section(
        "Set aside",
        "These spectra took no part.",
        listing(model$excluded, "the model's `excluded`.")
      )
    },
    html_section(
      "How it was made",
      describe_learner(model),
      html_table(vote),
      html_table(tabulate_settings(model$settings)),
      html_paragraphs(signature)
    )
  )
}

tabulate_settings <- function(settings) {
  spell <- function(value) {
    if (isS4(value)) return("given")
    if (!is.list(value)) return(toString(value))
    if (!length(value)) return("the defaults")
    names <- if (!is.null(names(value))) sub("(.)$", "\\1 = ", names(value))
    paste0(names, vapply(value, spell, character(1)), collapse = "; ")
  }
  data.frame(
    setting = names(settings),
    value = vapply(settings, spell, character(1))
  )
}
