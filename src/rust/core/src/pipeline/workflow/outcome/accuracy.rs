//! How often calls were right: in all, in parts such as classes and batches, and by their probability.

use serde::{Deserialize, Serialize};

use crate::learn::groups::{Groups, sort_into};
use crate::numeric::vector::{gather, mean};
use crate::stats::held_out::{Trial, accuracy_interval};

/// The calibration of probabilities is judged in this many even bins.
const BINS: usize = 10;

/// Calls whose truth is known.
#[derive(Debug, Deserialize)]
pub struct Calls {
    pub is_right: Vec<bool>,
    pub probability: Vec<f64>,
    pub groups: Groups,
    /// Whether the call was made by a fit that had at most one group of the class. The finished model has twice that, or
    /// all that there is, so the upper end of an interval allows for its getting them right.
    pub is_starved: Vec<bool>,
    /// How often each spectrum was called. Neither replicates nor repeats are new evidence.
    pub repeats: f64,
    pub trial: Trial,
}

/// How calls are divided.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Parts {
    Given { of_row: Vec<usize>, count: usize },
    ByProbability,
}

/// An element for each part. The shares of an empty one are NaN.
#[derive(Debug, Default, Serialize)]
pub struct Accuracies {
    pub spectra: Vec<f64>,
    pub groups: Vec<usize>,
    /// Of all calls.
    pub share: Vec<f64>,
    pub accuracy: Vec<f64>,
    /// The ends of its 95% interval.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The mean that the calls claimed.
    pub probability: Vec<f64>,
}

impl Calls {
    pub fn accuracies(&self, parts: &Parts) -> Accuracies {
        let all: Vec<usize> = (0..self.is_right.len()).collect();
        let members = match parts {
            Parts::Given { of_row, count } => sort_into(of_row, *count, &all),
            Parts::ByProbability => {
                let bins = self.probability.iter().map(|claim| ((BINS as f64 * claim) as usize).min(BINS - 1));
                sort_into(&bins.collect::<Vec<_>>(), BINS, &all)
            }
        };

        let mut found = Accuracies::default();
        for rows in members {
            let count = rows.len() as f64;
            found.spectra.push(count / self.repeats);
            found.share.push(count / all.len() as f64);
            found.accuracy.push(self.count_right(&rows) / count);
            found.probability.push(mean(&gather(&self.probability, &rows)));

            let units = self.groups.units(rows);
            let (lower, upper) = self.interval(&units);
            found.groups.push(units.len());
            found.lower.push(lower);
            found.upper.push(upper);
        }
        found
    }

    fn count_right(&self, rows: &[usize]) -> f64 {
        rows.iter().filter(|&&row| self.is_right[row]).count() as f64
    }

    fn interval(&self, units: &[Vec<usize>]) -> (f64, f64) {
        if units.is_empty() {
            return (f64::NAN, f64::NAN);
        }
        let (lower, upper) = self.interval_if(units, |row| self.is_right[row]);
        let (_, hoped) = self.interval_if(units, |row| self.is_right[row] || self.is_starved[row]);
        (lower, upper.max(hoped))
    }

    fn interval_if(&self, units: &[Vec<usize>], is_right: impl Fn(usize) -> bool) -> (f64, f64) {
        let tallies = units.iter().map(|rows| {
            let right = rows.iter().filter(|&&row| is_right(row)).count();
            (right as f64 / self.repeats, rows.len() as f64 / self.repeats)
        });
        accuracy_interval(&tallies.collect::<Vec<_>>(), self.trial)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_certain_call_is_in_the_last_bin_and_an_empty_bin_has_no_accuracy() {
        let calls = Calls {
            is_right: vec![true, false, true, true],
            probability: vec![0.5, 0.5, 1.0, 0.9],
            groups: [0, 0, 1, 2].into_iter().collect(),
            is_starved: vec![false; 4],
            repeats: 1.0,
            trial: Trial::OneModel,
        };
        let found = calls.accuracies(&Parts::ByProbability);
        assert_eq!((found.accuracy[5], found.groups[5], found.share[5]), (0.5, 1, 0.5));
        assert_eq!((found.accuracy[9], found.groups[9], found.probability[9]), (1.0, 2, 0.95));
        assert!(found.accuracy[0].is_nan() && found.lower[0].is_nan());
    }
}
