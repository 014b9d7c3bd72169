//! Logistic and multinomial regression with the elastic-net penalty, by coordinate descent on a quadratic
//! approximation, one class at a time (Friedman, Hastie and Tibshirani 2010).
//!
//! It minimises the mean log loss plus `lambda * (alpha * |b| + (1 - alpha) * b^2 / 2)` over standardised features.

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, intact_weights};
use super::scaling::Scaling;
use super::softmax::{log_loss, softmax};
use crate::numeric::matrix::Matrix;
use crate::numeric::product::{cross_product, multiply};
use crate::numeric::vector::{dot, range, soft_threshold, sum_pairs};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Seed, Task};

const ALPHAS: [f64; 3] = [0.1, 0.55, 1.0];
/// A sweep has settled when no coordinate promises to lower the objective by more than about this.
const TOLERANCE: f64 = 1e-7;
const MAX_ROUNDS: usize = 1000;
const MAX_SWEEPS: usize = 20;
const LEAST_CURVATURE: f64 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub struct ElasticNetLearner;

#[derive(Debug, Clone, Copy)]
pub struct Penalty {
    pub alpha: f64,
    pub lambda: f64,
}

#[derive(Debug)]
pub struct ElasticNet {
    scaling: Scaling,
    /// A row for each feature and the intercept, and a column for each class. Of two classes, the first stays at zero.
    weights: Matrix<'static>,
    converged: bool,
}

impl ElasticNet {
    /// Each feature's mean absolute coefficient.
    pub fn importance(&self) -> Vec<f64> {
        let fitted = fitted_classes(self.weights.columns()).len() as f64;
        let mean_size = |feature| self.weights.row(feature).map(f64::abs).sum::<f64>() / fitted;
        (0..self.weights.rows() - 1).map(mean_size).collect()
    }
}

fn fitted_classes(classes: usize) -> std::ops::Range<usize> {
    usize::from(classes == 2)..classes
}

fn move_halfway(values: &mut [f64], towards: &[f64]) {
    values.iter_mut().zip(towards).for_each(|(value, &target)| *value = value.midpoint(target));
}

struct Descent {
    design: Matrix<'static>,
    labels: Vec<usize>,
    weights: Matrix<'static>,
    scores: Matrix<'static>,
    /// The probabilities less the class indicators, and the summed log loss, at the scores.
    residuals: Matrix<'static>,
    loss: f64,
}

impl Descent {
    fn new(design: Matrix<'static>, labels: Vec<usize>, classes: usize) -> Self {
        let weights = Matrix::zeros(design.columns(), classes);
        let scores = Matrix::zeros(design.rows(), classes);
        let mut descent = Self { design, labels, weights, residuals: scores.clone(), scores, loss: 0.0 };
        descent.evaluate();
        descent
    }

    fn evaluate(&mut self) {
        self.residuals.values_mut().copy_from_slice(self.scores.values());
        self.loss = log_loss(self.residuals.values_mut(), &self.labels);
    }

    fn objective(&self, class: usize, Penalty { alpha, lambda }: Penalty) -> f64 {
        let slopes = &self.weights.column(class)[..self.design.columns() - 1];
        let penalty = sum_pairs(slopes, slopes, |b, _| alpha * b.abs() + (1.0 - alpha) * b * b / 2.0);
        self.loss / self.labels.len() as f64 + lambda * penalty
    }

    /// Settles the features that are in the model, and then looks whether any other wants to enter.
    fn solve(&mut self, penalty: Penalty, task: &Task) -> Result<bool> {
        let mut tries_all = true;
        for _ in 0..MAX_ROUNDS {
            let mut change = 0.0_f64;
            for class in fitted_classes(self.weights.columns()) {
                task.check()?;
                change = change.max(self.improve(class, penalty, tries_all));
            }
            if tries_all && change < TOLERANCE {
                return Ok(true);
            }
            tries_all = change < TOLERANCE;
        }
        Ok(false)
    }

    /// One Newton step for a class, shortened if it overshoots. Returns how far from settled the class was.
    fn improve(&mut self, class: usize, penalty: Penalty, tries_all: bool) -> f64 {
        let before = self.objective(class, penalty);
        let old_weights = self.weights.column(class).to_vec();
        let old_scores = self.scores.column(class).to_vec();
        let change = self.descend(class, penalty, tries_all);
        for _ in 0..30 {
            self.evaluate();
            if self.objective(class, penalty) <= before + 1e-12 {
                break;
            }
            move_halfway(self.weights.column_mut(class), &old_weights);
            move_halfway(self.scores.column_mut(class), &old_scores);
        }
        change
    }

    fn descend(&mut self, class: usize, Penalty { alpha, lambda }: Penalty, tries_all: bool) -> f64 {
        let n = self.labels.len() as f64;
        let intercept = self.design.columns() - 1;
        let start = self.residuals.column(class);
        let curvature: Vec<f64> = start.iter().map(|r| (r.abs() * (1.0 - r.abs())).max(LEAST_CURVATURE)).collect();
        let mut slope = start.to_vec();
        let mut bends = vec![0.0; intercept + 1];
        let weights = self.weights.column_mut(class);
        let mut tried: Vec<usize> =
            (0..=intercept).rev().filter(|&j| tries_all || j == intercept || weights[j] != 0.0).collect();

        let mut first_change = None;
        for _ in 0..MAX_SWEEPS {
            let mut change = 0.0_f64;
            for &j in &tried {
                let x = self.design.column(j);
                let lambda = if j == intercept { 0.0 } else { lambda };
                let gradient = dot(x, &slope) / n;
                if weights[j] == 0.0 && gradient.abs() <= alpha * lambda {
                    continue;
                }
                if bends[j] == 0.0 {
                    bends[j] = vectorised!(sum_pairs(x, &curvature, |x, w| w * x * x)) / n;
                }
                let shrunk = soft_threshold(bends[j] * weights[j] - gradient, alpha * lambda);
                let new = shrunk / (bends[j] + (1.0 - alpha) * lambda);
                let step = new - std::mem::replace(&mut weights[j], new);
                vectorised!(slope.iter_mut().zip(x).zip(&curvature).for_each(move |((s, x), w)| *s += step * w * x));
                change = change.max(bends[j] * step * step);
            }
            // The approximation is only worth solving until it is much closer than it was.
            if change < TOLERANCE.max(0.01 * *first_change.get_or_insert(change)) {
                break;
            }
            tried.retain(|&j| j == intercept || weights[j] != 0.0);
        }
        let moves = slope.iter().zip(start).zip(&curvature).map(|((new, old), w)| (new - old) / w);
        self.scores.column_mut(class).iter_mut().zip(moves).for_each(|(score, by)| *score += by);
        first_change.unwrap_or(0.0)
    }
}

impl Learner for ElasticNetLearner {
    type Setting = Penalty;
    type Model = ElasticNet;

    const PARAMETERS: &[&str] = &["alpha", "lambda"];

    fn parameters(penalty: Penalty) -> Vec<f64> {
        vec![penalty.alpha, penalty.lambda]
    }

    fn complexity(penalty: Penalty) -> f64 {
        -penalty.lambda
    }

    /// The inner three of five log-spaced lambdas, from the least that empties the model at an alpha of 0.5.
    fn grid(&self, sample: Sample, _: Seed) -> Result<Vec<Vec<Penalty>>> {
        let rows = sample.x.rows.len();
        let columns = sample.x.columns.len();
        let x = Scaling::standardise_population(sample.x)?.apply(sample.x, 0);
        let slopes = cross_product(&x, &sample.indicators());
        let (_, largest_slope) = range(slopes.values().iter().map(|value| value.abs()));
        let top = (largest_slope / rows as f64 / 0.5).max(1e-6);
        let ratio: f64 = if rows < columns { 0.01 } else { 1e-4 };
        let path = |alpha| [0.25, 0.5, 0.75].map(|power| Penalty { alpha, lambda: top * ratio.powf(power) }).to_vec();
        Ok(ALPHAS.map(path).to_vec())
    }

    fn fit(&self, sample: Sample, path: &[Penalty], _: Seed, task: &Task) -> Result<Vec<ElasticNet>> {
        let scaling = Scaling::standardise_population(sample.x)?;
        let mut descent = Descent::new(scaling.design(sample.x), sample.classes(), sample.labels.classes);
        let fit_from_last = |&penalty: &Penalty| {
            let converged = task.part(1.0 / path.len() as f64, |task| descent.solve(penalty, task))?;
            Ok(ElasticNet { scaling: scaling.clone(), weights: descent.weights.clone(), converged })
        };
        path.iter().map(fit_from_last).collect()
    }
}

impl Classifier for ElasticNet {
    fn probabilities(&self, x: Subset, _: &Task) -> Result<Matrix<'static>> {
        let mut scores = Matrix::zeros(x.rows.len(), self.weights.columns());
        multiply(&self.scaling.design(x), self.weights.values(), scores.values_mut());
        softmax(scores.values_mut(), x.rows.len());
        Ok(scores)
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        self.scaling.validate(columns).and(intact_weights(&self.weights, columns + 1, classes))
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::planted;

    #[test]
    fn solutions_meet_the_conditions_of_optimality() {
        for (classes, columns) in [(2, 10), (3, 80)] {
            let (data, labels) = planted(1, 60, columns, classes);
            let sample = Sample::new(&data, &labels).unwrap();
            let task = Task::default();
            for path in ElasticNetLearner.grid(sample, Seed::new(1)).unwrap() {
                let model = &ElasticNetLearner.fit(sample, &path, Seed::new(1), &task).unwrap()[1];
                let Penalty { alpha, lambda } = path[1];
                let p = model.probabilities(sample.x, &task).unwrap();
                let y = sample.indicators();
                let residuals = Matrix::from_fn(60, classes, |i, k| (y.at(i, k) - p.at(i, k)) / 60.0);
                let pull = cross_product(&model.scaling.design(sample.x), &residuals);
                for (j, class) in (0..columns).flat_map(|j| fitted_classes(classes).map(move |class| (j, class))) {
                    let ridge = (1.0 - alpha) * lambda * model.weights.at(j, class);
                    let excess = soft_threshold(pull.at(j, class), alpha * lambda) - ridge;
                    assert!(model.converged && excess.abs() < 5e-4, "{excess}");
                }
            }
        }
    }
}
