//! Cuts in held-out probabilities at which errors are no more frequent than wanted.
//!
//! A new case is as likely to take any place among n held-out ones, so it lies beyond the k-th most
//! extreme with a chance of k / (n + 1) (Vovk, Gammerman and Shafer 2005). Each group counts once.

use serde::{Deserialize, Serialize};

use crate::learn::groups::Groups;
use crate::numeric::order::{ascending_order, descending_order};

/// For sums of weights that should be whole.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, Deserialize)]
pub struct Scored {
    pub probability: Vec<f64>,
    pub groups: Groups,
}

/// For each distinct probability, from the greatest down: the share of the groups that reach it, and
/// the share of those that are marked.
#[derive(Debug, Default, Serialize)]
pub struct Shares {
    pub cut: Vec<f64>,
    pub reached: Vec<f64>,
    pub marked: Vec<f64>,
}

/// The fewest groups that can vouch for a rate of errors.
pub fn groups_needed(errors: f64) -> f64 {
    (errors.recip() - 1.0 - ROUNDING).ceil()
}

impl Scored {
    /// How many groups there are, and the part of one that each row is.
    fn weights(&self) -> (f64, Vec<f64>) {
        let rows: Vec<usize> = (0..self.probability.len()).collect();
        let weights = self.groups.weights(&rows);
        let groups = self.groups.units(rows).len() as f64;
        (groups, weights.into_iter().map(|weight| weight * groups).collect())
    }

    /// The value below which, or else above which, a new case falls with a chance of at most `errors`.
    /// `None` if there are too few groups.
    pub fn tail_cut(&self, errors: f64, is_lower: bool) -> Option<f64> {
        let (groups, weights) = self.weights();
        let allowed = errors * (groups + 1.0) - 1.0 + ROUNDING;
        let order = if is_lower { ascending_order } else { descending_order };

        let mut passed = 0.0;
        let is_within = |&row: &usize| {
            let before = passed;
            passed += weights[row];
            before <= allowed
        };
        order(&self.probability).into_iter().take_while(is_within).last().map(|row| self.probability[row])
    }

    pub fn shares(&self, is_marked: &[bool]) -> Shares {
        let (groups, weights) = self.weights();
        let order = descending_order(&self.probability);

        let mut shares = Shares::default();
        let (mut reached, mut marked) = (0.0, 0.0);
        for ties in order.chunk_by(|&a, &b| self.probability[a] == self.probability[b]) {
            for &row in ties {
                reached += weights[row];
                marked += weights[row] * f64::from(is_marked[row]);
            }
            shares.cut.push(self.probability[ties[0]]);
            shares.reached.push(reached / groups);
            shares.marked.push(marked / reached);
        }
        shares
    }

    /// The least probability from which at most the share `errors` of the calls is wrong, and
    /// they are enough to vouch for that.
    pub fn sure_cut(&self, is_right: &[bool], errors: f64) -> Option<f64> {
        let (groups, _) = self.weights();
        let Shares { cut, reached, marked } = self.shares(is_right);
        let is_sure = |&at: &usize| {
            reached[at] * groups + ROUNDING >= groups_needed(errors) && 1.0 - marked[at] <= errors + ROUNDING
        };
        (0..cut.len()).rfind(is_sure).map(|at| cut[at])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counting(groups: usize, replicates: usize) -> Scored {
        let rows = 0..groups * replicates;
        Scored {
            probability: rows.clone().map(|row| (1 + row / replicates) as f64).collect(),
            groups: rows.map(|row| row / replicates).collect(),
        }
    }

    #[test]
    fn a_cut_is_an_order_statistic_of_the_groups() {
        for replicates in [1, 3] {
            assert_eq!(counting(99, replicates).tail_cut(0.05, true), Some(5.0));
            assert_eq!(counting(98, replicates).tail_cut(0.05, true), Some(4.0));
            assert_eq!(counting(99, replicates).tail_cut(1.0 - 0.95, false), Some(95.0));
            assert_eq!(counting(19, replicates).tail_cut(0.05, true), Some(1.0));
            assert_eq!(counting(18, replicates).tail_cut(0.05, true), None);
        }
        assert_eq!([0.05, 1.0 - 0.99, 0.03].map(groups_needed), [19.0, 99.0, 33.0]);
    }

    #[test]
    fn sure_calls_end_where_errors_become_too_many() {
        let is_right: Vec<bool> = (0..40).map(|row| row >= 10).collect();
        assert_eq!(counting(40, 1).sure_cut(&is_right, 0.1), Some(8.0));
        assert_eq!(counting(40, 1).sure_cut(&is_right, 0.01), None);
    }
}
