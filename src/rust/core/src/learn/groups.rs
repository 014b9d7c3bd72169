//! The design of a study, whatever is to be predicted: which rows are replicates, and which kinds of
//! row every fold should have its share of.

use std::collections::HashMap;

use serde::Deserialize;

use crate::numeric::vector::gather;

/// The group of each row, from 0. By default each row is a group of its own.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
pub struct Groups(Option<Vec<usize>>);

impl FromIterator<usize> for Groups {
    fn from_iter<I: IntoIterator<Item = usize>>(of_row: I) -> Self {
        Self(Some(of_row.into_iter().collect()))
    }
}

impl Groups {
    pub fn of(&self, row: usize) -> usize {
        self.0.as_ref().map_or(row, |groups| groups[row])
    }

    /// Those of the given rows, numbered anew. Copies of a row are one group.
    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        let mut numbers = HashMap::new();
        rows.iter()
            .map(|&row| {
                let next = numbers.len();
                *numbers.entry(self.of(row)).or_insert(next)
            })
            .collect()
    }

    /// The units of evidence among the given rows: those of each group.
    pub fn units(&self, mut rows: Vec<usize>) -> Vec<Vec<usize>> {
        rows.sort_by_key(|&row| self.of(row));
        rows.chunk_by(|&a, &b| self.of(a) == self.of(b)).map(<[usize]>::to_vec).collect()
    }

    /// A weight for each of the given rows, with which each group counts once. They sum to 1.
    pub fn weights(&self, rows: &[usize]) -> Vec<f64> {
        let units = self.select(rows).units((0..rows.len()).collect());
        let mut weights = vec![0.0; rows.len()];
        for unit in &units {
            unit.iter().for_each(|&position| weights[position] = 1.0 / (unit.len() * units.len()) as f64);
        }
        weights
    }
}

/// The stratum of each row, from 0 to `count - 1`, and its group.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Strata {
    pub of_row: Vec<usize>,
    pub count: usize,
    #[serde(default)]
    pub groups: Groups,
}

impl Strata {
    pub fn new(of_row: Vec<usize>, count: usize) -> Self {
        Self { of_row, count, groups: Groups::default() }
    }

    pub fn all_rows(&self) -> Vec<usize> {
        (0..self.of_row.len()).collect()
    }

    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        Self { of_row: gather(&self.of_row, rows), count: self.count, groups: self.groups.select(rows) }
    }

    /// The rows of each stratum.
    pub fn members(&self) -> Vec<Vec<usize>> {
        sort_into(&self.of_row, self.count, &self.all_rows())
    }

    /// For each stratum, the rows of each of its groups.
    pub fn units(&self) -> Vec<Vec<Vec<usize>>> {
        self.members().into_iter().map(|rows| self.groups.units(rows)).collect()
    }
}

/// The given rows by their kind, from 0 to `kinds - 1`. A kind may have none.
pub fn sort_into(kind_of_row: &[usize], kinds: usize, rows: &[usize]) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); kinds];
    rows.iter().for_each(|&row| members[kind_of_row[row]].push(row));
    members
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_in_two_strata_is_a_unit_in_each() {
        let strata = Strata { groups: [1, 0, 1, 1].into_iter().collect(), ..Strata::new(vec![0, 0, 0, 1], 3) };
        assert_eq!(strata.units(), [vec![vec![1], vec![0, 2]], vec![vec![3]], vec![]]);
    }

    #[test]
    fn copies_of_a_row_are_one_group() {
        assert_eq!(Groups::default().select(&[7, 2, 7]), [0, 1, 0].into_iter().collect());
    }
}
