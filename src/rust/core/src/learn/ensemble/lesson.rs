//! The rows that the parts of an ensemble learn from, and samples of them.

use std::ops::Range;

use crate::learn::data::Labels;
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
pub struct Lesson {
    /// Rows of the table, with those of a group together.
    pub rows: Vec<usize>,
    /// For each of `rows`. Only classes that have rows are counted.
    pub labels: Labels,
    /// What each class was called before.
    pub present: Vec<usize>,
}

impl Lesson {
    pub fn new(mut rows: Vec<usize>, labels: &Labels) -> Self {
        rows.sort_by_key(|&row| (labels.group_of(row), row));
        let mut labels = labels.select(&rows);
        let mut present = labels.of_row.clone();
        present.sort_unstable();
        present.dedup();
        labels.of_row.iter_mut().for_each(|class| *class = present.partition_point(|other| other < class));
        labels.classes = present.len();
        Self { rows, labels, present }
    }

    /// The positions of each group's rows.
    pub fn groups(&self) -> Vec<Range<usize>> {
        let positions = self.labels.all_rows();
        let runs = positions.chunk_by(|&a, &b| self.labels.group_of(a) == self.labels.group_of(b));
        runs.map(|run| run[0]..run[0] + run.len()).collect()
    }

    /// For the rows at some positions, a column for each class that is 1 in its rows.
    pub fn indicators(&self, positions: &[usize]) -> Matrix<'static> {
        let is_in = |i: usize, class| f64::from(self.labels.of_row[positions[i]] == class);
        Matrix::from_fn(positions.len(), self.labels.classes, is_in)
    }

    /// At most `count` rows that are a likeness of the whole: groups keep their replicates, and classes their shares.
    /// Of very many classes some are taken whole, since a class teaches little with one or two rows.
    pub fn sample(&self, count: usize, seed: Seed) -> Self {
        if self.rows.len() <= count {
            return self.clone();
        }
        let mut classes = self.labels.units(&self.labels.all_rows());
        shuffle(&mut seed.rng(), &mut classes);
        classes.truncate(count / ROWS_PER_CLASS);
        let longest = count / LEAST_GROUPS.max(FIRST_GROUPS * classes.len());
        for unit in classes.iter_mut().flatten() {
            unit.truncate(longest.max(ROWS_PER_CLASS / 2));
        }
        let mut sample = Self::new(deal(classes, count, seed), &self.labels);
        sample.rows = gather(&self.rows, &sample.rows);
        sample
    }

    /// The positions of `count` rows that are spread over the classes.
    pub fn landmarks(&self, count: usize, seed: Seed) -> Vec<usize> {
        let singly = |members: Vec<usize>| members.into_iter().map(|position| vec![position]).collect();
        let mut chosen =
            deal(self.labels.members(&self.labels.all_rows()).into_iter().map(singly).collect(), count, seed);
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

    fn in_pairs(of_row: Vec<usize>, classes: usize) -> Lesson {
        let labels = Labels { groups: Some((0..of_row.len()).map(|row| row / 2).collect()), of_row, classes };
        Lesson::new(labels.all_rows(), &labels)
    }

    #[test]
    fn a_sample_keeps_groups_whole_and_rare_classes_in() {
        let lesson = in_pairs((0..2000).map(|row| usize::from(row >= 6) + usize::from(row >= 500)).collect(), 3);
        let sample = lesson.sample(200, Seed::new(1));
        assert!(sample.groups().iter().all(|group| group.len() == 2));
        let sizes: Vec<usize> = sample.labels.members(&sample.labels.all_rows()).iter().map(Vec::len).collect();
        assert_eq!(sizes, [6, 48, 146]);
        assert_eq!(gather(&lesson.labels.of_row, &sample.rows), sample.labels.of_row);
    }

    #[test]
    fn of_many_classes_some_are_taken_whole() {
        let sample = in_pairs((0..3000).map(|row| row / 6).collect(), 500).sample(800, Seed::new(1));
        assert_eq!((sample.labels.classes, sample.rows.len()), (100, 600));
    }
}
