//! How the trees of a forest are to be grown.

use serde::Deserialize;

use crate::learn::balance::Sampling;
use crate::learn::data::Response;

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
}
