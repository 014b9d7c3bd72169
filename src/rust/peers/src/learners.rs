//! Each learner of both sides, with the same settings.

use ferrospec_core::learn::data::{Dataset, Response, Sample};
use ferrospec_core::learn::forest::{Forest, Growth};
use ferrospec_core::learn::learner::{Classifier, Learner};
use ferrospec_core::learn::multinomial::MultinomialLearner;
use ferrospec_core::learn::svm::SvmLearner;
use ferrospec_core::numeric::vector::position_of_max;
use ferrospec_core::runtime::{Seed, Task};
use smartcore::ensemble::random_forest_classifier::{RandomForestClassifier, RandomForestClassifierParameters};
use smartcore::linear::logistic_regression::{LogisticRegression, LogisticRegressionParameters};
use smartcore::svm::Kernels;
use smartcore::svm::svc::{SVC, SVCParameters};

use crate::study::{COLUMNS, Study};

const COST: f64 = 1.0;
/// smartcore's passes over the rows. After its default of two it is still far from the optimum.
const EPOCHS: usize = 6;
/// Times the sum of the squared weights. smartcore's penalty has a half before it, and spares the intercept.
const DECAY: f64 = 0.1;
const TREES: u16 = 100;

/// Fits the training rows, and returns the classes of the held-out ones.
pub type Side = fn(&Study) -> Vec<usize>;

pub struct Contest {
    pub name: &'static str,
    pub ours: Side,
    pub theirs: Side,
    /// The share of the held-out rows on which both must agree, in every study.
    pub least_agreement: f64,
}

/// Regression has one optimum. smartcore's machine stops short of its own, and forests are random.
pub const CONTESTS: [Contest; 3] = [
    Contest { name: "linear SVM", ours: our_machine, theirs: their_machine, least_agreement: 0.93 },
    Contest { name: "logistic regression", ours: our_regression, theirs: their_regression, least_agreement: 0.99 },
    Contest { name: "forest", ours: our_forest, theirs: their_forest, least_agreement: 0.88 },
];

fn classify(model: &impl Classifier, study: &Study) -> Vec<usize> {
    let data = Dataset::new(study.held_out.ours.clone());
    let probabilities = model.probabilities(data.all(), &Task::default()).expect("probabilities");
    (0..probabilities.rows()).map(|row| position_of_max(probabilities.row(row))).collect()
}

fn fit_and_classify<L: Learner>(learner: &L, setting: L::Setting, study: &Study) -> Vec<usize> {
    let data = Dataset::new(study.training.ours.clone());
    let sample = Sample::new(&data, &study.training.labels).expect("a label for each row");
    let models = learner.fit(sample, &[setting], Seed::new(study.seed), &Task::default()).expect("a fit");
    classify(&models[0], study)
}

/// It also fits five machines to calibrate its probabilities, which cannot be turned off.
fn our_machine(study: &Study) -> Vec<usize> {
    fit_and_classify(&SvmLearner { tune_length: 1 }, COST, study)
}

fn their_machine(study: &Study) -> Vec<usize> {
    let signs: Vec<i32> = study.training.labels.of_row.iter().map(|&class| 2 * class as i32 - 1).collect();
    let linear = SVCParameters::default().with_kernel(Kernels::linear());
    let parameters = linear.with_c(COST).with_epoch(EPOCHS).with_seed(Some(study.seed));
    let model = SVC::fit(&study.training.theirs, &signs, &parameters).expect("a fit");
    let predicted = model.predict(&study.held_out.theirs).expect("classes");
    predicted.into_iter().map(|sign| usize::from(sign > 0.0)).collect()
}

fn our_regression(study: &Study) -> Vec<usize> {
    fit_and_classify(&MultinomialLearner { tune_length: 1 }, DECAY, study)
}

fn their_regression(study: &Study) -> Vec<usize> {
    let parameters = LogisticRegressionParameters::default().with_alpha(2.0 * DECAY);
    let model = LogisticRegression::fit(&study.training.theirs, &study.training.labels.of_row, parameters);
    model.expect("a fit").predict(&study.held_out.theirs).expect("classes")
}

/// The dataset is new each time, so that ranking its columns is timed too.
fn our_forest(study: &Study) -> Vec<usize> {
    let data = Dataset::new(study.training.ours.clone());
    let response = Response::Classes(&study.training.labels);
    let growth = Growth { mtry: Some(COLUMNS.isqrt()), ..Growth::new(TREES.into()) };
    let forest = Forest::fit(data.all(), response, &growth, Seed::new(study.seed), &Task::default());
    classify(&forest.expect("a fit"), study)
}

/// By default its trees too are fully grown, by Gini impurity, on bootstrap samples.
fn their_forest(study: &Study) -> Vec<usize> {
    let defaults = RandomForestClassifierParameters::default();
    let parameters = defaults.with_n_trees(TREES).with_m(COLUMNS.isqrt()).with_seed(study.seed);
    let model = RandomForestClassifier::fit(&study.training.theirs, &study.training.labels.of_row, parameters);
    model.expect("a fit").predict(&study.held_out.theirs).expect("classes")
}
