//! Boruta (Kursa and Rudnicki 2010): a column matters if it is more important than shuffled copies of the columns,
//! more often than a coin would have it.

use serde::{Deserialize, Serialize};

use super::importance::rows_to_use;
use crate::learn::balance::Sampling;
use crate::learn::data::{Dataset, Labels, Response, Sample};
use crate::learn::forest::Growth;
use crate::learn::forest::importance::{Over, permutation_importance};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{gather, range};
use crate::runtime::random::shuffle;
use crate::runtime::{Result, Seed, Task};
use crate::stats::tails::binomial_upper;

const TREES: usize = 500;
const FEWEST_SHADOWS: usize = 5;
/// The chance of any wrong decision in a round, by Bonferroni's bound.
const LEVEL: f64 = 0.01;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Boruta {
    pub sampling: Sampling,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Decisions {
    pub confirmed: Vec<usize>,
    /// For each column, the share of its rounds in which it beat every copy.
    pub hit_rate: Vec<f64>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    hits: f64,
    rounds: f64,
    matters: Option<bool>,
}

impl Record {
    /// Counts a round, and decides once the hits or the misses are too many for a coin, among so many `columns`.
    fn note(&mut self, is_hit: bool, columns: usize) {
        self.hits += f64::from(is_hit);
        self.rounds += 1.0;
        let is_beyond_chance = |successes| binomial_upper(successes, self.rounds, 0.5) * (columns as f64) < LEVEL;
        let confirmed = is_beyond_chance(self.hits).then_some(true);
        let rejected = is_beyond_chance(self.rounds - self.hits).then_some(false);
        self.matters = self.matters.or(confirmed).or(rejected);
    }
}

impl Boruta {
    pub fn run(&self, sample: Sample, task: &Task) -> Result<Decisions> {
        let rows = rows_to_use(sample.x, Response::Classes(sample.labels), self.sampling, self.seed);
        let sample = sample.with_rows(&rows);
        let count = sample.x.columns.len();
        task.reserve("the shuffled copies", 3.0 * rows.len() as f64 * count as f64)?;
        let mut records = vec![Record::default(); count];

        for round in 0..(3 * count).max(11) - 1 {
            let active: Vec<usize> = (0..count).filter(|&j| records[j].matters != Some(false)).collect();
            let columns = gather(sample.x.columns, &active);
            // Most runs end long before the limit, so the progress slows as the rounds go on.
            let share = 20.0 / ((round + 20) * (round + 21)) as f64;
            let seed = self.seed.child(round);
            let hits = task.part(share, |task| self.hits(sample.with_columns(&columns), seed, task))?;
            for (&j, is_hit) in active.iter().zip(hits) {
                records[j].note(is_hit, count);
            }
            if records.iter().all(|record| record.matters.is_some()) {
                break;
            }
        }
        Ok(Decisions {
            confirmed: (0..count).filter(|&j| records[j].matters == Some(true)).map(|j| sample.x.columns[j]).collect(),
            hit_rate: records.iter().map(|record| record.hits / record.rounds).collect(),
        })
    }

    /// Whether each column is more important than all the shuffled copies, in one forest.
    fn hits(&self, sample: Sample, seed: Seed, task: &Task) -> Result<Vec<bool>> {
        let x = sample.x;
        let real = sample.x.columns.len();
        let width = real + real * FEWEST_SHADOWS.div_ceil(real).next_power_of_two();
        let mut values = Matrix::from_fn(x.rows.len(), width, |row, column| x.column(column % real)[x.rows[row]]);
        let mut rng = seed.named("shadows").rng();
        (real..width).for_each(|shadow| shuffle(&mut rng, values.column_mut(shadow)));

        let data = Dataset::new(values);
        let labels = Labels::new(sample.classes(), sample.labels.classes);
        let growth = Growth { sampling: self.sampling, ..Growth::new(TREES) };
        let response = Response::Classes(&labels);
        let importance = permutation_importance(data.all(), response, &growth, Over::AllRows, seed, task)?;
        let (own, shadows) = importance.scaled.values().split_at(real);
        let (_, best_shadow) = range(shadows.iter().copied());
        Ok(own.iter().map(|&importance| importance > best_shadow).collect())
    }
}
