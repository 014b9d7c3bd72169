//! How like the training samples a new one is: the cosine to the nearest of its predicted class, over all its peaks.

use serde::Serialize;

use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{dot, norm, position_of_max};
use crate::peaks::similarity::{PeakList, paired_product};
use crate::runtime::{Result, Task};

/// The samples of the library, and new ones.
pub struct Comparison<'a> {
    pub known: &'a Labels,
    pub predicted: &'a [usize],
}

#[derive(Debug, Serialize)]
pub struct Nearest {
    pub similarity: Vec<f64>,
    /// Among the known samples.
    pub nearest: Vec<Option<usize>>,
}

impl Comparison<'_> {
    pub fn of_peaks(&self, known: &[PeakList], new: &[PeakList], tolerance: f64, task: &Task) -> Result<Nearest> {
        let lengths = [known, new].map(|lists| lists.iter().map(|list| norm(list.1)).collect());
        self.nearest(lengths, |old, sample| paired_product(known[old], new[sample], tolerance), task)
    }

    /// Both have a row for each sample.
    pub fn of_rows(&self, known: &Matrix, new: &Matrix, task: &Task) -> Result<Nearest> {
        let known = known.transposed().finite_or_zero();
        let new = new.transposed().finite_or_zero();
        let lengths = [&known, &new].map(|samples| samples.each_column().map(norm).collect());
        self.nearest(lengths, |old, sample| dot(known.column(old), new.column(sample)), task)
    }

    fn nearest(
        &self,
        [known, new]: [Vec<f64>; 2],
        product: impl Fn(usize, usize) -> f64 + Sync,
        task: &Task,
    ) -> Result<Nearest> {
        let members = self.known.members(&(0..known.len()).collect::<Vec<_>>());
        let found = task.map(0..new.len(), |sample, _| {
            let members = &members[self.predicted[sample]];
            let cosines: Vec<f64> =
                members.iter().map(|&old| product(old, sample) / (known[old] * new[sample])).collect();
            let nearest = members.get(position_of_max(cosines.iter().copied())).copied();
            Ok((cosines.into_iter().fold(0.0, f64::max).min(1.0), nearest))
        })?;
        let (similarity, nearest) = found.into_iter().unzip();
        Ok(Nearest { similarity, nearest })
    }
}
