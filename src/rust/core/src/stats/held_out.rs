//! What held-out predictions tell beyond their confusion matrix.

use serde::Serialize;

use super::tails::proportion_interval;
use crate::numeric::order::{descending_order, quantile, sorted};
use crate::numeric::vector::trapezoid;
use crate::runtime::{Result, Seed, Task, random::below};

const RESAMPLES: usize = 2000;

/// The 95% interval of an accuracy, by the bootstrap over groups. `groups` has the number of samples of each that were
/// right, and the number that it has.
///
/// The bootstrap sees no doubt in a flawless result. So the interval is never narrower than the exact one that would
/// hold if all samples were independent.
pub fn accuracy_interval(groups: &[(f64, f64)], seed: Seed, task: &Task) -> Result<Vec<f64>> {
    let add = |(right, all): (f64, f64), group: &(f64, f64)| (right + group.0, all + group.1);
    let accuracies = task.map(0..RESAMPLES, |index, _| {
        let mut rng = seed.child(index).rng();
        let (right, all) = groups.iter().map(|_| &groups[below(&mut rng, groups.len())]).fold((0.0, 0.0), add);
        Ok(right / all)
    })?;
    let (accuracies, (right, all)) = (sorted(accuracies), groups.iter().fold((0.0, 0.0), add));
    let (lower, upper) = (proportion_interval(right.floor(), all).0, proportion_interval(right.ceil(), all).1);
    Ok(vec![quantile(&accuracies, 0.025).min(lower), quantile(&accuracies, 0.975).max(upper)])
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
    use super::*;

    #[test]
    fn replicates_that_agree_do_not_narrow_the_interval() {
        let groups: Vec<(f64, f64)> = (0..100).map(|group| (f64::from(group % 2) * 50.0, 50.0)).collect();
        let interval = accuracy_interval(&groups, Seed::new(1), &Task::default()).unwrap();
        crate::testing::assert_close(&interval, &[0.4, 0.6], 0.015);
    }

    #[test]
    fn a_tie_counts_half() {
        assert_eq!(Roc::new(&[0.9, 0.5, 0.5, 0.1], &[true, true, false, false]).area, 0.875);
    }
}
