//! A random forest, judged by cross-validation over patients and on a test set.

use serde::{Deserialize, Serialize};

use crate::learn::data::{Response, Sample};
use crate::learn::forest::{Forest, Growth};
use crate::learn::kinds::Model;
use crate::learn::learner::Classifier;
use crate::learn::tune::Validation;
use crate::runtime::{Result, Seed, Task};
use crate::stats::confusion::{Confusion, Diagnostics};

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Diagnosis {
    pub folds: usize,
    pub trees: usize,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Diagnosed {
    pub model: Model,
    /// For each class, over the pooled folds and on the test set.
    pub validated: Vec<Diagnostics>,
    pub tested: Vec<Diagnostics>,
}

impl Diagnosis {
    /// The groups of the training labels are the patients. The test set may have further classes.
    pub fn run(&self, train: Sample, test: Sample, task: &Task) -> Result<Diagnosed> {
        let validation = Validation::plain(self.folds, self.seed);
        let splits = validation.splits(train, task)?;
        let fit = |sample: Sample, seed, task: &Task| {
            Forest::fit(sample.x, Response::Classes(sample.labels), &Growth::new(self.trees), seed, task)
        };
        train.x.data.ranks(task)?;
        let share = 1.0 / (splits.len() + 1) as f64;
        let score_fold =
            |train: Sample, held_out: Sample, seed, task: &Task| fit(train, seed, task)?.confusion(held_out, task);
        let tables = task.part(1.0 - share, |task| validation.run(train, &splits, task, score_fold))?;
        let forest = task.part(share, |task| fit(train, self.seed.named("final"), task))?;
        Ok(Diagnosed {
            validated: Confusion::pooled(train.labels.classes, &tables).diagnostics(),
            tested: forest.confusion(test, task)?.diagnostics(),
            model: Model::Rf(forest),
        })
    }
}
