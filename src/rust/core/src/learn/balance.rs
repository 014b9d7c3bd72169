//! Makes the classes of a training sample equally large.

use serde::Deserialize;

use super::data::{Dataset, Labels, Sample};
use super::smote::{Blend, Smote};
use crate::numeric::matrix::Matrix;
use crate::runtime::random::{below, choose};
use crate::runtime::{Result, Rng, Seed, Task};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sampling {
    #[default]
    No,
    /// Adds copies of random rows until each class is as large as the largest.
    Up,
    /// Keeps as many random rows of each class as the smallest has.
    Down,
    /// Like `Up`, with synthetic rows.
    Smote,
}

/// How many rows each class lacks beside the largest. An empty class stays empty.
pub fn shortfalls(members: &[Vec<usize>]) -> Vec<usize> {
    let largest = members.iter().map(Vec::len).max().unwrap_or(0);
    members.iter().map(|rows| if rows.is_empty() { 0 } else { largest - rows.len() }).collect()
}

/// The copies that up-sampling adds.
pub fn extra_copies(members: &[Vec<usize>], rng: &mut Rng) -> Vec<usize> {
    let mut copies = Vec::new();
    for (rows, lacking) in members.iter().zip(shortfalls(members)) {
        copies.extend((0..lacking).map(|_| rows[below(rng, rows.len())]));
    }
    copies
}

/// The rows that down-sampling keeps, in ascending order.
pub fn kept_rows(mut members: Vec<Vec<usize>>, rng: &mut Rng) -> Vec<usize> {
    members.retain(|rows| !rows.is_empty());
    let smallest = members.iter().map(Vec::len).min().unwrap_or(0);
    let mut kept: Vec<usize> = members.iter_mut().flat_map(|rows| choose(rng, rows, smallest).to_vec()).collect();
    kept.sort_unstable();
    kept
}

/// A balanced sample: rows of a dataset, and then synthetic ones.
#[derive(Debug)]
pub struct Drawn {
    rows: Vec<usize>,
    blends: Vec<Blend>,
}

impl Drawn {
    pub fn count(&self) -> usize {
        self.rows.len() + self.blends.len()
    }

    /// The value of the sample's `position`th row in a column of the dataset.
    #[inline]
    pub fn value(&self, column: &[f64], position: usize) -> f64 {
        self.rows.get(position).map_or_else(|| self.blends[position - self.rows.len()].of(column), |&row| column[row])
    }

    /// The labels of the sample's rows, from those of the dataset. A new row joins the group of its origin.
    pub fn labels(&self, labels: &Labels) -> Labels {
        let origins = self.rows.iter().copied().chain(self.blends.iter().map(|blend| blend.from));
        labels.select(&origins.collect::<Vec<_>>())
    }
}

impl Sampling {
    pub fn draw(self, sample: Sample, seed: Seed, task: &Task) -> Result<Drawn> {
        let x = sample.x;
        let members = sample.members();
        let seed = seed.named("balance");
        let mut drawn = Drawn { rows: x.rows.to_vec(), blends: Vec::new() };
        match self {
            Self::No => {}
            Self::Up => drawn.rows.extend(extra_copies(&members, &mut seed.rng())),
            Self::Down => drawn.rows = kept_rows(members, &mut seed.rng()),
            Self::Smote => {
                let counts = shortfalls(&members);
                let blend = |task: &Task| Smote::default().blends(x.data.x(), x.columns, &members, &counts, seed, task);
                drawn.blends = task.part(0.0, blend)?;
            }
        }
        Ok(drawn)
    }

    /// Runs `work` on the balanced sample, whose columns are those of `sample` in the same order.
    pub fn with_balanced<T>(
        self,
        sample: Sample,
        seed: Seed,
        task: &Task,
        work: impl FnOnce(Sample) -> Result<T>,
    ) -> Result<T> {
        let drawn = self.draw(sample, seed, task)?;
        task.reserve("the balanced rows", drawn.count() as f64 * sample.x.columns.len() as f64)?;
        if drawn.blends.is_empty() {
            return work(sample.with_rows(&drawn.rows));
        }
        let values = Matrix::from_fn(drawn.count(), sample.x.columns.len(), |i, j| drawn.value(sample.x.column(j), i));
        work(Sample::new(&Dataset::new(values), &drawn.labels(sample.labels))?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_end_equally_large_and_keep_to_their_own_rows() {
        let data = Dataset::new(Matrix::new(8, 1, vec![0.0, 0.1, 0.2, 0.3, 0.4, 2.0, 2.5, 3.0]));
        let labels = Labels::new(vec![0, 0, 0, 0, 0, 2, 2, 3], 4);
        for (sampling, size) in [(Sampling::Up, 5), (Sampling::Smote, 5), (Sampling::Down, 1)] {
            let check = |balanced: Sample| {
                assert_eq!(balanced.members().iter().map(Vec::len).collect::<Vec<_>>(), [size, 0, size, size]);
                let x = balanced.x;
                let values = x.data.x().select(x.rows, x.columns);
                let floors: Vec<usize> = values.values().iter().map(|&value| value as usize).collect();
                assert_eq!(floors, balanced.classes());
                Ok(())
            };
            let sample = Sample::new(&data, &labels).unwrap();
            sampling.with_balanced(sample, Seed::new(1), &Task::default(), check).unwrap();
        }
    }
}
