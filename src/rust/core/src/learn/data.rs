//! Training data. Folds and feature subsets are views of one dataset, so they share its memory and its ranks.

use std::sync::OnceLock;

use rayon::prelude::*;
use serde::Deserialize;

use super::groups::{Groups, Strata, sort_into};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::ascending_order;
use crate::numeric::vector::{gather, mean};
use crate::runtime::{Result, Task, ensure};

/// Finite features, with a row for each sample.
#[derive(Debug)]
pub struct Dataset<'a> {
    x: Matrix<'a>,
    /// 0, 1, 2, ..., enough to list every row or every column.
    indices: Vec<usize>,
    ranks: OnceLock<Vec<u32>>,
}

impl<'a> Dataset<'a> {
    /// Missing and infinite values become zero.
    pub fn new(x: Matrix<'a>) -> Self {
        Self { indices: (0..x.rows().max(x.columns())).collect(), x: x.finite_or_zero(), ranks: OnceLock::new() }
    }

    #[inline(always)]
    pub fn x(&self) -> &Matrix<'a> {
        &self.x
    }

    pub fn all(&self) -> Subset<'_> {
        Subset { data: self, rows: &self.indices[..self.x.rows()], columns: &self.indices[..self.x.columns()] }
    }

    /// For each value, in column-major order, how many distinct values of its column are smaller.
    ///
    /// No lock is held while they are computed, since a thread that waits for helpers may come back here on other
    /// work. Call this before sharing the dataset among threads, or several may compute the same.
    pub fn ranks(&self, task: &Task) -> Result<&[u32]> {
        if let Some(ranks) = self.ranks.get() {
            return Ok(ranks);
        }
        let mut ranks = vec![0; self.x.values().len()];
        let columns = ranks.par_chunks_mut(self.x.rows().max(1)).enumerate();
        task.part(0.0, |task| {
            task.map_with(columns, Vec::new, |sorted, (column, ranks), _| {
                rank_densely(self.x.column(column), sorted, ranks);
                Ok(())
            })
        })?;
        Ok(self.ranks.get_or_init(|| ranks))
    }
}

fn rank_densely(values: &[f64], sorted: &mut Vec<(i64, u32)>, ranks: &mut [u32]) {
    // Integers in the order of the values compare faster. Adding zero makes -0 and 0 a tie.
    let key = |value: &f64| {
        let bits = (value + 0.0).to_bits() as i64;
        bits ^ ((bits >> 63) & i64::MAX)
    };
    sorted.clear();
    sorted.extend(values.iter().map(key).zip(0..));
    sorted.sort_unstable_by_key(|&(key, _)| key);
    let mut rank = 0;
    for pair in sorted.windows(2) {
        let (previous, _) = pair[0];
        let (key, row) = pair[1];
        rank += u32::from(previous != key);
        ranks[row as usize] = rank;
    }
}

/// Some rows and columns of a dataset. A row may be listed more than once.
#[derive(Debug, Clone, Copy)]
pub struct Subset<'a> {
    pub data: &'a Dataset<'a>,
    pub rows: &'a [usize],
    pub columns: &'a [usize],
}

impl<'a> Subset<'a> {
    /// The whole of the dataset's column that is this subset's `position`th.
    #[inline(always)]
    pub fn column(&self, position: usize) -> &'a [f64] {
        self.data.x.column(self.columns[position])
    }
}

/// The class of each row of a dataset, from 0 to `classes - 1`.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Labels {
    pub of_row: Vec<usize>,
    pub classes: usize,
    #[serde(default)]
    pub groups: Groups,
}

impl Labels {
    pub fn new(of_row: Vec<usize>, classes: usize) -> Self {
        Self { of_row, classes, groups: Groups::default() }
    }

    /// Folds are stratified by class.
    pub fn strata(&self) -> Strata {
        Strata { of_row: self.of_row.clone(), count: self.classes, groups: self.groups.clone() }
    }

    pub fn all_rows(&self) -> Vec<usize> {
        (0..self.of_row.len()).collect()
    }

    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        Self { of_row: gather(&self.of_row, rows), classes: self.classes, groups: self.groups.select(rows) }
    }

    /// The given rows, by class. A class may have none.
    pub fn members(&self, rows: &[usize]) -> Vec<Vec<usize>> {
        sort_into(&self.of_row, self.classes, rows)
    }
}

/// A finite number for each row of a dataset.
#[derive(Debug, Clone, Deserialize)]
pub struct Values {
    pub of_row: Vec<f64>,
    #[serde(default)]
    pub groups: Groups,
}

impl Values {
    /// The rows of each group.
    pub fn units(&self) -> Vec<Vec<usize>> {
        self.groups.units((0..self.of_row.len()).collect())
    }

    /// Runs of `size` groups in the order of their values, so that as many folds each get the whole range.
    pub fn strata(&self, size: usize) -> Strata {
        let units = self.units();
        let means: Vec<f64> = units.iter().map(|rows| mean(&gather(&self.of_row, rows))).collect();

        let mut of_row = vec![0; self.of_row.len()];
        for (rank, unit) in ascending_order(&means).into_iter().enumerate() {
            units[unit].iter().for_each(|&row| of_row[row] = rank / size);
        }
        Strata { of_row, count: units.len().div_ceil(size), groups: self.groups.clone() }
    }
}

/// What is to be predicted, for each row of a dataset.
#[derive(Debug, Clone, Copy)]
pub enum Response<'a> {
    Classes(&'a Labels),
    Values(&'a [f64]),
}

/// A subset with its labels.
#[derive(Debug, Clone, Copy)]
pub struct Sample<'a> {
    pub x: Subset<'a>,
    pub labels: &'a Labels,
}

impl<'a> Sample<'a> {
    pub fn new(data: &'a Dataset<'a>, labels: &'a Labels) -> Result<Self> {
        let rows = data.x.rows();
        let count = labels.of_row.len();
        ensure!(rows == count, "there are {rows} rows but {count} labels");
        Ok(Self { x: data.all(), labels })
    }

    #[must_use]
    pub fn with_rows(self, rows: &'a [usize]) -> Self {
        Self { x: Subset { rows, ..self.x }, ..self }
    }

    #[must_use]
    pub fn with_columns(self, columns: &'a [usize]) -> Self {
        Self { x: Subset { columns, ..self.x }, ..self }
    }

    /// The class of each of this sample's rows.
    pub fn classes(&self) -> Vec<usize> {
        gather(&self.labels.of_row, self.x.rows)
    }

    /// A column for each class, which is 1 in its rows and 0 in the others.
    pub fn indicators(&self) -> Matrix<'static> {
        Matrix::from_fn(self.x.rows.len(), self.labels.classes, |i, class| {
            f64::from(self.labels.of_row[self.x.rows[i]] == class)
        })
    }

    pub fn members(&self) -> Vec<Vec<usize>> {
        self.labels.members(self.x.rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_values_share_a_rank() {
        let data = Dataset::new(Matrix::new(6, 1, vec![2.0, -0.0, -3.0, f64::NAN, 2.0, -1.0]));
        assert_eq!(data.ranks(&Task::default()).unwrap(), [3, 2, 0, 2, 3, 1]);
    }
}
