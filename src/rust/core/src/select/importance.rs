//! Selection by permutation importance, against a null distribution that mirrors the negative importances
//! (Janitza, Celik and Boulesteix 2018).

use serde::{Deserialize, Serialize};

use super::count_to_select;
use crate::learn::balance::{Sampling, kept_rows};
use crate::learn::data::{Dataset, Response, Subset};
use crate::learn::folds::{Resampling, quartile_strata};
use crate::learn::forest::Growth;
use crate::learn::forest::importance::{Over, permutation_importance};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::{descending_order, quantile, sorted};
use crate::numeric::vector::range;
use crate::runtime::random::uniform;
use crate::runtime::{Result, Seed, Task};

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct ByImportance {
    pub growth: Growth,
    /// Columns of noise that are added to fill out the null distribution.
    pub false_features: usize,
    /// If given, the importance is the mean over forests that each leave one fold out.
    pub folds: Option<usize>,
    pub parallel_folds: bool,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Selection {
    /// From the most important down.
    pub selected: Vec<usize>,
    pub importance: Vec<f64>,
    /// A column for each forest.
    pub by_fold: Matrix<'static>,
    /// The estimated share of useless columns.
    pub pi0: f64,
}

/// The rows that a forest selector learns from: all, unless they are to be sampled down.
pub fn rows_to_use(x: Subset, response: Response, sampling: Sampling, seed: Seed) -> Vec<usize> {
    match (response, sampling) {
        (Response::Classes(labels), Sampling::Down) => kept_rows(labels.members(x.rows), &mut seed.named("down").rng()),
        _ => x.rows.to_vec(),
    }
}

impl ByImportance {
    pub fn select(&self, x: Subset, response: Response, task: &Task) -> Result<Selection> {
        let real = x.columns.len();
        let growth = Growth { mtry: Some(self.growth.mtry_for(real, response)), ..self.growth };
        let rows = rows_to_use(x, response, growth.sampling, self.seed);
        let widened = (self.false_features > 0).then(|| self.with_false_features(x, task)).transpose()?;
        let x = widened.as_ref().map_or(x, Dataset::all);
        x.data.ranks(task)?;

        let samples = self.samples(rows, response, task)?;
        let by_fold = task.map_range(samples.len(), self.parallel_folds, |fold, task| {
            let x = Subset { rows: &samples[fold], ..x };
            Ok(permutation_importance(x, response, &growth, Over::AllRows, self.seed.child(fold), task)?.mean)
        })?;
        let mean_of = |column| by_fold.iter().map(|fold| fold.at(column, 0)).sum::<f64>() / by_fold.len() as f64;
        let mut importance: Vec<f64> = (0..x.columns.len()).map(mean_of).collect();
        let of_false = importance.split_off(real);

        let pi0 = share_of_useless(&importance, &of_false);
        let mut selected = descending_order(&importance);
        selected.truncate(count_to_select(real, pi0).max(1));
        let by_fold = Matrix::from_fn(real, by_fold.len(), |column, fold| by_fold[fold].at(column, 0));
        Ok(Selection { selected, importance, by_fold, pi0 })
    }

    fn samples(&self, rows: Vec<usize>, response: Response, task: &Task) -> Result<Vec<Vec<usize>>> {
        let Some(folds) = self.folds else { return Ok(vec![rows]) };
        let strata = match response {
            Response::Classes(labels) => labels.strata(),
            Response::Values(values) => quartile_strata(values),
        };
        let splits = Resampling::once(folds).splits(&rows, &strata, self.seed.named("folds"), task)?;
        Ok(splits.into_iter().map(|split| split.train).collect())
    }

    /// The subset's columns, followed by noise that is uniform over the range of its values.
    fn with_false_features(&self, x: Subset, task: &Task) -> Result<Dataset<'static>> {
        let rows = x.data.x().rows();
        let real = x.columns.len();
        task.reserve("the false features", (1.5 * rows as f64 + 8.0) * (real as f64 + self.false_features as f64))?;
        let (low, high) = range((0..real).flat_map(|column| x.rows.iter().map(move |&row| x.column(column)[row])));
        let mut rng = self.seed.named("false features").rng();
        let value = |row: usize, column: usize| {
            if column < real { x.column(column)[row] } else { uniform(&mut rng, low, high) }
        };
        Ok(Dataset::new(Matrix::from_fn(rows, real + self.false_features, value)))
    }
}

/// The least ratio of the observed to the null distribution function over the null's upper quarter.
fn share_of_useless(real: &[f64], of_false: &[f64]) -> f64 {
    let is_negative = |value: &f64| *value < 0.0;
    let pool = sorted(real.iter().copied().chain(of_false.iter().copied().filter(is_negative)));
    let null = sorted(pool.iter().copied().filter(is_negative).flat_map(|value| [value, -value]));
    if null.is_empty() {
        return 0.0;
    }
    let ratio_at = |probability: f64| {
        let cut = quantile(&null, probability);
        pool.partition_point(|&value| value <= cut) as f64 / pool.len() as f64 / probability
    };
    let of_pool = (75..=100).map(|percent| ratio_at(f64::from(percent) / 100.0)).fold(1.0, f64::min);
    let added = (pool.len() - real.len()) as f64;
    ((of_pool * pool.len() as f64 - added) / real.len() as f64).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_beyond_the_mirrored_null_are_useful() {
        let importance = [-2.0, -1.0, 0.0, 0.0, 0.5, 1.0, 9.0, 9.0];
        assert_eq!(share_of_useless(&importance, &[]), 0.75);
        assert_eq!(share_of_useless(&importance, &[-1.0, -1.0, 5.0]), 0.75);
        assert_eq!(share_of_useless(&[0.0, 1.0], &[]), 0.0);
    }
}
