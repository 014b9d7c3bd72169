//! Stratified folds.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::groups::Strata;
use crate::numeric::order::{descending_order, quantile, sorted};
use crate::numeric::vector::{gather, position_of_max, range, sum};
use crate::runtime::random::{choose, shuffle, uniform};
use crate::runtime::{Result, Seed, Task, ensure};

/// Between folds that have as little of a group's strata, this lets the emptier win.
const TIE_BREAKER: f64 = 1e-9;

/// Rows to learn from and rows to be scored on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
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

    /// The splits of `rows`, repeat by repeat.
    pub fn splits(self, rows: &[usize], strata: &Strata, seed: Seed, task: &Task) -> Result<Vec<Split>> {
        let mut place_of_group = vec![None; strata.of_row.len()];
        let mut of_group = Vec::new();
        let mut place = |&row: &usize| {
            *place_of_group[strata.groups.of(row)].get_or_insert_with(|| {
                of_group.push(strata.of_row[row]);
                of_group.len() - 1
            })
        };
        let places: Vec<usize> = rows.iter().map(&mut place).collect();
        ensure!(of_group.len() >= 2 && self.folds >= 2, "cross-validation needs at least two samples and two folds");
        let folds = self.folds.min(of_group.len());
        task.reserve("the folds", (rows.len() + 100) as f64 * folds as f64 * self.repeats as f64)?;
        let of_row = gather(&strata.of_row, rows);
        let is_mixed = gather(&of_group, &places) != of_row;
        let mut splits = Vec::new();
        for repeat in 0..self.repeats {
            let fold_of_group = if is_mixed {
                spread_mixed(&places, &Strata::new(of_row.clone(), strata.count), folds, seed.child(repeat))
            } else {
                deal(&of_group, strata.count, folds, seed.child(repeat))
            };
            let assigned = gather(&fold_of_group, &places);
            for fold in 0..folds {
                let side = |held_out: bool| {
                    let on_side = rows.iter().zip(&assigned).filter(|&(_, &own)| (own == fold) == held_out);
                    on_side.map(|(&row, _)| row).collect()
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
        let mut deck = Strata::new(stratum.to_vec(), strata).members();
        deck.iter_mut().for_each(|members| shuffle(&mut rng, members));
        shuffle(&mut rng, &mut deck);
        deck.iter().flatten().enumerate().for_each(|(turn, &item)| assigned[item] = turn % folds);
    }
    assigned
}

/// The fold of each group, where some hold several strata. `places` numbers the group of each row. A group goes to the
/// fold that has least of its strata so far, and those that hold most of any stratum go first.
fn spread_mixed(places: &[usize], strata: &Strata, folds: usize, seed: Seed) -> Vec<usize> {
    let sizes: Vec<usize> = strata.members().iter().map(Vec::len).collect();
    let mut shares = vec![BTreeMap::<usize, f64>::new(); places.iter().max().map_or(0, |last| last + 1)];
    for (&place, &stratum) in places.iter().zip(&strata.of_row) {
        *shares[place].entry(stratum).or_default() += 1.0 / sizes[stratum] as f64;
    }
    // The order is only roughly by size, or every repeat would have the same folds.
    let mut rng = seed.rng();
    let urgency = |own: &BTreeMap<usize, f64>| {
        let (_, largest_share) = range(own.values().copied());
        largest_share * uniform(&mut rng, 1.0, 2.0)
    };
    let urgencies: Vec<f64> = shares.iter().map(urgency).collect();

    let mut loads = vec![vec![0.0; strata.count]; folds];
    let mut assigned = vec![0; shares.len()];
    for group in descending_order(&urgencies) {
        let overlap = |load: &[f64]| shares[group].iter().map(|(&stratum, share)| share * load[stratum]).sum::<f64>();
        let fold = position_of_max(loads.iter().map(|load| -overlap(load) - TIE_BREAKER * sum(load)));
        shares[group].iter().for_each(|(&stratum, share)| loads[fold][stratum] += share);
        assigned[group] = fold;
    }
    assigned
}

/// Draws at least the given share of each stratum's groups for training. The groups are numbered without gaps.
pub fn hold_out_groups(strata: &Strata, training_share: f64, seed: Seed) -> Split {
    let rows = 0..strata.of_row.len();
    let groups = rows.clone().map(|row| strata.groups.of(row) + 1).max().unwrap_or(0);
    let mut of_group = Strata::new(vec![0; groups], strata.count);
    rows.clone().for_each(|row| of_group.of_row[strata.groups.of(row)] = strata.of_row[row]);
    let mut rng = seed.rng();
    let mut trains = vec![false; groups];
    for mut members in of_group.members() {
        // A product that is whole but for rounding must not be rounded up.
        let count = (training_share * members.len() as f64 * (1.0 - 1e-12)).ceil() as usize;
        choose(&mut rng, &mut members, count).iter().for_each(|&group| trains[group] = true);
    }
    let (train, test) = rows.partition(|&row| trains[strata.groups.of(row)]);
    Split { train, test, repeat: 0, fold: 0 }
}

/// Strata for a numeric response: its quartiles.
pub fn quartile_strata(values: &[f64]) -> Strata {
    let all = sorted(values.iter().copied());
    let cuts = [0.25, 0.5, 0.75].map(|probability| quantile(&all, probability));
    Strata::new(values.iter().map(|value| cuts.partition_point(|cut| cut < value)).collect(), 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn splits(sizes: &[usize], folds: usize, seed: u64) -> (Strata, Vec<Split>) {
        let of_row: Vec<usize> = sizes.iter().enumerate().flat_map(|(class, &size)| vec![class; size]).collect();
        let rows: Vec<usize> = (0..of_row.len()).collect();
        let strata = Strata::new(of_row, sizes.len());
        let splits = Resampling::once(folds).splits(&rows, &strata, Seed::new(seed), &Task::default()).unwrap();
        (strata, splits)
    }

    #[test]
    fn every_row_is_held_out_once_and_classes_are_spread_evenly() {
        let sizes = [17, 1, 0, 6, 2];
        for seed in 0..20 {
            let (strata, splits) = splits(&sizes, 4, seed);
            let mut held_out: Vec<usize> = splits.iter().flat_map(|split| split.test.clone()).collect();
            held_out.sort_unstable();
            assert_eq!(held_out, (0..26).collect::<Vec<_>>());
            for split in &splits {
                assert!(split.train.len() + split.test.len() == 26 && !split.train.contains(&split.test[0]));
                for (members, size) in strata.select(&split.test).members().iter().zip(sizes) {
                    assert!((size / 4..=size.div_ceil(4)).contains(&members.len()));
                }
            }
        }
    }

    #[test]
    fn many_folds_leave_one_out() {
        let (_, splits) = splits(&[2, 1], 10, 1);
        let tests: Vec<_> = splits.into_iter().map(|split| split.test).collect();
        assert_eq!(tests, [[0], [1], [2]]);
    }

    #[test]
    fn groups_of_several_strata_stay_whole_and_every_fold_has_each_stratum() {
        // Each group has two rows of the first stratum. The third row is of the second in every fourth group.
        let of_row = (0..60).map(|row| usize::from(row % 12 == 2)).collect();
        let strata = Strata { of_row, count: 2, groups: (0..60).map(|row| row / 3).collect() };
        let resampling = Resampling { folds: 5, repeats: 2 };
        let splits = resampling.splits(&strata.all_rows(), &strata, Seed::new(1), &Task::default()).unwrap();
        for split in &splits {
            assert_eq!(strata.select(&split.test).members().iter().map(Vec::len).collect::<Vec<_>>(), [11, 1]);
            assert!(split.test.chunks(3).all(|group| group[0] % 3 == 0 && group[2] == group[0] + 2));
        }
        assert!(splits[..5].iter().all(|split| split.test != splits[5].test));
    }
}
