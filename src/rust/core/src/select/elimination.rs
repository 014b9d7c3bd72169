//! Feature elimination, validated from outside: each fold ranks the columns on its own training rows, and scores its
//! best few on the rows that it held out (Ambroise and McLachlan 2002).

use serde::{Deserialize, Serialize};

use crate::learn::balance::Sampling;
use crate::learn::data::{Response, Sample};
use crate::learn::elastic_net::ElasticNetLearner;
use crate::learn::folds::{Resampling, Split};
use crate::learn::forest::importance::{Over, grow_with_importance};
use crate::learn::forest::{Forest, Growth};
use crate::learn::learner::{Classifier, confusion_of};
use crate::learn::tree::predict_sums;
use crate::learn::tune::{Summary, Tuning, Validation, first_best};
use crate::numeric::order::descending_order;
use crate::numeric::vector::{add_scaled, gather};
use crate::runtime::{Result, Seed, Task};
use crate::stats::confusion::{Confusion, Score};

const TREES: usize = 500;
const INNER_FOLDS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ranker {
    /// Ranks by the mean over classes of the scaled permutation importance.
    Forest,
    /// Ranks by the mean absolute coefficient, after tuning the penalty.
    ElasticNet,
}

impl Ranker {
    /// The held-out predictions of a fit, and its importances if `ranks`.
    fn fit(
        self,
        train: Sample,
        held_out: Sample,
        ranks: bool,
        seed: Seed,
        task: &Task,
    ) -> Result<(Confusion, Vec<f64>)> {
        let response = Response::Classes(train.labels);
        let growth = Growth::new(TREES);
        let classes = train.labels.classes;
        match self {
            Self::Forest if ranks => {
                let mut trees = Vec::new();
                let scaled = grow_with_importance(train.x, response, &growth, Over::EachClass, seed, task, |tree| {
                    trees.push(tree)
                })?
                .scaled;
                let importance =
                    (0..scaled.rows()).map(|column| scaled.row(column).sum::<f64>() / classes as f64).collect();
                Ok((confusion_of(&predict_sums(&trees, classes, held_out.x, task)?, held_out), importance))
            }
            Self::Forest => {
                Ok((Forest::fit(train.x, response, &growth, seed, task)?.confusion(held_out, task)?, Vec::new()))
            }
            Self::ElasticNet => {
                let validation = Validation {
                    resampling: Resampling::once(INNER_FOLDS),
                    sampling: Sampling::No,
                    parallel_folds: true,
                    seed,
                };
                let (model, _) = Tuning { validation, score: Score::Accuracy, reported: Vec::new() }.run(
                    &ElasticNetLearner,
                    train,
                    task,
                )?;
                Ok((model.confusion(held_out, task)?, model.importance()))
            }
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
pub struct Elimination {
    pub ranker: Ranker,
    pub sizes: Vec<usize>,
    pub validation: Validation,
    /// Chooses the size: the accuracy or kappa.
    pub score: Score,
    /// Whether to score all held-out predictions together, as folds of one row need.
    pub pooled: bool,
}

/// The columns that one fold ranked, from the most important down.
#[derive(Debug, Serialize)]
pub struct Ranking {
    pub columns: Vec<usize>,
    pub importance: Vec<f64>,
}

#[derive(Debug, Serialize)]
pub struct Eliminated {
    /// The sizes that were tried, rising, the last being that of all columns.
    pub sizes: Vec<usize>,
    /// The accuracy and kappa of each size.
    pub scores: Vec<Vec<Summary>>,
    pub rankings: Vec<Ranking>,
    pub splits: Vec<Split>,
    /// The best size of all, and all columns by their mean importance over the folds.
    pub best_size: usize,
    pub overall: Ranking,
    /// The held-out predictions at the best size, over all folds.
    pub held_out: Confusion,
    /// Every column that some fold kept, at the best of the sizes that were asked for.
    pub selected: Vec<usize>,
}

impl Elimination {
    pub fn run(&self, sample: Sample, task: &Task) -> Result<Eliminated> {
        let all = sample.x.columns;
        let mut sizes = super::usable_sizes(&self.sizes, all.len())?;
        let asked = sizes.len();
        let smaller = &sizes[..sizes.partition_point(|&size| size < all.len())];
        let splits = self.validation.splits(sample, task)?;
        task.reserve(
            "the rankings of all folds",
            splits.len() as f64 * 4.0 * (all.len() + sizes.iter().sum::<usize>()) as f64,
        )?;
        if self.ranker == Ranker::Forest {
            sample.x.data.ranks(task)?;
        }

        let folds = self.validation.run(sample, &splits, task, |train, held_out, seed, task| {
            let (full, importance) = task.part(0.5, |task| self.ranker.fit(train, held_out, true, seed, task))?;
            let order = descending_order(&importance);
            let mut tables = task.part(0.5, |task| {
                task.map(smaller, |&size, task| {
                    let [own, theirs] = [train, held_out].map(|side| gather(side.x.columns, &order[..size]));
                    Ok(self
                        .ranker
                        .fit(train.with_columns(&own), held_out.with_columns(&theirs), false, seed.child(size), task)?
                        .0)
                })
            })?;
            tables.push(full);
            Ok((tables, importance))
        })?;

        sizes.extend((smaller.len() == asked).then_some(all.len()));
        let of_size = |size: usize| folds.iter().map(move |(tables, _)| &tables[size]);
        let pooled = |size: usize| Confusion::pooled(sample.labels.classes, of_size(size));
        let summary = |size: usize, score: Score| {
            if self.pooled { Summary::new([&pooled(size)], score) } else { Summary::new(of_size(size), score) }
        };
        let means: Vec<f64> = (0..sizes.len()).map(|size| summary(size, self.score).mean).collect();
        let ranking = |importance: &[f64]| {
            let order = descending_order(importance);
            Ranking { columns: gather(all, &order), importance: gather(importance, &order) }
        };
        let rankings: Vec<Ranking> = folds.iter().map(|(_, importance)| ranking(importance)).collect();
        let mut mean_importance = vec![0.0; all.len()];
        folds.iter().for_each(|(_, importance)| add_scaled(&mut mean_importance, 1.0 / folds.len() as f64, importance));

        let chosen = sizes[first_best(&means[..asked])];
        let mut selected: Vec<usize> =
            rankings.iter().flat_map(|ranking| &ranking.columns[..chosen]).copied().collect();
        selected.sort_unstable();
        selected.dedup();
        Ok(Eliminated {
            scores: (0..sizes.len())
                .map(|size| vec![summary(size, Score::Accuracy), summary(size, Score::Kappa)])
                .collect(),
            best_size: sizes[first_best(&means)],
            overall: ranking(&mean_importance),
            held_out: pooled(first_best(&means)),
            splits,
            sizes,
            rankings,
            selected,
        })
    }
}
