# The parts of a report that serve every outcome.

# The most rows of a table that lists spectra: about a screen.
most_listed <- 15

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

report_lead <- function(verdict, facts) {
  c("<div class=\"lead\">", html_paragraphs(verdict), "</div>", html_list(facts))
}

# `table` has a row for each batch.
batch_section <- function(table, plot) {
  html_section(
    "Other batches",
    paste(
      "Each batch was predicted by a model of the others,",
      "less any group that reaches into it."
    ),
    html_figure(plot, "The result on each batch", height_for(nrow(table), 2.5)),
    listing(table, "validation$batches.")
  )
}

# The map of the spectra, and the same by batch if the model knows those.
report_maps <- function(model, map) {
  batch <- model$map$batch
  c(
    html_figure(map, "The first two principal components"),
    if (nlevels(batch) > 1) {
      by_batch <- plot_named_components(model$map, batch, "Batch")
      c(
        html_paragraphs(paste(
          "The same by batch. Where batches lie apart, the measurement differs",
          "between them."
        )),
        html_figure(by_batch, "The same components by batch")
      )
    }
  )
}

# Whether `groups` was given.
has_own_groups <- function(predictions) {
  groups <- predictions$group
  repeats <- max(predictions$repeat_id, 1)
  !is.numeric(groups) || length(unique(groups)) * repeats < length(groups)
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
    if (!is.null(markers$correlation)) {
      table$Correlation <- round(markers$correlation, 2)
    }
  }
  chose <- if (!has_selection(model)) {
    "ranked it among the 20 most important"
  } else {
    "selected it"
  }
  legend <- paste0(
    "Importance is ", describe_importance(model)$meaning,
    ". Stability is the share of the folds that ", chose,
    ". A marker with a low stability or a high q value may be chance, ",
    "and none is shown to be a cause."
  )
  html_section(
    "Markers",
    c(describe_significance(model), legend),
    html_figure(plot_markers(model), "The importance of the markers"),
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
  c(
    report_excluded(model$excluded),
    html_section(
      "How it was made",
      c(describe_learner(model), describe_contents(model), describe_origin(model)),
      html_table(vote),
      html_table(tabulate_settings(settings_used(model))),
      html_paragraphs(report_signature())
    )
  )
}

report_excluded <- function(excluded) {
  if (!nrow(excluded)) return(NULL)

  known <- Filter(function(column) !all(is.na(column)), excluded)
  html_section("Set aside", "These spectra took no part.", listing(known, "`excluded`."))
}

report_signature <- function() {
  paste0("Written on ", Sys.Date(), " by ferrospec ", utils::packageVersion("ferrospec"), ".")
}

# Without those that had no effect, or say nothing.
settings_used <- function(model) {
  settings <- model$settings
  has_steps <- model$fitted$representation == "peaks"
  if (!has_steps) settings[c("preprocessing", "peaks")] <- NULL
  if (settings$kind == "auto") settings$sampling <- NULL
  if (!has_selection(model)) settings$fell_back <- NULL
  Filter(function(value) !identical(value, ""), settings)
}

tabulate_settings <- function(settings) {
  spell <- function(value) {
    if (isS4(value)) return("given")
    if (!is.list(value)) return(toString(number_names(value)))
    if (!length(value)) return("the defaults")
    names <- if (!is.null(names(value))) sub("(.)$", "\\1 = ", names(value))
    paste0(names, vapply(value, spell, character(1)), collapse = "; ")
  }
  data.frame(
    setting = names(settings),
    value = vapply(settings, spell, character(1))
  )
}
