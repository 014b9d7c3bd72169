//! What a library has learnt: its metric, and the length of every reference and class in it.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::metric::Metric;
use super::references::{References, about};
use crate::learn::learner::intact;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{add_scaled, all};
use crate::runtime::{Result, Task};

/// The references that are unpacked at a time.
pub const BLOCK: usize = 256;

/// Libraries hold this, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Index {
    pub(super) metric: Metric,
    pub(super) lengths: Vec<f64>,
    /// Of the sum of each class's references, each at unit length.
    pub(super) class_lengths: Vec<f64>,
}

impl Index {
    /// Of all references, with a metric that has seen only the `rows`.
    pub fn learn(references: &References, rows: &[usize], task: &Task) -> Result<Self> {
        let metric = task.part(0.0, |task| Metric::learn(references, rows, task))?;
        Self { metric, lengths: Vec::new(), class_lengths: Vec::new() }.extended(references, task)
    }

    /// With the references that have come last since it was made. Only those, and their classes, are
    /// measured.
    pub fn extended(mut self, references: &References, task: &Task) -> Result<Self> {
        self.metric.validate(references.columns)?;
        let products = self.metric.products();
        let new: Vec<usize> = (self.lengths.len()..references.count()).collect();
        let measure = |rows: &[usize], task: &Task| {
            Ok(products.lengths(about(&self.metric.centre, &references.seen(rows, task)?).view()))
        };
        self.lengths.extend(task.part(0.6, |task| task.map(new.par_chunks(BLOCK), measure))?.concat());

        let first_new = new.first().copied().unwrap_or(usize::MAX);
        let has_changed = |&class: &usize| references.members[class].last().is_some_and(|&row| row >= first_new);
        let changed: Vec<usize> = (0..references.members.len()).filter(has_changed).collect();
        let members: Vec<Vec<usize>> = changed.iter().map(|&class| references.members[class].clone()).collect();
        let lengths = task.part(0.4, |task| self.lengths_of_sums(references, &members, task))?;

        self.class_lengths.resize(references.members.len(), 1.0);
        changed.into_iter().zip(lengths).for_each(|(class, length)| self.class_lengths[class] = length);
        Ok(self)
    }

    /// For each set of rows.
    pub(super) fn lengths_of_sums(
        &self,
        references: &References,
        sets: &[Vec<usize>],
        task: &Task,
    ) -> Result<Vec<f64>> {
        let products = self.metric.products();
        let several: Vec<&Vec<usize>> = sets.iter().filter(|rows| rows.len() > 1).collect();
        let found = task.map(several.par_chunks(BLOCK / 4), |sets, task| {
            let mut sums = Matrix::zeros(references.columns, sets.len());
            for (sum, rows) in sums.each_column_mut().zip(sets) {
                self.add_rows(references, rows, sum, task)?;
            }
            Ok(products.lengths(about(&vec![0.0; references.columns], &sums).view()))
        })?;

        let mut found = found.into_iter().flatten();
        Ok(sets.iter().map(|rows| if rows.len() > 1 { found.next().unwrap_or(1.0) } else { 1.0 }).collect())
    }

    fn add_rows(&self, references: &References, rows: &[usize], sum: &mut [f64], task: &Task) -> Result<()> {
        for rows in rows.chunks(BLOCK) {
            for (seen, &row) in references.seen(rows, task)?.each_column().zip(rows) {
                add_scaled(sum, self.lengths[row].recip(), seen);
                add_scaled(sum, -self.lengths[row].recip(), &self.metric.centre);
            }
        }
        Ok(())
    }

    pub fn validate(&self, references: &References) -> Result<()> {
        self.metric.validate(references.columns)?;
        let are_lengths = |lengths: &[f64], count: usize| lengths.len() == count && all(lengths, |length| length > 0.0);
        intact(
            are_lengths(&self.lengths, references.count())
                && are_lengths(&self.class_lengths, references.members.len()),
            "its index does not match its references",
        )
    }
}
