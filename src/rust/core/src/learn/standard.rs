//! Standard scores.

use serde::{Deserialize, Serialize};

use crate::numeric::vector::{mean, standard_deviation};

/// Stored models hold this, so the names of released fields never change.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Standard {
    pub centre: f64,
    pub spread: f64,
}

impl Standard {
    /// Values that do not vary are only centred.
    pub fn new(values: &[f64]) -> Self {
        let (centre, spread) = (mean(values), standard_deviation(values));
        Self {
            centre: if centre.is_finite() { centre } else { 0.0 },
            spread: if spread.is_normal() { spread } else { 1.0 },
        }
    }

    pub fn standardise(self, value: f64) -> f64 {
        (value - self.centre) / self.spread
    }

    pub fn restore(self, score: f64) -> f64 {
        self.centre + self.spread * score
    }
}
