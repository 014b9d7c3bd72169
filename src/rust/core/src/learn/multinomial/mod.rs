//! Multinomial logistic regression with weight decay, against the first class as the baseline.

mod curvature;
mod span;

use serde::{Deserialize, Serialize};

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, Weighted, intact_weights};
use super::scaling::Scaling;
use super::softmax::{STOPPING, decay_path, log_loss, softmax, weight_decay};
use crate::numeric::matrix::Matrix;
use crate::numeric::minimise::{Preconditioner, Stopping, minimise, minimise_with};
use crate::numeric::product::{cross_multiply, multiply};
use crate::numeric::vector::mean;
use crate::runtime::{Result, Seed, Task};
use curvature::Curvature;
use span::RowSpan;

/// Most tables need no more steps than this without any guess at the curvature, which would only slow them.
const PLAIN_STEPS: usize = 60;
/// The steps after which the curvature is first estimated anew. Later spells grow, since by then it changes little.
const FIRST_SPELL: usize = 10;

#[derive(Debug, Clone, Deserialize)]
pub struct MultinomialLearner {
    pub tune_length: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Multinomial {
    scaling: Scaling,
    /// A row for each feature and the intercept, and a column for each class but the first.
    weights: Matrix<'static>,
    converged: bool,
}

fn write_scores(design: &Matrix, weights: &[f64], scores: &mut [f64]) {
    let (baseline, others) = scores.split_at_mut(design.rows());
    baseline.fill(0.0);
    multiply(design, weights, others);
}

/// The penalised loss as a function of the weights, which also writes its gradient.
fn objective(design: &Matrix, labels: &[usize], classes: usize, decay: f64) -> impl FnMut(&[f64], &mut [f64]) -> f64 {
    let mut scores = vec![0.0; design.rows() * classes];
    move |weights, gradient| {
        write_scores(design, weights, &mut scores);
        let loss = log_loss(&mut scores, labels);
        cross_multiply(design, &scores[design.rows()..], gradient);
        loss + weight_decay(decay, weights, gradient)
    }
}

/// Moves the weights to the minimum, and returns whether they got there.
fn descend(weights: &mut Vec<f64>, design: &Matrix, labels: &[usize], decay: f64, task: &Task) -> Result<bool> {
    let classes = weights.len() / design.columns() + 1;
    let mut probabilities = Matrix::zeros(design.rows(), classes);
    let mut taken = 0;
    while taken < STOPPING.steps {
        write_scores(design, weights, probabilities.values_mut());
        softmax(probabilities.values_mut(), design.rows());
        let curvature = task.part(0.0, |task| Curvature::new(design, &probabilities, decay, task))?;
        let guess = curvature.as_ref().map(|curvature| curvature as &dyn Preconditioner);
        let steps = (FIRST_SPELL + taken / 2) * if guess.is_some() { 1 } else { 2 };
        let objective = objective(design, labels, classes, decay);
        let share = steps as f64 / STOPPING.steps as f64;
        if task.part(share, |task| minimise_with(weights, objective, guess, Stopping { steps, ..STOPPING }, task))? {
            return Ok(true);
        }
        taken += steps;
    }
    Ok(false)
}

impl Learner for MultinomialLearner {
    type Setting = f64;
    type Model = Multinomial;

    const PARAMETERS: &[&str] = &["decay"];

    fn parameters(decay: f64) -> Vec<f64> {
        vec![decay]
    }

    fn grid(&self, _: Sample, _: Seed) -> Result<Vec<Vec<f64>>> {
        Ok(vec![decay_path(self.tune_length)])
    }

    fn fit(&self, sample: Sample, decays: &[f64], _: Seed, task: &Task) -> Result<Vec<Multinomial>> {
        let scaling = Scaling::standardise(sample.x)?;
        let whole = scaling.design(sample.x);
        let labels = sample.classes();
        let classes = sample.labels.classes;
        task.reserve("the weights", whole.columns() as f64 * classes as f64 * (30 + decays.len()) as f64)?;
        let span = task.part(0.0, |task| RowSpan::of(&whole, task))?;
        let design = span.as_ref().map_or(&whole, |span| &span.design);
        let mut weights = vec![0.0; design.columns() * (classes - 1)];
        let mut is_easy = true;
        let fit_from_last = |&decay: &f64| {
            let converged = task.part(1.0 / decays.len() as f64, |task| {
                let plain = Stopping { steps: PLAIN_STEPS, ..STOPPING };
                let objective = objective(design, &labels, classes, decay);
                is_easy = is_easy && task.part(0.0, |task| minimise(&mut weights, objective, plain, task))?;
                Ok(is_easy || descend(&mut weights, design, &labels, decay, task)?)
            })?;
            let weights = Matrix::new(design.columns(), classes - 1, weights.clone());
            let weights = span.as_ref().map_or_else(|| weights.clone(), |span| span.widen(&weights));
            Ok(Multinomial { scaling: scaling.clone(), weights, converged })
        };
        decays.iter().map(fit_from_last).collect()
    }
}

impl Classifier for Multinomial {
    fn probabilities(&self, x: Subset, _: &Task) -> Result<Matrix<'static>> {
        let mut scores = Matrix::zeros(x.rows.len(), self.weights.columns() + 1);
        write_scores(&self.scaling.design(x), self.weights.values(), scores.values_mut());
        softmax(scores.values_mut(), x.rows.len());
        Ok(scores)
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        self.scaling.validate(columns)?;
        intact_weights(&self.weights, columns + 1, classes.wrapping_sub(1))
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

impl Weighted for Multinomial {
    /// How far the classes' weights lie from their mean, which does not depend on which class is the baseline.
    fn importance(&self, columns: usize) -> Vec<f64> {
        let spread = |feature: usize| {
            let weights: Vec<f64> = std::iter::once(0.0).chain(self.weights.row(feature)).collect();
            let centre = mean(&weights);
            weights.iter().map(|weight| (weight - centre).abs()).sum()
        };
        (0..columns).map(spread).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels};
    use crate::testing::{assert_close, assert_gradient, noise, planted};

    #[test]
    fn the_gradient_matches_finite_differences() {
        let (data, labels) = planted(1, 20, 9, 3);
        assert_gradient(objective(data.x(), &labels.of_row, 3, 0.05), &noise(2, 18));
    }

    #[test]
    fn without_decay_a_binary_feature_gives_the_observed_shares() {
        let data = Dataset::new(Matrix::new(8, 1, vec![0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]));
        let labels = Labels::new(vec![0, 0, 0, 1, 0, 0, 1, 1], 2);
        let sample = Sample::new(&data, &labels).unwrap();
        let task = Task::default();
        let models = MultinomialLearner { tune_length: 3 }.fit(sample, &[0.1, 0.0], Seed::new(1), &task).unwrap();
        let got = models[1].probabilities(sample.with_rows(&[0, 7]).x, &task).unwrap();
        assert_close(got.column(1), &[0.25, 0.5], 1e-5);
    }

    #[test]
    fn a_wide_and_correlated_fit_reaches_the_minimum_of_the_whole_problem() {
        let (data, labels) = planted(1, 30, 80, 3);
        let running_sum = |row: usize, column: usize| data.x().row(row % 27).take(column + 1).sum();
        let data = Dataset::new(Matrix::from_fn(30, 80, running_sum));
        let sample = Sample::new(&data, &labels).unwrap();
        let learner = MultinomialLearner { tune_length: 3 };
        let model = learner.fit(sample, &[0.1, 0.001], Seed::new(1), &Task::default()).unwrap().remove(1);

        let mut gradient = vec![0.0; model.weights.values().len()];
        objective(&model.scaling.design(sample.x), &labels.of_row, 3, 0.001)(model.weights.values(), &mut gradient);
        assert!(model.converged && gradient.iter().all(|slope| slope.abs() < 1e-4), "{gradient:?}");
    }
}
