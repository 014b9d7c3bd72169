//! What an ensemble learns to predict, and the loss by which its members are judged and weighed.

use serde::{Deserialize, Serialize};

use super::log_loss::LogLoss;
use super::training_set::TrainingSet;
use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Task};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    Labels(Labels),
}

pub enum Loss {
    Log(LogLoss),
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

/// Penalties are tried in steps of a factor, within limits, while the loss falls by more than a share.
pub struct Penalties {
    pub step: f64,
    pub limits: [f64; 2],
    pub least_gain: f64,
}

impl Loss {
    /// On the `judged` positions of a training set.
    pub fn new(set: &TrainingSet, judged: &[usize]) -> Self {
        Self::Log(LogLoss::new(&set.strata, judged))
    }

    /// Whether no row can be judged.
    pub fn is_blind(&self) -> bool {
        match self {
            Self::Log(loss) => loss.is_blind(),
        }
    }

    pub fn penalties(&self) -> Penalties {
        match self {
            Self::Log(_) => Penalties { step: 5.0, limits: [1e-4, 200.0], least_gain: 0.003 },
        }
    }

    /// `sharpness` is a guess of the best.
    pub fn judge(&self, scores: Matrix<'static>, sharpness: f64) -> HeldOut {
        match self {
            Self::Log(loss) => loss.temper(scores, sharpness),
        }
    }

    /// A share for each member. The weights sum to 1, and most are 0.
    pub fn blend(&self, members: &[&HeldOut], task: &Task) -> Result<Vec<Share>> {
        match self {
            Self::Log(loss) => loss.blend(members, task),
        }
    }
}
