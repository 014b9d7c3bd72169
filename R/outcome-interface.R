# An outcome is what a model predicts. It is a list of:
#   noun, trainer, class, target_field, kinds
#     what its model is called, the function that makes it, its class in R, the
#     field in which it stores its target, and its learners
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
#   doubt(verdict, trust, fitted):
#     the verdict, less sure of samples outside the domain
#   tabulate(fitted, verdict, about), pool(table, groups):
#     the table of predict(), and one verdict for replicates
#   words, report_sections
#     how the shared sentences name things, and the parts of the report

# A model that is no regression has classes.
model_outcome <- function(model) {
  is_regression <- inherits(model, "ferrospec_regression")
  if (is_regression) value_outcome() else class_outcome()
}
