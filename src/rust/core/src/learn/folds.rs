//! Stratified folds.

use serde::Deserialize;

use super::data::Labels;
use crate::numeric::order::{quantile, sorted};
use crate::numeric::vector::gather;
use crate::runtime::random::{choose, shuffle};
use crate::runtime::{Result, Seed, Task, ensure};

/// Rows to learn from and rows to be scored on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Split {
    pub train: Vec<usize>,
    pub test: Vec<usize>,
    pub repeat: usize,
    pub fold: usize,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Resampling {
    /// With as many folds as rows, or more, each row is left out in turn.
    pub folds: usize,
    pub repeats: usize,
}

impl Resampling {
    pub const fn once(folds: usize) -> Self {
        Self { folds, repeats: 1 }
    }

    /// The splits of `rows`, repeat by repeat. A group lies within one stratum.
    pub fn splits(self, rows: &[usize], strata: &Labels, seed: Seed, task: &Task) -> Result<Vec<Split>> {
        let (mut place_of_group, mut of_group) = (vec![None; strata.of_row.len()], Vec::new());
        let mut place = |&row: &usize| {
            *place_of_group[strata.group_of(row)].get_or_insert_with(|| {
                of_group.push(strata.of_row[row]);
                of_group.len() - 1
            })
        };
        let places: Vec<usize> = rows.iter().map(&mut place).collect();
        ensure!(of_group.len() >= 2 && self.folds >= 2, "cross-validation needs at least two samples and two folds");
        let folds = self.folds.min(of_group.len());
        task.reserve("the folds", (rows.len() + 100) as f64 * folds as f64 * self.repeats as f64)?;
        let mut splits = Vec::new();
        for repeat in 0..self.repeats {
            let assigned = gather(&deal(&of_group, strata.classes, folds, seed.child(repeat)), &places);
            for fold in 0..folds {
                let side = |held_out: bool| {
                    rows.iter()
                        .zip(&assigned)
                        .filter(|&(_, &own)| (own == fold) == held_out)
                        .map(|(&row, _)| row)
                        .collect()
                };
                splits.push(Split { train: side(false), test: side(true), repeat, fold });
            }
        }
        Ok(splits)
    }
}

/// The fold of each item. Strata are shuffled and dealt like cards, one after another, so that both a stratum's
/// shares and the folds' sizes differ by at most one.
fn deal(stratum: &[usize], strata: usize, folds: usize, seed: Seed) -> Vec<usize> {
    let mut assigned: Vec<usize> = (0..stratum.len()).collect();
    if folds < stratum.len() {
        let mut rng = seed.rng();
        let mut deck = Labels::new(stratum.to_vec(), strata).members(&assigned);
        deck.iter_mut().for_each(|members| shuffle(&mut rng, members));
        shuffle(&mut rng, &mut deck);
        deck.iter().flatten().enumerate().for_each(|(turn, &item)| assigned[item] = turn % folds);
    }
    assigned
}

/// Draws at least the given share of each stratum's groups for training. The groups are numbered without gaps.
pub fn hold_out_groups(strata: &Labels, training_share: f64, seed: Seed) -> Split {
    let rows = 0..strata.of_row.len();
    let groups = rows.clone().map(|row| strata.group_of(row) + 1).max().unwrap_or(0);
    let mut of_group = Labels::new(vec![0; groups], strata.classes);
    rows.clone().for_each(|row| of_group.of_row[strata.group_of(row)] = strata.of_row[row]);
    let (mut rng, mut trains) = (seed.rng(), vec![false; groups]);
    for mut members in of_group.members(&(0..groups).collect::<Vec<_>>()) {
        // A product that is whole but for rounding must not be rounded up.
        let count = (training_share * members.len() as f64 * (1.0 - 1e-12)).ceil() as usize;
        choose(&mut rng, &mut members, count).iter().for_each(|&group| trains[group] = true);
    }
    let (train, test) = rows.partition(|&row| trains[strata.group_of(row)]);
    Split { train, test, repeat: 0, fold: 0 }
}

/// Strata for a numeric response: its quartiles.
pub fn quartile_strata(values: &[f64]) -> Labels {
    let all = sorted(values.iter().copied());
    let cuts = [0.25, 0.5, 0.75].map(|probability| quantile(&all, probability));
    Labels::new(values.iter().map(|value| cuts.partition_point(|cut| cut < value)).collect(), 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn splits(sizes: &[usize], folds: usize, seed: u64) -> (Labels, Vec<Split>) {
        let of_row: Vec<usize> = sizes.iter().enumerate().flat_map(|(class, &size)| vec![class; size]).collect();
        let rows: Vec<usize> = (0..of_row.len()).collect();
        let labels = Labels::new(of_row, sizes.len());
        let splits = Resampling::once(folds).splits(&rows, &labels, Seed::new(seed), &Task::default()).unwrap();
        (labels, splits)
    }

    #[test]
    fn every_row_is_held_out_once_and_classes_are_spread_evenly() {
        let sizes = [17, 1, 0, 6, 2];
        for seed in 0..20 {
            let (labels, splits) = splits(&sizes, 4, seed);
            let mut held_out: Vec<usize> = splits.iter().flat_map(|split| split.test.clone()).collect();
            held_out.sort_unstable();
            assert_eq!(held_out, (0..26).collect::<Vec<_>>());
            for split in &splits {
                assert!(split.train.len() + split.test.len() == 26 && !split.train.contains(&split.test[0]));
                for (members, size) in labels.members(&split.test).iter().zip(sizes) {
                    assert!((size / 4..=size.div_ceil(4)).contains(&members.len()));
                }
            }
        }
    }

    #[test]
    fn many_folds_leave_one_out() {
        let tests: Vec<_> = splits(&[2, 1], 10, 1).1.into_iter().map(|split| split.test).collect();
        assert_eq!(tests, [[0], [1], [2]]);
    }
}
