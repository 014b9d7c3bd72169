//! A neural network with one layer of logistic units, a softmax output and weight decay (Ripley 1996).
//!
//! Its descent magnifies rounding until it ends in another minimum, so it uses only products whose bits are fixed.

use serde::{Deserialize, Serialize};

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, Weighted, intact_weights};
use super::scaling::Scaling;
use super::softmax::{STOPPING, decay_path, log_loss, softmax, weight_decay};
use crate::numeric::exponential::logistic;
use crate::numeric::matrix::Matrix;
use crate::numeric::minimise::minimise;
use crate::numeric::product::{cross_multiply_narrow, multiply_narrow};
use crate::numeric::vector::{add_scaled, sum};
use crate::runtime::random::uniform;
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Seed, Task};

const STARTING_RANGE: f64 = 0.7;

#[derive(Debug, Clone, Deserialize)]
pub struct NetworkLearner {
    pub tune_length: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct NetworkSetting {
    units: usize,
    decay: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Network {
    scaling: Scaling,
    /// A row for each feature and the intercept, and a column for each unit.
    hidden: Matrix<'static>,
    /// A row for each unit and the intercept, and a column for each class.
    output: Matrix<'static>,
    converged: bool,
}

/// Room for the units' activations, and a last column of ones.
fn activation_matrix(rows: usize, units: usize) -> Matrix<'static> {
    Matrix::new(rows, units + 1, vec![1.0; rows * (units + 1)])
}

fn forward(design: &Matrix, hidden: &[f64], output: &[f64], activations: &mut Matrix, scores: &mut [f64]) {
    let units = activations.columns() - 1;
    let values = &mut activations.values_mut()[..units * design.rows()];
    multiply_narrow(design, hidden, values);
    vectorised!(for value in values {
        *value = logistic(*value);
    });
    multiply_narrow(activations, output, scores);
}

/// The penalised loss as a function of the hidden and then the output weights, with its gradient by back-propagation.
fn objective(
    design: &Matrix,
    labels: &[usize],
    classes: usize,
    setting: NetworkSetting,
) -> impl FnMut(&[f64], &mut [f64]) -> f64 {
    let rows = design.rows();
    let NetworkSetting { units, decay } = setting;
    let mut activations = activation_matrix(rows, units);
    let mut scores = Matrix::zeros(rows, classes);
    let mut blame = vec![0.0; rows * units];
    move |weights, gradient| {
        let (hidden, output) = weights.split_at(design.columns() * units);
        let (hidden_gradient, output_gradient) = gradient.split_at_mut(hidden.len());
        forward(design, hidden, output, &mut activations, scores.values_mut());
        let loss = log_loss(scores.values_mut(), labels);
        cross_multiply_narrow(&activations, scores.values(), output_gradient);

        let backwards = Matrix::from_fn(classes, units, |class, unit| output[class * (units + 1) + unit]);
        multiply_narrow(&scores, backwards.values(), &mut blame);
        vectorised!(blame.iter_mut().zip(activations.values()).for_each(|(blame, a)| *blame *= a * (1.0 - a)));
        cross_multiply_narrow(design, &blame, hidden_gradient);
        loss + weight_decay(decay, weights, gradient)
    }
}

impl Learner for NetworkLearner {
    type Setting = NetworkSetting;
    type Model = Network;

    const PARAMETERS: &[&str] = &["size", "decay"];

    fn parameters(setting: NetworkSetting) -> Vec<f64> {
        vec![setting.units as f64, setting.decay]
    }

    /// Each setting starts afresh: a strong decay silences units, and a later fit could not wake them.
    fn grid(&self, _: Sample, _: Seed) -> Result<Vec<Vec<NetworkSetting>>> {
        let decays = decay_path(self.tune_length);
        let of_size =
            |step: usize| decays.iter().map(move |&decay| vec![NetworkSetting { units: 2 * step + 1, decay }]);
        Ok((0..decays.len()).flat_map(of_size).collect())
    }

    fn fit(&self, sample: Sample, path: &[NetworkSetting], seed: Seed, task: &Task) -> Result<Vec<Network>> {
        let scaling = Scaling::standardise(sample.x)?;
        let design = scaling.design(sample.x);
        let labels = sample.classes();
        let classes = sample.labels.classes;
        let fit = |&setting: &NetworkSetting| {
            let units = setting.units;
            let mut rng = seed.rng();
            let count = design.columns() * units + (units + 1) * classes;
            task.reserve("the weights", 30.0 * count as f64)?;
            let mut weights: Vec<f64> =
                (0..count).map(|_| uniform(&mut rng, -STARTING_RANGE, STARTING_RANGE)).collect();
            let converged = minimise(&mut weights, objective(&design, &labels, classes, setting), STOPPING, task)?;
            let output = Matrix::new(units + 1, classes, weights.split_off(design.columns() * units));
            let hidden = Matrix::new(design.columns(), units, weights);
            Ok(Network { scaling: scaling.clone(), hidden, output, converged })
        };
        path.iter().map(fit).collect()
    }
}

impl Classifier for Network {
    fn probabilities(&self, x: Subset, _: &Task) -> Result<Matrix<'static>> {
        let rows = x.rows.len();
        let mut activations = activation_matrix(rows, self.hidden.columns());
        let mut scores = Matrix::zeros(rows, self.output.columns());
        let design = self.scaling.design(x);
        forward(&design, self.hidden.values(), self.output.values(), &mut activations, scores.values_mut());
        softmax(scores.values_mut(), rows);
        Ok(scores)
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        self.scaling.validate(columns)?;
        intact_weights(&self.hidden, columns + 1, self.hidden.columns())?;
        intact_weights(&self.output, self.hidden.columns() + 1, classes)
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

impl Weighted for Network {
    /// Each unit's absolute weights to the classes, shared among the features by their weights to it (Garson 1991).
    fn importance(&self, columns: usize) -> Vec<f64> {
        let mut importance = vec![0.0; columns];
        for (unit, weights) in self.hidden.each_column().enumerate() {
            let inward: Vec<f64> = weights[..columns].iter().map(|weight| weight.abs()).collect();
            let outward: f64 = self.output.row(unit).map(f64::abs).sum();
            let total = sum(&inward);
            if total > 0.0 {
                add_scaled(&mut importance, outward / total, &inward);
            }
        }
        importance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_gradient, noise, planted};

    #[test]
    fn the_gradient_matches_finite_differences() {
        let (data, labels) = planted(1, 20, 9, 3);
        let setting = NetworkSetting { units: 4, decay: 0.05 };
        assert_gradient(objective(data.x(), &labels.of_row, 3, setting), &noise(2, 51));
    }
}
