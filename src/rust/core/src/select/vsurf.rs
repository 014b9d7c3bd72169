//! VSURF (Genuer, Poggi and Tuleau-Malot 2015): three ever stricter selections by random forests.

use serde::{Deserialize, Serialize};

use super::importance::rows_to_use;
use crate::learn::data::{Response, Sample};
use crate::learn::forest::Growth;
use crate::learn::forest::importance::{Over, out_of_bag_error, permutation_importance};
use crate::numeric::order::descending_order;
use crate::numeric::steps::pruned_steps;
use crate::numeric::vector::{gather, mean, position_of_max, range, standard_deviation};
use crate::runtime::{Result, Seed, Task};

/// Each importance and each error is the mean of this many forests.
const FORESTS: usize = 50;
const TREES_FOR_AN_ERROR: usize = 100;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Vsurf {
    /// The forests of the first step.
    pub growth: Growth,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Steps {
    /// The columns from the most important down, with the mean and the standard deviation of their importance.
    pub ranked: Vec<usize>,
    pub importance: Vec<f64>,
    pub spread: Vec<f64>,
    /// The first step keeps the columns whose importance reaches this.
    pub threshold: f64,
    /// The error on the best one, two, ... of those columns.
    pub nested_errors: Vec<f64>,
    /// How many of them the second step keeps.
    pub interpreted: usize,
    /// What a column had to gain in the third step; NaN if there was no such step.
    pub jump: f64,
    /// The columns that the third step keeps, and the error after each.
    pub selected: Vec<usize>,
    pub errors: Vec<f64>,
}

impl Vsurf {
    pub fn run(&self, sample: Sample, task: &Task) -> Result<Steps> {
        let rows = rows_to_use(sample.x, Response::Classes(sample.labels), self.growth.sampling, self.seed);
        let sample = sample.with_rows(&rows);
        sample.x.data.ranks(task)?;

        let (importance, spread) = task.part(0.6, |task| self.importances(sample, task))?;
        let order = descending_order(&importance);
        let ranked = gather(sample.x.columns, &order);
        let importance = gather(&importance, &order);
        let spread = gather(&spread, &order);
        let (threshold, _) = range(pruned_steps(&spread, self.seed.named("pruning"), task)?);
        let kept = importance.partition_point(|&value| value >= threshold).max(1);

        let errors_up_to = |last: usize, task: &Task| self.errors(sample, &ranked[..=last], task);
        let nested = task.part(0.3, |task| task.map(0..kept, errors_up_to))?;
        let nested_errors: Vec<f64> = nested.iter().map(|errors| mean(errors)).collect();
        let best = position_of_max(nested_errors.iter().map(|error| -error));
        let good_enough = nested_errors[best] + standard_deviation(&nested[best]);
        let interpreted = 1 + nested_errors.iter().position(|&error| error <= good_enough).unwrap_or(best);

        let changes = nested_errors[interpreted - 1..].windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let jump = mean(&changes.collect::<Vec<_>>());
        let (selected, errors) = if interpreted == kept {
            (ranked[..kept].to_vec(), nested_errors.clone())
        } else {
            task.part(0.1, |task| self.add_in_turn(sample, &ranked[..interpreted], &nested_errors, jump, task))?
        };
        Ok(Steps { ranked, importance, spread, threshold, nested_errors, interpreted, jump, selected, errors })
    }

    fn importances(&self, sample: Sample, task: &Task) -> Result<(Vec<f64>, Vec<f64>)> {
        let columns = sample.x.columns.len();
        let growth = Growth { mtry: Some(columns / 3), ..self.growth };
        let response = Response::Classes(sample.labels);
        let forests = task.map(0..FORESTS, |forest, task| {
            Ok(permutation_importance(sample.x, response, &growth, Over::AllRows, self.seed.child(forest), task)?.mean)
        })?;
        let of_column = |column| forests.iter().map(|forest| forest.at(column, 0)).collect::<Vec<_>>();
        Ok((0..columns).map(of_column).map(|values| (mean(&values), standard_deviation(&values))).unzip())
    }

    /// The out-of-bag error of each forest on the given columns.
    fn errors(&self, sample: Sample, columns: &[usize], task: &Task) -> Result<Vec<f64>> {
        let mtry = (columns.len() > sample.x.rows.len()).then_some(columns.len() / 3);
        let growth = Growth { trees: TREES_FOR_AN_ERROR, mtry, ..self.growth };
        let seed = columns.iter().fold(self.seed.named("error"), |seed, &column| seed.child(column));
        task.map(0..FORESTS, |forest, task| {
            out_of_bag_error(sample.with_columns(columns), &growth, seed.child(forest), task)
        })
    }

    /// Starts with the best column, and adds each next one that lowers the error by more than `jump`.
    fn add_in_turn(
        &self,
        sample: Sample,
        ranked: &[usize],
        nested: &[f64],
        jump: f64,
        task: &Task,
    ) -> Result<(Vec<usize>, Vec<f64>)> {
        let mut selected = vec![ranked[0]];
        let mut errors = vec![nested[0]];
        for (position, &column) in ranked.iter().enumerate().skip(1) {
            let tried = [&selected[..], &[column]].concat();
            let error = if selected.len() == position {
                nested[position]
            } else {
                mean(&task.part(1.0 / ranked.len() as f64, |task| self.errors(sample, &tried, task))?)
            };
            if errors[errors.len() - 1] - error > jump {
                selected = tried;
                errors.push(error);
            }
        }
        Ok((selected, errors))
    }
}
