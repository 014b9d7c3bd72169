//! Random forests (Breiman 2001) for classes, class probabilities and numbers.
//!
//! One engine grows every kind. [`Growth`] says how, and hands each tree to a visitor while its out-of-bag rows are
//! at hand, so that importances and error rates need not keep the trees.

mod bag;
mod grow;
pub mod importance;
mod lanes;
mod model;
mod split;
mod table;

use serde::Deserialize;

pub use model::{Forest, ForestLearner};

use super::balance::Sampling;
use super::data::{Response, Subset};
use super::tree::Tree;
use crate::runtime::{Result, Rng, Seed, Task};
use bag::Bagger;
use grow::Grower;

/// Trees are grown in batches of this many, which bounds the memory that their results take.
const BATCH: usize = 2048;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SplitRule {
    /// The best cut of each column tried, by Gini impurity or by variance.
    #[default]
    Gini,
    /// One uniformly random cut of each column tried (Geurts, Ernst and Wehenkel 2006).
    ExtraTrees,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Growth {
    pub trees: usize,
    /// The columns tried at each node. By default the square root of their number, or a third for a regression.
    pub mtry: Option<usize>,
    /// A node of no more rows than this is a leaf.
    pub min_node_size: usize,
    /// The size of a tree's bootstrap sample, relative to the number of rows.
    pub sample_fraction: f64,
    #[serde(default)]
    pub rule: SplitRule,
    /// `Up` and `Smote` balance each tree's bag from its own rows, so nothing leaks into those out of the bag.
    /// `Down` is for the caller to apply, once.
    #[serde(default)]
    pub sampling: Sampling,
}

/// A tree that has just been grown.
pub struct Grown<'a> {
    pub tree: Tree,
    /// The fall in impurity at each of its splits.
    pub gains: &'a [f64],
    pub out_of_bag: &'a mut [usize],
    pub rng: &'a mut Rng,
}

impl Growth {
    /// Fully grown trees on ordinary bootstrap samples.
    pub fn new(trees: usize) -> Self {
        Self {
            trees,
            mtry: None,
            min_node_size: 1,
            sample_fraction: 1.0,
            rule: SplitRule::Gini,
            sampling: Sampling::No,
        }
    }

    pub fn mtry_for(&self, columns: usize, response: Response) -> usize {
        let default = match response {
            Response::Classes(_) => columns.isqrt(),
            Response::Values(_) => columns / 3,
        };
        self.mtry.unwrap_or(default).clamp(1, columns.max(1))
    }

    /// Grows the trees in parallel. Each goes through `visit`, and the results reach `collect` in the trees' order.
    pub fn grow<T: Send>(
        &self,
        x: Subset,
        response: Response,
        seed: Seed,
        task: &Task,
        visit: impl Fn(Grown) -> T + Sync,
        mut collect: impl FnMut(T),
    ) -> Result<()> {
        let bagger = Bagger::new(x, response, self, task)?;
        let table = table::Table::new(x, response, bagger.synthesises(), task)?;
        for first in (0..self.trees).step_by(BATCH) {
            let batch = first..self.trees.min(first + BATCH);
            let results = task.part(batch.len() as f64 / self.trees as f64, |task| {
                task.map_with(batch, <(bag::Bag, Grower)>::default, |(bag, grower), index, task| {
                    let rng = &mut seed.child(index).rng();
                    bagger.fill(bag, rng);
                    let tree = grower.grow(&table.with_synthetic(&bag.synthetic), &mut bag.entries, self, rng, task)?;
                    Ok(visit(Grown { tree, gains: &grower.gains, out_of_bag: &mut bag.out_of_bag, rng }))
                })
            })?;
            results.into_iter().for_each(&mut collect);
        }
        Ok(())
    }
}
