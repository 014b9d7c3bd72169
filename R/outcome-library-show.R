# A library in sentences, in a figure and in a report.

describe_library <- function(library) {
  references <- library$references
  parents <- length(unique(stats::na.omit(references$parent)))
  size <- paste0(
    "A library of ", count_of(nrow(references), "reference"), " in ",
    count_of(nlevels(references$class), "class", "classes"),
    if (parents) paste(" of", count_of(parents, "parent")), ", on ",
    representation(library$fitted$representation)$describe(library$fitted), "."
  )
  c(
    size,
    describe_held_out(library),
    describe_cut(library),
    describe_confused(library$validation$confused),
    describe_doubtful(references, TRUE),
    describe_excluded(library$excluded),
    describe_origin(library, "Built")
  )
}

describe_held_out <- function(library) {
  validation <- library$validation
  if (validation$spectra == 0) {
    return("No class has a second group, so the accuracy is not known.")
  }

  references <- library$references
  is_from_one <- count_groups(references$class, references$group)[references$class] == 2
  paste0(
    "With each group left out, ", percent(validation$accuracy), " of ",
    count_spectra(validation$spectra), " were named rightly (95% interval ",
    percent_range(validation$interval), ").",
    if (sum(is_from_one) > validation$spectra / 4 && validation$accuracy < 1) {
      " A class of two groups then had only one, so the whole library is probably better."
    }
  )
}

describe_cut <- function(library) {
  validation <- library$validation
  effects <- c(
    if (validation$spectra > 0) paste("keeps", percent(validation$kept), "of those"),
    if (!is.na(validation$rejected)) {
      paste("turns away", percent(validation$rejected), "of the references if their class is missing")
    }
  )

  cut <- sprintf("No reliable match below a score of %.2f", library$cuts$class)
  if (!length(effects)) return(paste0(cut, ". That is a guess, for want of a second group."))
  paste0(cut, ". That ", paste(effects, collapse = ", and "), ".")
}

describe_confused <- function(pairs) {
  if (!nrow(pairs)) return(NULL)
  paste0("Hard to tell apart: ", list_some(paste(pairs$first, "and", pairs$second), 5, "; "), ".")
}

# Of those references that are `wanted`.
describe_doubtful <- function(references, wanted) {
  names <- encodeString(references$name, quote = "\"")
  odd <- which(wanted & references$is_mislabelled)
  odd <- odd[order(references$own_score[odd] - references$rival_score[odd])]
  copies <- which(wanted & !is.na(references$copy_of))

  originals <- references$copy_of[copies]
  is_unlike <- references$class[copies] != references$class[originals]
  c(
    if (length(odd)) {
      paste0(
        count_of(length(odd), "reference looks", "references look"), " mislabelled: ",
        list_some(paste0(names[odd], " (", references$class[odd], ", but like ", references$rival[odd], ")"), 3),
        "."
      )
    },
    if (length(copies)) {
      paste0(
        count_of(length(copies), "reference is a copy", "references are copies"), ": ",
        list_some(paste0(names[copies], " of ", names[originals], ifelse(is_unlike, " under another label", "")), 3),
        "."
      )
    }
  )
}

plot_library_scores <- function(library) {
  references <- library$references
  kinds <- c("Its own class, without its group", "The best other class")
  scores <- data.frame(
    score = c(references$own_score, references$rival_score),
    against = factor(rep(kinds, each = nrow(references)), kinds)
  )
  scores <- scores[!is.na(scores$score), ]
  if (!nrow(scores)) abort("A library of one group has no scores to draw.")

  ggplot2::ggplot(scores, ggplot2::aes(.data$score, fill = .data$against)) +
    ggplot2::geom_histogram(binwidth = 0.02, boundary = 0, position = "identity", alpha = 0.6) +
    ggplot2::geom_vline(xintercept = library$cuts$class, linetype = "dashed") +
    ggplot2::scale_fill_manual(NULL, values = stats::setNames(c(main_colour, accent_colour), kinds)) +
    ggplot2::scale_y_continuous("References", whole_breaks) +
    ggplot2::expand_limits(x = c(0, 1)) +
    ggplot2::labs(x = "Score of a reference", caption = "Left of the dashed line there is no reliable match.") +
    ggplot2::theme_bw() +
    ggplot2::theme(legend.position = "bottom")
}

library_report_sections <- function(library) {
  references <- library$references
  lines <- describe_library(library)
  confused <- library$validation$confused
  c(
    report_lead(lines[1:3], lines[-(1:3)]),
    if (!all(is.na(c(references$own_score, references$rival_score)))) {
      html_section(
        "What a score is worth",
        c(
          "Each reference was searched for without its group. Against the other classes it stands for a stranger.",
          "Where the two overlap, no cut tells a close relative from a known class."
        ),
        html_figure(plot_library_scores(library), "The scores of the references", 3.8)
      )
    },
    if (nrow(confused)) {
      html_section(
        "Hard to tell apart",
        "A match to one of a pair may be the other. More references of both may help.",
        listing(stats::setNames(confused, c("Class", "Other class", "Spectra")), "validation$confused.")
      )
    },
    report_doubtful(references),
    report_excluded(library$excluded),
    html_section("The classes", character(), html_table(tabulate_library_classes(references))),
    html_paragraphs(report_signature())
  )
}

report_doubtful <- function(references) {
  rows <- which(references$is_mislabelled | !is.na(references$copy_of))
  if (!length(rows)) return(NULL)

  odd <- references[rows, ]
  likeness <- sprintf("like %s (%.2f, and its own class %.2f)", odd$rival, odd$rival_score, odd$own_score)
  table <- data.frame(
    Reference = odd$name,
    Labelled = odd$class,
    Doubt = join_reasons(
      reason_if(odd$is_mislabelled, likeness),
      reason_if(!is.na(odd$copy_of), paste("a copy of", references$name[odd$copy_of]))
    )
  )
  html_section(
    "References to check",
    "They are still in the library. Check them against the bench's records, and build it without any that is wrong.",
    html_table(table)
  )
}

tabulate_library_classes <- function(references) {
  class <- references$class
  is_held <- !is.na(references$own_score)
  is_right <- is_held & !(references$rival_score > references$own_score) %in% TRUE
  count <- function(rows) tabulate(class[rows], nlevels(class))

  table <- data.frame(
    "Class" = levels(class),
    "Parent" = na_as_blank(class_parents(references)),
    "References" = count(TRUE),
    "Groups" = unname(count_groups(class, references$group)),
    "Named rightly" = ifelse(count(is_held) > 0, paste(count(is_right), "of", count(is_held)), ""),
    check.names = FALSE
  )
  Filter(function(column) any(nzchar(column)), table)
}
