//! What held-out predictions tell beyond their confusion matrix.

use serde::{Deserialize, Serialize};

use super::tails::proportion_interval;
use crate::numeric::order::descending_order;
use crate::numeric::vector::trapezoid;

/// Folds train on each other's samples, so their errors are not independent (Bates, Hastie and Tibshirani 2024). In
/// simulated studies of 6 to 60 groups, the accuracy varied about this much more than that of as many new samples.
const FOLD_INFLATION: f64 = 1.25;

/// What made the predictions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trial {
    OneModel,
    Folds,
}

/// The 95% interval of an accuracy. `groups` has the number of samples of each that were right, and the number it has.
///
/// It is the exact binomial interval for as many independent samples as would vary as much (Korn and Graubard 1998).
/// That is the number of groups if replicates always agree, and up to the number of samples if they do not. A few
/// groups can hide how much they differ, so the variance is taken with one more that is all right, and one that is all
/// wrong.
pub fn accuracy_interval(groups: &[(f64, f64)], trial: Trial) -> (f64, f64) {
    let samples: f64 = groups.iter().map(|(_, all)| all).sum();
    let accuracy = groups.iter().map(|(right, _)| right).sum::<f64>() / samples;
    let usual_size = groups.iter().map(|(_, all)| all * all).sum::<f64>() / samples;

    let extremes = [(0.0, usual_size), (usual_size, usual_size)];
    let over_all = |term: &dyn Fn(f64, f64) -> f64| {
        groups.iter().chain(&extremes).map(|&(right, all)| term(right, all)).sum::<f64>()
    };
    let centre = over_all(&|right, _| right) / over_all(&|_, all| all);
    let variance = over_all(&|right, all| (right - centre * all).powi(2));
    let if_all_agreed = centre * (1.0 - centre) * over_all(&|_, all| all * all);
    let least = samples / usual_size;
    let independent = (least * if_all_agreed / variance).max(least).min(samples);
    let worth = if trial == Trial::Folds { independent / FOLD_INFLATION } else { independent };
    proportion_interval(accuracy * worth, worth)
}

/// The receiver operating characteristic: the rates of false and of true positives as the threshold falls.
#[derive(Debug, Serialize)]
pub struct Roc {
    pub false_rate: Vec<f64>,
    pub true_rate: Vec<f64>,
    pub area: f64,
}

impl Roc {
    pub fn new(scores: &[f64], is_positive: &[bool]) -> Self {
        let mut counts = vec![[0.0; 2]];
        for tied in descending_order(scores).chunk_by(|&a, &b| scores[a] == scores[b]) {
            let mut next = counts[counts.len() - 1];
            tied.iter().for_each(|&sample| next[usize::from(is_positive[sample])] += 1.0);
            counts.push(next);
        }
        let [negatives, positives] = counts[counts.len() - 1];
        let (false_rate, true_rate): (Vec<f64>, Vec<f64>) =
            counts.iter().map(|[no, yes]| (no / negatives, yes / positives)).unzip();
        Self { area: trapezoid(&false_rate, &true_rate), false_rate, true_rate }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numeric::exponential::logistic;
    use crate::numeric::vector::mean;
    use crate::runtime::{Seed, random::normal};
    use crate::testing::{assert_close, noise};

    fn of_one_model(groups: &[(f64, f64)]) -> (f64, f64) {
        accuracy_interval(groups, Trial::OneModel)
    }

    #[test]
    fn a_tie_counts_half() {
        assert_eq!(Roc::new(&[0.9, 0.5, 0.5, 0.1], &[true, true, false, false]).area, 0.875);
    }

    #[test]
    fn replicates_that_agree_do_not_narrow_the_interval() {
        let groups: Vec<(f64, f64)> = (0..100).map(|group| (f64::from(group % 2) * 50.0, 50.0)).collect();
        let (lower, upper) = of_one_model(&groups);
        assert_close(&[lower, upper], &[0.4, 0.6], 0.005);
    }

    #[test]
    fn flawless_groups_count_once_and_single_samples_as_in_the_binomial() {
        let (lower, _) = of_one_model(&[(48.0, 48.0); 4]);
        assert_close(&[lower], &[0.025_f64.powf(0.25)], 1e-9);
        let (lower, upper) = of_one_model(&[(1.0, 1.0), (0.0, 1.0)].repeat(15));
        let (exact_lower, exact_upper) = proportion_interval(15.0, 30.0);
        assert_close(&[lower, upper], &[exact_lower, exact_upper], 1e-9);
    }

    #[test]
    fn the_truth_is_covered_for_few_groups_and_many() {
        let mut rng = Seed::new(1).rng();
        for (groups, variation) in [(4, 1.0), (4, 8.0), (10, 0.0), (10, 3.0), (100, 0.0), (100, 8.0)] {
            let chance = |deviate: f64| logistic(1.0 + variation * (0.7 + deviate));
            let truth = mean(&noise(1, 200_000).into_iter().map(chance).collect::<Vec<_>>());
            let mut covers = || {
                let group = |index: usize| {
                    let chance = chance(normal(&mut rng));
                    let size = 4 + 8 * (index % 3);
                    ((0..size).filter(|_| rng.random_bool(chance)).count() as f64, size as f64)
                };
                let (lower, upper) = of_one_model(&(0..groups).map(group).collect::<Vec<_>>());
                (lower..=upper).contains(&truth)
            };
            let coverage = (0..1000).filter(|_| covers()).count();
            assert!(coverage >= 935 && (groups < 100 || coverage <= 985), "{coverage} of {groups} groups, {variation}");
        }
    }
}
