//! Boosted trees on one view. Each fold of the groups has a model that never saw it, and new samples get their mean.

use serde::{Deserialize, Serialize};

use super::loss::HeldOut;
use super::training_set::TrainingSet;
use crate::learn::boost::{Boost, BoostLearner, BoostSetting};
use crate::learn::data::{Dataset, Labels, Sample, Subset};
use crate::learn::folds::Split;
use crate::learn::learner::{Classifier, Learner, intact};
use crate::learn::view::View;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::descending_order;
use crate::numeric::vector::{add_scaled, position_of_max};
use crate::runtime::{Result, Seed, Task};
use crate::stats::univariate::Anova;

/// The columns that differ most between the classes, on at most this many rows, are used until a row has this many
/// values that are not zero, or their table this many cells.
const SCREENING_ROWS: usize = 1000;
const VALUES_PER_ROW: usize = 150;
const MOST_CELLS: usize = 1 << 23;
/// The numbers of rounds that are tried. The last is only for more rows than `MANY_ROWS`.
const ROUNDS: [usize; 4] = [25, 50, 100, 250];
const MANY_ROWS: usize = 1000;

#[derive(Debug, Serialize, Deserialize)]
pub struct Trees {
    pub view: View,
    members: Vec<Booster>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Booster {
    columns: Vec<usize>,
    boost: Boost,
}

impl Trees {
    /// The `splits` divide the positions of the training set. `judge` gets held-out scores for all of them, and the number of
    /// rounds is the one that it likes best.
    pub fn grow(
        x: &Matrix,
        set: &TrainingSet,
        view: View,
        splits: &[Split],
        judge: impl Fn(&Matrix) -> HeldOut,
        seed: Seed,
        task: &Task,
    ) -> Result<(Self, HeldOut)> {
        let stops = &ROUNDS[..ROUNDS.len() - usize::from(set.rows.len() <= MANY_ROWS)];
        let labels = Labels::new(set.strata.of_row.clone(), set.strata.count);
        let folds = task.map(0..splits.len(), |fold, task| {
            let Split { train, test, .. } = &splits[fold];
            let columns = screen(x, set, train, view, seed.child(fold), task)?;
            let data = Dataset::new(view.of_rows(x, &set.rows, &columns, task)?);
            let all = Sample::new(&data, &labels)?;
            let path: Vec<BoostSetting> = stops.iter().map(|&rounds| setting(rounds, train.len())).collect();
            let with_scores = |boost: Boost| {
                let scores = boost.scores(all.with_rows(test).x, task)?;
                Ok((Booster { columns: columns.clone(), boost }, scores))
            };
            let models = BoostLearner {}.fit(all.with_rows(train), &path, seed.child(fold), task)?;
            models.into_iter().map(with_scores).collect::<Result<Vec<_>>>()
        })?;

        let judged_at = |stop: usize| {
            let mut held_out = Matrix::zeros(set.rows.len(), set.strata.count);
            for (fold, split) in folds.iter().zip(splits) {
                for (all, own) in held_out.each_column_mut().zip(fold[stop].1.each_column()) {
                    split.test.iter().zip(own).for_each(|(&position, &score)| all[position] = score);
                }
            }
            judge(&held_out)
        };
        let mut judged: Vec<HeldOut> = (0..stops.len()).map(judged_at).collect();
        let best = position_of_max(judged.iter().map(|one| -one.loss));
        let members = folds.into_iter().map(|mut fold| fold.swap_remove(best).0).collect();
        Ok((Self { view, members }, judged.swap_remove(best)))
    }

    /// Each sample is a column. The scores have a row for each.
    pub fn scores(&self, samples: &Matrix, classes: usize, task: &Task) -> Result<Matrix<'static>> {
        let data = Dataset::new(self.view.of(samples, task)?.transposed());
        let mut mean = Matrix::zeros(samples.columns(), classes);
        for Booster { columns, boost } in &self.members {
            let scores = boost.scores(Subset { columns, ..data.all() }, task)?;
            add_scaled(mean.values_mut(), 1.0 / self.members.len() as f64, scores.values());
        }
        Ok(mean)
    }

    pub fn validate(&self, width: usize, classes: usize) -> Result<()> {
        self.view.validate(width)?;
        intact(!self.members.is_empty(), "its trees are missing")?;
        self.members.iter().try_for_each(|Booster { columns, boost }| {
            intact(columns.iter().all(|&column| column < width), "a tree uses a feature that the model lacks")?;
            boost.validate(columns.len(), classes)
        })
    }
}

fn setting(rounds: usize, rows: usize) -> BoostSetting {
    BoostSetting {
        rounds,
        depth: 4,
        rate: 0.1,
        column_share: 0.4,
        least_hessian: if rows > MANY_ROWS { 2.0 } else { 1.0 },
        row_share: 0.8,
        bins: 32,
        slight: 0.2,
    }
}

fn screen(x: &Matrix, set: &TrainingSet, train: &[usize], view: View, seed: Seed, task: &Task) -> Result<Vec<usize>> {
    let sample = set.select(train.to_vec()).sample(SCREENING_ROWS, seed);
    let seen = view.of(&x.rows_as_columns(&sample.rows), task)?.transposed();
    let members = sample.strata.members();
    let difference =
        |values: &[f64]| Anova::new(members.iter().map(|rows| rows.iter().map(|&row| values[row]))).share();
    let differences: Vec<f64> = seen.each_column().map(difference).collect();

    let mut columns = descending_order(&differences);
    let mut values = 0;
    let most_values = VALUES_PER_ROW * seen.rows();
    let is_within = |&&column: &&usize| {
        values += seen.column(column).iter().filter(|&&value| value != 0.0).count();
        values <= most_values
    };
    let count = columns.iter().take_while(is_within).count().min(MOST_CELLS / set.rows.len());
    columns.truncate(count.max(1));
    Ok(columns)
}
