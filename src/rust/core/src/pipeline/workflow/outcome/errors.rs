//! How far predicted quantities were from the truth: in all, and in parts such as batches.

use serde::{Deserialize, Serialize};

use crate::learn::groups::{Groups, Strata};
use crate::numeric::vector::{gather, mean, squares_about, standard_deviation, sum_pairs};
use crate::stats::held_out::Trial;
use crate::stats::tails::t_quantile;

/// Folds train on each other's samples, and on fewer than the finished model does (Bates, Hastie and Tibshirani 2024).
/// With up to this many groups the interval of their error must be twice as wide as that of as many new samples.
const FEW_GROUPS: f64 = 30.0;

/// Predictions whose truth is known.
#[derive(Debug, Deserialize)]
pub struct Estimates {
    pub value: Vec<f64>,
    pub truth: Vec<f64>,
    pub groups: Groups,
    pub trial: Trial,
}

/// What is undefined is NaN.
#[derive(Debug, Serialize)]
pub struct Errors {
    pub rmse: f64,
    /// The ends of its 95% interval.
    pub lower: f64,
    pub upper: f64,
    /// The error of always guessing the mean.
    pub guessing: f64,
    pub r2: f64,
    /// The mean of the values less the truth.
    pub bias: f64,
    /// Of the values on the truth.
    pub slope: f64,
    /// The standard deviation of the truth over the error.
    pub rpd: f64,
}

impl Estimates {
    pub fn errors(&self, parts: &Strata) -> Vec<Errors> {
        parts.members().into_iter().map(|rows| self.errors_of(rows)).collect()
    }

    fn errors_of(&self, rows: Vec<usize>) -> Errors {
        let (value, truth) = (gather(&self.value, &rows), gather(&self.truth, &rows));
        let count = rows.len() as f64;
        let (mean_value, mean_truth) = (mean(&value), mean(&truth));
        let squared = sum_pairs(&value, &truth, |value, truth| (value - truth).powi(2)) / count;
        let variance = squares_about(&truth, mean_truth) / count;
        let covariance = sum_pairs(&value, &truth, |value, truth| (value - mean_value) * (truth - mean_truth)) / count;

        let rmse = squared.sqrt();
        let factor = self.uncertainty(&self.groups.units(rows), squared);
        let if_varying = |figure: f64| if standard_deviation(&truth) > 0.0 { figure } else { f64::NAN };
        Errors {
            rmse,
            lower: rmse / factor,
            upper: rmse * factor,
            guessing: variance.sqrt(),
            r2: if_varying(1.0 - squared / variance),
            bias: mean_value - mean_truth,
            slope: if_varying(covariance / variance),
            rpd: if_varying(standard_deviation(&truth) / rmse),
        }
    }

    /// The factor by which the error may be off, from the variance of the groups' squared errors. A few groups can hide
    /// how much they differ, so it is taken with two more that vary as normal errors do.
    fn uncertainty(&self, units: &[Vec<usize>], squared: f64) -> f64 {
        let groups = units.len() as f64;
        if groups < 2.0 {
            return f64::NAN;
        }
        let size = units.iter().map(Vec::len).sum::<usize>() as f64 / groups;
        let excesses = units.iter().map(|rows| {
            rows.iter().map(|&row| (self.value[row] - self.truth[row]).powi(2) / squared - 1.0).sum::<f64>() / size
        });
        let scatter = if squared > 0.0 { excesses.map(|excess| excess * excess).sum() } else { 0.0 };
        let variance = (scatter + 2.0 * 2.0) / (groups + 1.0) / groups;

        let widening = if self.trial == Trial::Folds { 1.0 + (FEW_GROUPS / groups).sqrt().min(1.0) } else { 1.0 };
        (widening * t_quantile(0.95, groups - 1.0) * variance.sqrt() / 2.0).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn errors(value: Vec<f64>, truth: Vec<f64>, replicates: usize) -> Errors {
        let all = Strata::new(vec![0; value.len()], 1);
        let groups = (0..value.len()).map(|row| row / replicates).collect();
        Estimates { value, truth, groups, trial: Trial::OneModel }.errors(&all).remove(0)
    }

    #[test]
    fn known_errors() {
        let found = errors(vec![2.0, 4.0, 6.0], vec![1.0, 2.0, 3.0], 1);
        let rmse = (14.0_f64 / 3.0).sqrt();
        assert_close(
            &[found.rmse, found.r2, found.bias, found.slope, found.rpd],
            &[rmse, -6.0, 2.0, 2.0, 1.0 / rmse],
            1e-12,
        );
    }

    #[test]
    fn the_true_error_is_covered_and_replicates_add_nothing() {
        for groups in [5, 30, 200] {
            let covered = (0..1000).filter(|&seed| {
                let own = noise(seed, groups);
                let once = errors(own.clone(), vec![0.0; groups], 1);
                let thrice = errors(own.iter().flat_map(|&error| [error; 3]).collect(), vec![0.0; 3 * groups], 3);
                assert_close(&[thrice.lower, thrice.upper], &[once.lower, once.upper], 1e-9);
                (once.lower..=once.upper).contains(&1.0)
            });
            assert!((920..=980).contains(&covered.count()), "{groups} groups");
        }
    }
}
