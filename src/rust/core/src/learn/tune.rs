//! The one cross-validation loop, and the grid search that is built on it.

use serde::{Deserialize, Serialize};

use super::balance::Sampling;
use super::data::Sample;
use super::folds::{Resampling, Split};
use super::learner::{Classifier, Learner};
use crate::numeric::order::ascending_order;
use crate::numeric::vector::{mean, range, standard_deviation};
use crate::runtime::{Result, Seed, Task};
use crate::stats::confusion::{Confusion, Score};

/// Mean scores that differ by less than this are tied.
const TIE: f64 = 1e-12;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Validation {
    pub resampling: Resampling,
    /// Applies to the training rows alone.
    pub sampling: Sampling,
    /// If not, the threads work within one fold at a time, which takes less memory.
    pub parallel_folds: bool,
    pub seed: Seed,
}

impl Validation {
    /// One round of parallel folds, on the classes as they are.
    pub const fn plain(folds: usize, seed: Seed) -> Self {
        Self { resampling: Resampling::once(folds), sampling: Sampling::No, parallel_folds: true, seed }
    }

    pub fn splits(&self, sample: Sample, task: &Task) -> Result<Vec<Split>> {
        self.resampling.splits(sample.x.rows, &sample.labels.strata(), self.seed.named("folds"), task)
    }

    /// Runs `work` on the balanced training rows and the held-out rows of each split.
    pub fn run<T: Send>(
        &self,
        sample: Sample,
        splits: &[Split],
        task: &Task,
        work: impl Fn(Sample, Sample, Seed, &Task) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        task.map_range(splits.len(), self.parallel_folds, |index, task| {
            let split = &splits[index];
            let seed = self.seed.child(index);
            let held_out = sample.with_rows(&split.test);
            let train = sample.with_rows(&split.train);
            self.sampling.with_balanced(train, seed, task, |train| work(train, held_out, seed, task))
        })
    }
}

/// A score over the folds.
#[derive(Debug, Clone, Serialize)]
pub struct Summary {
    pub mean: f64,
    pub sd: f64,
    pub by_fold: Vec<f64>,
}

impl Summary {
    pub fn new<'a>(tables: impl IntoIterator<Item = &'a Confusion>, score: Score) -> Self {
        let by_fold: Vec<f64> = tables.into_iter().map(|table| table.score(score)).collect();
        Self { mean: mean(&by_fold), sd: standard_deviation(&by_fold), by_fold }
    }
}

/// The position of the first of the highest scores.
pub fn first_best(scores: &[f64]) -> usize {
    let (_, best) = range(scores.iter().copied());
    scores.iter().position(|&score| score >= best - TIE).unwrap_or(0)
}

#[derive(Debug, Clone, Deserialize)]
pub struct Tuning {
    pub validation: Validation,
    /// Chooses the setting.
    pub score: Score,
    /// Are reported for every setting.
    pub reported: Vec<Score>,
}

/// What a grid search found.
#[derive(Debug, Serialize)]
pub struct Search {
    pub parameters: &'static [&'static str],
    /// For each setting, its parameters and each reported score.
    pub settings: Vec<Vec<f64>>,
    pub scores: Vec<Vec<Summary>>,
    pub best: usize,
    /// The held-out predictions of the best setting, over all folds.
    pub held_out: Confusion,
    pub splits: Vec<Split>,
}

impl Tuning {
    /// The best model alone. Nothing is scored if there is nothing to choose, or too little to choose by.
    pub fn fit<L: Learner>(&self, learner: &L, sample: Sample, task: &Task) -> Result<L::Model> {
        let Validation { sampling, seed, .. } = self.validation;
        let paths = learner.grid(sample, seed.named("grid"))?;
        let group = |&row: &usize| sample.labels.groups.of(row);
        let has_groups = sample.x.rows.iter().any(|row| group(row) != group(&sample.x.rows[0]));
        if has_groups && paths.iter().flatten().count() > 1 {
            return self.run(learner, sample, task).map(|(model, _)| model);
        }
        let mut models =
            sampling.with_balanced(sample, seed, task, |all| learner.fit(all, &paths[0][..1], seed, task))?;
        Ok(models.swap_remove(0))
    }

    /// Scores every setting on the same folds, and refits the best on all rows. A tie goes to the simpler model.
    pub fn run<L: Learner>(&self, learner: &L, sample: Sample, task: &Task) -> Result<(L::Model, Search)> {
        let Validation { sampling, seed, .. } = self.validation;
        let splits = self.validation.splits(sample, task)?;
        let paths = learner.grid(sample, seed.named("grid"))?;
        let classes = sample.labels.classes;
        let fits = splits.len() as f64 * paths.len() as f64;
        task.reserve("the confusion matrices", fits * paths[0].len() as f64 * (classes as f64).powi(2))?;
        learner.prepare(sample, task)?;

        let score_fold = |train: Sample, held_out: Sample, seed, task: &Task| {
            confusion_of_each_setting(learner, &paths, train, held_out, seed, task)
        };
        let tables = task.part(fits / (fits + 1.0), |task| self.validation.run(sample, &splits, task, score_fold))?;

        let leading_up_to: Vec<&[L::Setting]> =
            paths.iter().flat_map(|path| (1..=path.len()).map(|n| &path[..n])).collect();
        let of_setting = |setting: usize| tables.iter().map(move |fold| &fold[setting]);
        let complexities: Vec<f64> = paths.iter().flatten().map(|&setting| L::complexity(setting)).collect();
        let simplest_first = ascending_order(&complexities);
        let means: Vec<f64> = simplest_first.iter().map(|&i| Summary::new(of_setting(i), self.score).mean).collect();
        let best = simplest_first[first_best(&means)];

        let seed = seed.named("final");
        let mut models = task.part(1.0 / (fits + 1.0), |task| {
            sampling.with_balanced(sample, seed, task, |all| learner.fit(all, leading_up_to[best], seed, task))
        })?;
        let model = models.swap_remove(leading_up_to[best].len() - 1);
        if !model.converged() {
            task.warn("a fit reached its limit of steps before it converged, and is used as it stood");
        }
        let report = |setting| self.reported.iter().map(|&score| Summary::new(of_setting(setting), score)).collect();
        let search = Search {
            parameters: L::PARAMETERS,
            settings: paths.iter().flatten().map(|&setting| L::parameters(setting)).collect(),
            scores: (0..leading_up_to.len()).map(report).collect(),
            best,
            held_out: Confusion::pooled(classes, of_setting(best)),
            splits,
        };
        Ok((model, search))
    }
}

/// The held-out predictions of one fold, path after path.
fn confusion_of_each_setting<L: Learner>(
    learner: &L,
    paths: &[Vec<L::Setting>],
    train: Sample,
    held_out: Sample,
    seed: Seed,
    task: &Task,
) -> Result<Vec<Confusion>> {
    learner.prepare(train, task)?;
    let by_path: Vec<Vec<Confusion>> = task.map(paths, |path, task| {
        let models = task.part(0.9, |task| learner.fit(train, path, seed, task))?;
        task.part(0.0, |task| models.iter().map(|model| model.confusion(held_out, task)).collect())
    })?;
    Ok(by_path.concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::planted;

    #[test]
    fn held_out_rows_never_reach_the_balanced_training_rows() {
        let (data, mut labels) = planted(1, 30, 3, 3);
        labels.of_row[..12].fill(0);
        let sample = Sample::new(&data, &labels).unwrap();
        let task = Task::default();
        let validation = Validation { sampling: Sampling::Up, ..Validation::plain(3, Seed::new(1)) };
        let splits = validation.splits(sample, &task).unwrap();
        let sizes = validation.run(sample, &splits, &task, |train, held_out, _, _| {
            assert!(held_out.x.rows.iter().all(|row| !train.x.rows.contains(row)));
            Ok((train.x.rows.len(), held_out.x.rows.len()))
        });
        assert_eq!(sizes.unwrap(), [(36, 10); 3]);
    }

    #[test]
    fn rounding_does_not_break_a_tie() {
        assert_eq!(first_best(&[0.1, 0.3, 0.1 + 0.2]), 1);
    }
}
