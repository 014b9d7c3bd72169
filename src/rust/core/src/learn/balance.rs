//! Makes the classes of a training sample equally large.

use serde::Deserialize;

use super::data::{Dataset, Labels, Sample};
use super::smote::Smote;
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

impl Sampling {
    /// Runs `work` on the balanced sample, whose columns are those of `sample` in the same order.
    pub fn with_balanced<T>(
        self,
        sample: Sample,
        seed: Seed,
        task: &Task,
        work: impl FnOnce(Sample) -> Result<T>,
    ) -> Result<T> {
        let members = sample.members();
        let seed = seed.named("balance");
        match self {
            Self::No => work(sample),
            Self::Up => work(sample.with_rows(&[sample.x.rows, &extra_copies(&members, &mut seed.rng())].concat())),
            Self::Down => work(sample.with_rows(&kept_rows(members, &mut seed.rng()))),
            Self::Smote => {
                let (x, labels) = task.part(0.0, |task| with_synthetic_rows(sample, &members, seed, task))?;
                work(Sample::new(&Dataset::new(x), &labels)?)
            }
        }
    }
}

fn with_synthetic_rows(
    sample: Sample,
    members: &[Vec<usize>],
    seed: Seed,
    task: &Task,
) -> Result<(Matrix<'static>, Labels)> {
    let Sample { x, labels } = sample;
    let blends = Smote::default().blends(x.data.x(), x.columns, members, &shortfalls(members), seed, task)?;
    let values = Matrix::from_fn(x.rows.len() + blends.len(), x.columns.len(), |i, column| match x.rows.get(i) {
        Some(&row) => x.column(column)[row],
        None => blends[i - x.rows.len()].of(x.column(column)),
    });
    let origins = x.rows.iter().copied().chain(blends.iter().map(|blend| blend.from));
    Ok((values, Labels::new(origins.map(|row| labels.of_row[row]).collect(), labels.classes)))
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
                let floors: Vec<usize> = balanced.x.to_matrix().values().iter().map(|&value| value as usize).collect();
                assert_eq!(floors, balanced.classes());
                Ok(())
            };
            sampling
                .with_balanced(Sample::new(&data, &labels).unwrap(), Seed::new(1), &Task::default(), check)
                .unwrap();
        }
    }
}
