//! Feature elimination, validated from outside: each fold ranks the columns on its own training rows, and scores its
//! best few on the rows that it held out (Ambroise and McLachlan 2002).

use serde::{Deserialize, Serialize};

use crate::learn::data::{Response, Sample};
use crate::learn::elastic_net::{ElasticNet, ElasticNetLearner};
use crate::learn::folds::Split;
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
    /// The held-out predictions of a fit, and the importance of each column in it.
    fn rank(self, train: Sample, held_out: Sample, seed: Seed, task: &Task) -> Result<(Confusion, Vec<f64>)> {
        match self {
            Self::Forest => rank_by_forest(train, held_out, seed, task),
            Self::ElasticNet => {
                let model = tuned_elastic_net(train, seed, task)?;
                Ok((model.confusion(held_out, task)?, model.importance()))
            }
        }
    }

    /// The predictions alone, which cost a forest less.
    fn predict(self, train: Sample, held_out: Sample, seed: Seed, task: &Task) -> Result<Confusion> {
        match self {
            Self::Forest => {
                let forest = Forest::fit(train.x, Response::Classes(train.labels), &Growth::new(TREES), seed, task)?;
                forest.confusion(held_out, task)
            }
            Self::ElasticNet => tuned_elastic_net(train, seed, task)?.confusion(held_out, task),
        }
    }
}

fn rank_by_forest(train: Sample, held_out: Sample, seed: Seed, task: &Task) -> Result<(Confusion, Vec<f64>)> {
    let response = Response::Classes(train.labels);
    let classes = train.labels.classes;
    let mut trees = Vec::new();
    let keep = |tree| trees.push(tree);
    let by_class = grow_with_importance(train.x, response, &Growth::new(TREES), Over::EachClass, seed, task, keep)?;
    let over_classes = |column| by_class.scaled.row(column).sum::<f64>() / classes as f64;
    let importance = (0..by_class.scaled.rows()).map(over_classes).collect();
    let votes = predict_sums(&trees, classes, held_out.x, task)?;
    Ok((confusion_of(&votes, held_out), importance))
}

fn tuned_elastic_net(train: Sample, seed: Seed, task: &Task) -> Result<ElasticNet> {
    let validation = Validation::plain(INNER_FOLDS, seed);
    let tuning = Tuning { validation, score: Score::Accuracy, reported: Vec::new() };
    let (model, _) = tuning.run(&ElasticNetLearner, train, task)?;
    Ok(model)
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

/// What one fold found.
struct Fold {
    /// The held-out predictions at each size, the last being that of all columns.
    tables: Vec<Confusion>,
    importance: Vec<f64>,
}

impl Elimination {
    pub fn run(&self, sample: Sample, task: &Task) -> Result<Eliminated> {
        let all = sample.x.columns;
        let mut sizes = super::usable_sizes(&self.sizes, all.len())?;
        let asked = sizes.len();
        let smaller = &sizes[..sizes.partition_point(|&size| size < all.len())];
        let splits = self.validation.splits(sample, task)?;
        let per_fold = (all.len() + sizes.iter().sum::<usize>()) as f64;
        task.reserve("the rankings of all folds", splits.len() as f64 * 4.0 * per_fold)?;
        if self.ranker == Ranker::Forest {
            sample.x.data.ranks(task)?;
        }

        let folds = self.validation.run(sample, &splits, task, |train, held_out, seed, task| {
            self.fold(train, held_out, smaller, seed, task)
        })?;

        sizes.extend((smaller.len() == asked).then_some(all.len()));
        let of_size = |size: usize| folds.iter().map(move |fold| &fold.tables[size]);
        let pooled = |size: usize| Confusion::pooled(sample.labels.classes, of_size(size));
        let summary = |size: usize, score: Score| {
            if self.pooled { Summary::new([&pooled(size)], score) } else { Summary::new(of_size(size), score) }
        };
        let means: Vec<f64> = (0..sizes.len()).map(|size| summary(size, self.score).mean).collect();
        let ranking = |importance: &[f64]| {
            let order = descending_order(importance);
            Ranking { columns: gather(all, &order), importance: gather(importance, &order) }
        };
        let rankings: Vec<Ranking> = folds.iter().map(|fold| ranking(&fold.importance)).collect();
        let mut mean_importance = vec![0.0; all.len()];
        for fold in &folds {
            add_scaled(&mut mean_importance, 1.0 / folds.len() as f64, &fold.importance);
        }

        let chosen = sizes[first_best(&means[..asked])];
        let mut selected: Vec<usize> =
            rankings.iter().flat_map(|ranking| &ranking.columns[..chosen]).copied().collect();
        selected.sort_unstable();
        selected.dedup();
        let scores = |size| vec![summary(size, Score::Accuracy), summary(size, Score::Kappa)];
        let best = first_best(&means);
        Ok(Eliminated {
            scores: (0..sizes.len()).map(scores).collect(),
            best_size: sizes[best],
            overall: ranking(&mean_importance),
            held_out: pooled(best),
            splits,
            sizes,
            rankings,
            selected,
        })
    }

    /// Ranks all columns, and then fits the best few at each of the `smaller` sizes.
    fn fold(&self, train: Sample, held_out: Sample, smaller: &[usize], seed: Seed, task: &Task) -> Result<Fold> {
        let (full, importance) = task.part(0.5, |task| self.ranker.rank(train, held_out, seed, task))?;
        let order = descending_order(&importance);
        let at_size = |&size: &usize, task: &Task| {
            let own = gather(train.x.columns, &order[..size]);
            let theirs = gather(held_out.x.columns, &order[..size]);
            self.ranker.predict(train.with_columns(&own), held_out.with_columns(&theirs), seed.child(size), task)
        };
        let mut tables = task.part(0.5, |task| task.map(smaller, at_size))?;
        tables.push(full);
        Ok(Fold { tables, importance })
    }
}
