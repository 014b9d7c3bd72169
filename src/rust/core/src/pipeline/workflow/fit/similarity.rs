//! How like the training samples a new one is: the cosine to the nearest of its stratum, over all its
//! peaks.

use serde::Serialize;

use crate::learn::groups::Strata;
use crate::numeric::matrix::Matrix;
use crate::numeric::nearest::nearest;
use crate::numeric::vector::{dot, norm};
use crate::peaks::similarity::{PeakList, paired_product};
use crate::runtime::{Result, Task};

/// Keeps the closeness of a sample to its own copy finite.
const LEAST_DISSIMILARITY: f64 = 1e-9;

/// The strata of the samples that a fit keeps, and those in which new samples were placed.
pub struct Comparison<'a> {
    pub known: &'a Strata,
    pub predicted: &'a [usize],
}

#[derive(Debug, Serialize)]
pub struct Nearest {
    pub similarity: Vec<f64>,
    /// Among the known samples.
    pub nearest: Vec<Option<usize>>,
    /// Minus the logarithm of what the similarity lacks of 1, which spreads out those near it.
    pub closeness: Vec<f64>,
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
        let members = self.known.members();
        let found = task.map(0..new.len(), |sample, _| {
            let peers = members[self.predicted[sample]].iter();
            let cosines = peers.map(|&old| (old, product(old, sample) / (known[old] * new[sample])));
            // A sample without length has no cosine, and is like nothing.
            let best = nearest(1, cosines.map(|(old, cosine)| (old, (-cosine).min(1.0)))).pop();
            Ok((best.map_or(0.0, |best| (-best.distance).clamp(0.0, 1.0)), best.map(|best| best.index)))
        })?;

        let (similarity, nearest): (Vec<f64>, _) = found.into_iter().unzip();
        let closeness = similarity.iter().map(|cosine| -(1.0 + LEAST_DISSIMILARITY - cosine).ln()).collect();
        Ok(Nearest { similarity, nearest, closeness })
    }
}
