# An outcome is what a model predicts. It is a list of:
#   noun, trainer, class, kinds
#     what its model is called, the function that makes it, its class in R, and
#     its learners
#   target_argument, target_field, called_column
#     the names of the target as it is given, stored and predicted
#   read(annotation, names), check(target, is_training), is_whole(target):
#     the target as it was given, once the samples are known, and once stored
#   strata(study, folds), folds(study, folds), check_batches(study):
#     what the folds share out, how many there can be, and doubts of batches
#   contrast(x, target, layout, report), test_markers(the same):
#     what each feature tells on its own, and whether that may be chance
#   calls(verdict, target), no_verdict(target):
#     the columns into which scores turn, and the scores of no rows
#   calibrate(predictions, verdict):
#     fitted parts that are learnt from the held-out predictions
#   judge(predictions, verdict, repeats), judge_batches(predictions, study):
#     the errors of predictions whose truth is known
#   figure(predictions, repeats), relative_error(validation):
#     the accuracy or error, and the error as a share of that of guessing, each
#     with the ends of its interval
#   doubt(verdict, trust, fitted):
#     the verdict, less sure of samples outside the domain
#   tabulate(fitted, verdict, about), pool(table, groups):
#     the table of predict(), and one verdict for replicates
#   words, report_sections(model), panel_sections(model), summarise(model):
#     how the shared sentences name things, the parts of its own report and of
#     that of a panel, and its row in a panel's table

# A model that is no regression has classes.
model_outcome <- function(model) {
  is_regression <- inherits(model, "ferrospec_regression")
  if (is_regression) value_outcome() else class_outcome()
}
