//! The rows that the members of an ensemble learn from, and samples of them.

use std::ops::Range;

use super::loss::Target;
use crate::learn::data::Values;
use crate::learn::groups::Strata;
use crate::learn::standard::Standard;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::ascending_order;
use crate::numeric::vector::gather;
use crate::runtime::Seed;
use crate::runtime::random::shuffle;

/// A sample has at least this many rows for each of its classes, on average, and room for this many groups.
const ROWS_PER_CLASS: usize = 8;
const LEAST_GROUPS: usize = 25;
/// The groups that every class gets before any gets more.
const FIRST_GROUPS: usize = 3;

#[derive(Debug, Clone)]
pub struct TrainingSet {
    /// Rows of the table, with those of a group together.
    pub rows: Vec<usize>,
    /// For each of `rows`. Only strata that have rows are counted.
    pub strata: Strata,
    /// What each stratum was called before.
    pub present: Vec<usize>,
    /// Standardised, for each of `rows`, if they are the target. Then there is one stratum.
    pub values: Option<Vec<f64>>,
}

impl TrainingSet {
    pub fn new(target: &Target) -> Self {
        match target {
            Target::Labels(labels) => Self::of_strata(labels.all_rows(), &labels.strata()),
            Target::Values(Values { of_row, groups }) => {
                let strata = Strata { groups: groups.clone(), ..Strata::new(vec![0; of_row.len()], 1) };
                let set = Self::of_strata(strata.all_rows(), &strata);
                let standard = Standard::new(of_row);
                Self { values: Some(set.rows.iter().map(|&row| standard.standardise(of_row[row])).collect()), ..set }
            }
        }
    }

    fn of_strata(mut rows: Vec<usize>, strata: &Strata) -> Self {
        rows.sort_by_key(|&row| (strata.groups.of(row), row));
        let mut strata = strata.select(&rows);

        let mut present = strata.of_row.clone();
        present.sort_unstable();
        present.dedup();
        strata.of_row.iter_mut().for_each(|own| *own = present.partition_point(|other| other < own));
        strata.count = present.len();
        Self { rows, strata, present, values: None }
    }

    /// The set of the rows at some positions.
    pub fn select(&self, positions: Vec<usize>) -> Self {
        let mut part = Self::of_strata(positions, &self.strata);
        part.values = self.values.as_ref().map(|values| gather(values, &part.rows));
        part.rows = gather(&self.rows, &part.rows);
        part
    }

    /// The positions of each group's rows.
    pub fn groups(&self) -> Vec<Range<usize>> {
        let positions = self.strata.all_rows();
        let runs = positions.chunk_by(|&a, &b| self.strata.groups.of(a) == self.strata.groups.of(b));
        runs.map(|run| run[0]..run[0] + run.len()).collect()
    }

    /// For the rows at some positions, their values, or a column for each class that is 1 in its rows.
    pub fn targets(&self, positions: &[usize]) -> Matrix<'static> {
        if let Some(values) = &self.values {
            return Matrix::new(positions.len(), 1, gather(values, positions));
        }
        let is_in = |i: usize, class| f64::from(self.strata.of_row[positions[i]] == class);
        Matrix::from_fn(positions.len(), self.strata.count, is_in)
    }

    /// At most `count` rows that are a likeness of the whole: groups keep their replicates, and classes their shares.
    /// Of very many classes some are taken whole, since a class teaches little with one or two rows.
    pub fn sample(&self, count: usize, seed: Seed) -> Self {
        if self.rows.len() <= count {
            return self.clone();
        }
        let mut classes = self.strata.units();
        shuffle(&mut seed.rng(), &mut classes);
        classes.truncate(count / ROWS_PER_CLASS);
        let longest = count / LEAST_GROUPS.max(FIRST_GROUPS * classes.len());
        for unit in classes.iter_mut().flatten() {
            unit.truncate(longest.max(ROWS_PER_CLASS / 2));
        }
        self.select(deal(classes, count, seed))
    }

    /// The positions of `count` rows that are spread over the classes.
    pub fn landmarks(&self, count: usize, seed: Seed) -> Vec<usize> {
        let singly = |members: Vec<usize>| members.into_iter().map(|position| vec![position]).collect();
        let mut chosen = deal(self.strata.members().into_iter().map(singly).collect(), count, seed);
        chosen.sort_unstable();
        chosen
    }
}

/// The first `count` rows when the units of the classes are taken in a random order: a few of each class, and then in
/// proportion.
fn deal(mut classes: Vec<Vec<Vec<usize>>>, count: usize, seed: Seed) -> Vec<usize> {
    let mut rng = seed.named("deal").rng();
    let mut turns = Vec::new();
    for units in &mut classes {
        shuffle(&mut rng, units);
        let turn =
            |i: usize| if i < FIRST_GROUPS { i as f64 - FIRST_GROUPS as f64 } else { i as f64 / units.len() as f64 };
        turns.extend((0..units.len()).map(turn));
    }
    let units = classes.concat();
    ascending_order(&turns).into_iter().flat_map(|unit| &units[unit]).copied().take(count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_pairs(of_row: Vec<usize>, count: usize) -> TrainingSet {
        let strata = Strata { groups: (0..of_row.len()).map(|row| row / 2).collect(), of_row, count };
        TrainingSet::of_strata(strata.all_rows(), &strata)
    }

    #[test]
    fn a_sample_keeps_groups_whole_and_rare_classes_in() {
        let set = in_pairs((0..2000).map(|row| usize::from(row >= 6) + usize::from(row >= 500)).collect(), 3);
        let sample = set.sample(200, Seed::new(1));
        assert!(sample.groups().iter().all(|group| group.len() == 2));
        let sizes: Vec<usize> = sample.strata.members().iter().map(Vec::len).collect();
        assert_eq!(sizes, [6, 48, 146]);
        assert_eq!(gather(&set.strata.of_row, &sample.rows), sample.strata.of_row);
    }

    #[test]
    fn of_many_classes_some_are_taken_whole() {
        let sample = in_pairs((0..3000).map(|row| row / 6).collect(), 500).sample(800, Seed::new(1));
        assert_eq!((sample.strata.count, sample.rows.len()), (100, 600));
    }
}
