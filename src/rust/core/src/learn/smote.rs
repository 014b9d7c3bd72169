//! SMOTE (Chawla et al. 2002): new rows on the lines between rows of a class and their nearest neighbours.

use rand::RngExt;
use serde::Deserialize;

use crate::numeric::distance::{Metric, nearest_neighbours};
use crate::numeric::matrix::Matrix;
use crate::runtime::random::{below, choose};
use crate::runtime::{Result, Rng, Seed, Task};

/// The point that lies `weight` of the way from one row to another.
#[derive(Debug, Clone, Copy)]
pub struct Blend {
    pub from: usize,
    pub to: usize,
    pub weight: f64,
}

impl Blend {
    #[inline]
    pub fn of(&self, column: &[f64]) -> f64 {
        column[self.from] + self.weight * (column[self.to] - column[self.from])
    }
}

/// `count` blends that start from the rows as evenly as they can. `neighbours` has a list for each of the rows;
/// a row without neighbours is copied.
pub fn draw_blends(rows: &[usize], neighbours: &[Vec<usize>], count: usize, rng: &mut Rng) -> Vec<Blend> {
    if rows.is_empty() {
        return Vec::new();
    }
    let mut starts: Vec<usize> = (0..rows.len()).flat_map(|i| std::iter::repeat_n(i, count / rows.len())).collect();
    starts.extend_from_slice(choose(rng, &mut (0..rows.len()).collect::<Vec<_>>(), count % rows.len()));
    let blend = |i: usize| {
        let to = neighbours[i].get(below(rng, neighbours[i].len())).copied().unwrap_or(rows[i]);
        Blend { from: rows[i], to, weight: rng.random() }
    };
    starts.into_iter().map(blend).collect()
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Smote {
    /// A class with too few rows uses as many neighbours as it has.
    pub neighbours: usize,
    pub metric: Metric,
    /// How many columns, at the end, are nominal.
    pub nominal: usize,
}

impl Default for Smote {
    fn default() -> Self {
        Self { neighbours: 5, metric: Metric::Euclidean, nominal: 0 }
    }
}

impl Smote {
    /// The nearest neighbours of each of `rows` among those rows, in the given columns of `x`.
    pub fn neighbours(&self, x: &Matrix, rows: &[usize], columns: &[usize], task: &Task) -> Result<Vec<Vec<usize>>> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let k = self.neighbours.min(rows.len() - 1);
        let numeric = columns.len() - self.nominal;
        let mut nearest = nearest_neighbours(&x.select(rows, columns), numeric, self.metric, k, task)?;
        nearest.iter_mut().flatten().for_each(|position| *position = rows[*position]);
        Ok(nearest)
    }

    /// `counts[k]` blends of the rows `members[k]`, class after class.
    pub fn blends(
        &self,
        x: &Matrix,
        columns: &[usize],
        members: &[Vec<usize>],
        counts: &[usize],
        seed: Seed,
        task: &Task,
    ) -> Result<Vec<Blend>> {
        let total: f64 = counts.iter().map(|&count| count as f64).sum();
        task.reserve("the synthetic rows", total * (3 * columns.len() + 8) as f64)?;
        let by_class = task.map(0..members.len(), |class, task| {
            let rows = if counts[class] > 0 { &members[class][..] } else { &[] };
            let neighbours = self.neighbours(x, rows, columns, task)?;
            Ok(draw_blends(rows, &neighbours, counts[class], &mut seed.child(class).rng()))
        })?;
        Ok(by_class.concat())
    }

    /// The new rows. Each nominal value is that of either end, by the toss of a coin.
    pub fn generate(
        &self,
        x: &Matrix,
        members: &[Vec<usize>],
        counts: &[usize],
        seed: Seed,
        task: &Task,
    ) -> Result<Matrix<'static>> {
        let blends = self.blends(x, &(0..x.columns()).collect::<Vec<_>>(), members, counts, seed, task)?;
        let mut coin = seed.named("nominal").rng();
        Ok(Matrix::from_fn(blends.len(), x.columns(), |row, column| {
            let blend = blends[row];
            if column + self.nominal < x.columns() {
                blend.of(x.column(column))
            } else {
                x.at(if coin.random() { blend.from } else { blend.to }, column)
            }
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_rows_stay_within_their_class() {
        let x = Matrix::new(4, 2, vec![0.0, 1.0, 50.0, 99.0, 3.0, 4.0, 5.0, 6.0]);
        let smote = Smote { nominal: 1, ..Smote::default() };
        let members = [vec![0, 1], vec![2], vec![]];
        let new = smote.generate(&x, &members, &[21, 2, 4], Seed::new(1), &Task::default()).unwrap();
        assert!(new.column(0)[..21].iter().all(|&value| 0.0 < value && value < 1.0));
        assert!(new.column(1)[..21].iter().all(|value| [3.0, 4.0].contains(value)));
        assert_eq!(new.column(0)[21..], [50.0, 50.0]);
    }
}
