//! What a learner and its models must be able to do.

use super::data::{Sample, Subset};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::position_of_max;
use crate::runtime::{Error, Result, Seed, Task};
use crate::stats::confusion::Confusion;

pub trait Learner: Sync {
    /// One point of the tuning grid.
    type Setting: Copy + Sync;
    type Model: Classifier + Send;

    /// The names of a setting's parameters.
    const PARAMETERS: &[&str];

    /// A setting's parameters, in the order of [`Self::PARAMETERS`].
    fn parameters(setting: Self::Setting) -> Vec<f64>;

    /// The settings to try on a sample, from the simplest model to the most flexible. They come in paths: the
    /// settings of a path are fitted in one go, so that each can build on the one before.
    fn grid(&self, sample: Sample, seed: Seed) -> Result<Vec<Vec<Self::Setting>>>;

    /// Breaks a tie between settings, the lower winning, before their order in the grid does.
    fn complexity(_setting: Self::Setting) -> f64 {
        0.0
    }

    /// A model for each setting of a path, or of the start of one. Some classes may have no rows.
    fn fit(&self, sample: Sample, path: &[Self::Setting], seed: Seed, task: &Task) -> Result<Vec<Self::Model>>;

    /// Computes, before any fit starts, what the fits on one dataset share.
    fn prepare(&self, _sample: Sample, _task: &Task) -> Result<()> {
        Ok(())
    }
}

pub trait Classifier {
    /// Class probabilities, with a row for each of the subset's rows.
    fn probabilities(&self, x: Subset, task: &Task) -> Result<Matrix<'static>>;

    /// Checks a model that was read from outside, so that predicting with it cannot fail or loop.
    fn validate(&self, columns: usize, classes: usize) -> Result<()>;

    /// False if the fit ran out of steps.
    fn converged(&self) -> bool {
        true
    }

    /// The most probable classes of a sample against its true ones.
    fn confusion(&self, sample: Sample, task: &Task) -> Result<Confusion> {
        Ok(confusion_of(&self.probabilities(sample.x, task)?, sample))
    }
}

/// A model whose parameters show how much it relies on each feature.
pub trait Weighted {
    /// A value of 0 or more for each of the model's `columns`. The model has passed [`Classifier::validate`].
    fn importance(&self, columns: usize) -> Vec<f64>;
}

/// The classes with the highest scores against the true ones.
pub fn confusion_of(scores: &Matrix, sample: Sample) -> Confusion {
    let predicted = (0..scores.rows()).map(|row| position_of_max(scores.row(row)));
    Confusion::new(sample.labels.classes, predicted.zip(sample.classes()))
}

/// For [`Classifier::validate`]: the model is damaged, in the way described, unless the condition holds.
pub fn intact(condition: bool, damage: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::DamagedModel(damage.to_owned())) }
}

/// For [`Classifier::validate`]: checks the shape of a matrix of weights, and that they are finite.
pub fn intact_weights(weights: &Matrix, rows: usize, columns: usize) -> Result<()> {
    let fits = weights.rows() == rows && weights.columns() == columns;
    intact(fits, "its weights do not match its features and classes")?;
    intact(weights.values().iter().all(|weight| weight.is_finite()), "some of its weights are not finite")
}
