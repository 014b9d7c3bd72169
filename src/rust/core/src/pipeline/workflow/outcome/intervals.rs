//! Prediction intervals from held-out errors: conformal (Lei et al. 2018), and wider where the members of a vote disagree.

use serde::{Deserialize, Serialize};

use super::errors::Estimates;
use crate::learn::learner::intact;
use crate::numeric::order::ascending_order;
use crate::numeric::vector::{mean, sum_pairs};
use crate::runtime::Result;
use crate::stats::tails::t_quantile;

const COVERAGE: f64 = 0.95;

/// A half-width is `factor * sqrt(floor + spread^2)`. Users store these, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Intervals {
    factor: f64,
    floor: f64,
}

impl Intervals {
    /// `spreads` has the standard deviation among the members for each estimate.
    pub fn learn(held_out: &Estimates, spreads: &[f64]) -> Self {
        let usual = mean(&spreads.iter().map(|spread| spread * spread).collect::<Vec<_>>());
        let unit = Self { factor: 1.0, floor: if usual.is_normal() { usual } else { 1.0 } };
        let errors = held_out.value.iter().zip(&held_out.truth).map(|(value, truth)| (value - truth).abs());
        let scores: Vec<f64> = errors.zip(spreads).map(|(error, &spread)| error / unit.half_width(spread)).collect();

        let rows: Vec<usize> = (0..scores.len()).collect();
        let weights = held_out.groups.weights(&rows);
        let groups = held_out.groups.units(rows).len() as f64;
        let level = (COVERAGE * (groups + 1.0)).ceil() / groups;
        let mut factor = weighted_quantile(&scores, &weights, level);

        // With under 19 groups even the greatest error falls short, and normal errors stand in for the rest.
        if level > 1.0 {
            let usual_score = sum_pairs(&scores, &weights, |score, weight| weight * score * score).sqrt();
            factor = factor.max(t_quantile(COVERAGE, groups) * usual_score);
        }
        Self { factor, ..unit }
    }

    fn half_width(&self, spread: f64) -> f64 {
        self.factor * (self.floor + spread * spread).sqrt()
    }

    /// The model may have been stored and damaged.
    pub fn half_widths(&self, spreads: &[f64]) -> Result<Vec<f64>> {
        intact(self.factor >= 0.0 && self.floor > 0.0, "its intervals have no width")?;
        Ok(spreads.iter().map(|&spread| self.half_width(spread)).collect())
    }
}

/// The least value that has the given share of the weight at or below it, or else the greatest.
fn weighted_quantile(values: &[f64], weights: &[f64], share: f64) -> f64 {
    let mut reached = 0.0;
    let mut found = f64::NAN;
    for index in ascending_order(values) {
        if reached < share - 1e-9 {
            found = values[index];
        }
        reached += weights[index];
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::held_out::Trial;
    use crate::testing::assert_close;

    fn half_width(errors: &[f64], replicates: usize) -> f64 {
        let value: Vec<f64> = errors.iter().flat_map(|&error| vec![error; replicates]).collect();
        let zeros = vec![0.0; value.len()];
        let groups = (0..value.len()).map(|row| row / replicates).collect();
        Intervals::learn(&Estimates { value, truth: zeros.clone(), groups, trial: Trial::Folds }, &zeros)
            .half_width(0.0)
    }

    #[test]
    fn groups_are_counted_and_not_replicates() {
        let errors: Vec<f64> = (1..=50).map(f64::from).collect();
        assert_eq!([half_width(&errors, 1), half_width(&errors, 4)], [49.0; 2]);
    }

    #[test]
    fn a_few_groups_give_students_interval() {
        assert_close(&[half_width(&[1.0, -1.0, 1.0, -1.0, 1.0], 2)], &[2.5706], 1e-4);
    }
}
