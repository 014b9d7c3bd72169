//! What an ensemble learns to predict, and the loss by which its members are judged and weighed.

use serde::{Deserialize, Serialize};

use super::log_loss::LogLoss;
use super::squared_loss::{self, SquaredLoss};
use super::training_set::TrainingSet;
use crate::learn::data::{Labels, Values};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::gather;
use crate::runtime::{Result, Task};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    Labels(Labels),
    Values(Values),
}

pub enum Loss {
    Log(LogLoss),
    Squared(SquaredLoss),
}

/// A member's scores for rows that it has not seen, and their loss.
#[derive(Debug, Clone)]
pub struct HeldOut {
    pub scores: Matrix<'static>,
    /// The factor of the scores at which that loss is reached.
    pub sharpness: f64,
    pub loss: f64,
}

/// A member's weight in the vote, and the factor of its scores there.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Share {
    pub weight: f64,
    pub factor: f64,
}

pub struct Blend {
    /// For each member. The weights sum to 1, and most are 0.
    pub shares: Vec<Share>,
    /// The chance that the vote did well on the held-out rows by luck alone.
    pub luck: f64,
}

/// Penalties are tried in steps of a factor, or else of its inverse, within limits, while the loss falls by more than a share.
pub struct Penalties {
    pub step: f64,
    pub limits: [f64; 2],
    pub least_gain: f64,
}

impl Loss {
    /// On the `judged` positions of a training set.
    pub fn new(set: &TrainingSet, judged: &[usize]) -> Self {
        match &set.values {
            None => Self::Log(LogLoss::new(&set.strata, judged)),
            Some(values) => {
                Self::Squared(SquaredLoss { truth: gather(values, judged), weights: set.strata.groups.weights(judged) })
            }
        }
    }

    /// Whether no row can be judged.
    pub fn is_blind(&self) -> bool {
        match self {
            Self::Log(loss) => loss.is_blind(),
            Self::Squared(loss) => loss.truth.is_empty(),
        }
    }

    pub fn penalties(&self) -> Penalties {
        match self {
            Self::Log(_) => Penalties { step: 5.0, limits: [1e-4, 200.0], least_gain: 0.003 },
            Self::Squared(_) => Penalties { step: 0.1, limits: [5e-10, 20.0], least_gain: 0.002 },
        }
    }

    /// How many ridges are fitted again on all rows, if they were chosen on a sample.
    pub fn most_refits(&self) -> usize {
        match self {
            Self::Log(_) => 4,
            Self::Squared(_) => 6,
        }
    }

    /// `sharpness` is a guess of the best.
    pub fn judge(&self, scores: Matrix<'static>, sharpness: f64) -> HeldOut {
        match self {
            Self::Log(loss) => loss.temper(scores, sharpness),
            Self::Squared(loss) => loss.judge(scores),
        }
    }

    pub fn blend(&self, members: &[&HeldOut], task: &Task) -> Result<Blend> {
        match self {
            Self::Log(loss) => loss.blend(members, task),
            Self::Squared(_) => Ok(Blend { shares: squared_loss::blend(members), luck: 0.0 }),
        }
    }
}
