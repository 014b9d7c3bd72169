//! A forest that is kept for prediction, and its tuning grid.

use serde::{Deserialize, Serialize};

use super::growth::{Growth, SplitRule};
use crate::learn::data::{Response, Sample, Subset};
use crate::learn::learner::{Classifier, Learner, Weighted, intact};
use crate::learn::tree::{Tree, predict_sums};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::divide;
use crate::runtime::random::choose;
use crate::runtime::{Result, Seed, Task};

#[derive(Debug, Serialize, Deserialize)]
pub struct Forest {
    trees: Vec<Tree>,
    /// The number of classes, or 1 for a regression.
    outputs: usize,
    /// For each column, the mean over trees of the fall in impurity at its splits: the Gini importance.
    pub importance: Vec<f64>,
}

impl Forest {
    pub fn fit(x: Subset, response: Response, growth: &Growth, seed: Seed, task: &Task) -> Result<Self> {
        // A tree takes its headers, and a few words for every second row.
        task.reserve("the forest", growth.trees as f64 * (100 + 2 * x.rows.len()) as f64)?;
        let outputs = if let Response::Classes(labels) = response { labels.classes } else { 1 };
        let mut forest = Self { trees: Vec::new(), outputs, importance: vec![0.0; x.columns.len()] };
        let keep = |(tree, gains): (Tree, Vec<f64>)| {
            tree.columns().zip(gains).for_each(|(column, gain)| forest.importance[column] += gain);
            forest.trees.push(tree);
        };
        growth.grow(x, response, seed, task, |grown| (grown.tree, grown.gains.to_vec()), keep)?;
        divide(&mut forest.importance, growth.trees as f64);
        Ok(forest)
    }

    /// The mean of the trees' leaves: class probabilities, or a regression's one column of values.
    pub fn predict(&self, x: Subset, task: &Task) -> Result<Matrix<'static>> {
        let mut sums = predict_sums(&self.trees, self.outputs, x, task)?;
        divide(sums.values_mut(), self.trees.len() as f64);
        Ok(sums)
    }
}

impl Classifier for Forest {
    fn probabilities(&self, x: Subset, task: &Task) -> Result<Matrix<'static>> {
        self.predict(x, task)
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        intact(!self.trees.is_empty(), "it has no trees")?;
        let fits = self.importance.len() == columns && self.outputs == classes;
        intact(fits, "its forest does not match its features and classes")?;
        self.trees.iter().try_for_each(|tree| tree.validate(columns, classes))
    }
}

#[derive(Debug, Clone, Deserialize)]
pub struct ForestLearner {
    pub trees: usize,
    /// By default half, once and one and a half times the square root of the number of columns.
    pub mtry: Option<usize>,
    pub node_sizes: Vec<usize>,
    /// Caps the minimum node size at this share of the rows, so that a small sample is still split.
    pub max_node_share: f64,
    pub sample_fraction: f64,
    pub rule: SplitRule,
    /// A larger grid is cut down to this many random settings.
    pub tune_length: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct ForestSetting {
    mtry: usize,
    min_node_size: usize,
}

impl Learner for ForestLearner {
    type Setting = ForestSetting;
    type Model = Forest;

    const PARAMETERS: &[&str] = &["mtry", "min.node.size"];

    fn parameters(setting: ForestSetting) -> Vec<f64> {
        vec![setting.mtry as f64, setting.min_node_size as f64]
    }

    fn grid(&self, sample: Sample, seed: Seed) -> Result<Vec<Vec<ForestSetting>>> {
        let columns = sample.x.columns.len();
        let around_root = [0.5, 1.0, 1.5].map(|factor| (factor * columns.isqrt() as f64).round_ties_even() as usize);
        let mut mtries = around_root.map(|mtry| self.mtry.unwrap_or(mtry).clamp(1, columns)).to_vec();
        mtries.dedup();
        let mut sizes = self.node_sizes.clone();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        sizes.dedup();

        let of_size = |&min_node_size: &usize| mtries.iter().map(move |&mtry| ForestSetting { mtry, min_node_size });
        let settings: Vec<ForestSetting> = sizes.iter().flat_map(of_size).collect();
        let mut positions: Vec<usize> = (0..settings.len()).collect();
        let kept = choose(&mut seed.rng(), &mut positions, self.tune_length.min(settings.len()));
        kept.sort_unstable();
        Ok(kept.iter().map(|&position| vec![settings[position]]).collect())
    }

    fn fit(&self, sample: Sample, path: &[ForestSetting], seed: Seed, task: &Task) -> Result<Vec<Forest>> {
        let cap = ((self.max_node_share * sample.x.rows.len() as f64) as usize).max(1);
        let fit = |setting: &ForestSetting| {
            let growth = Growth {
                mtry: Some(setting.mtry),
                min_node_size: setting.min_node_size.min(cap),
                sample_fraction: self.sample_fraction,
                rule: self.rule,
                ..Growth::new(self.trees)
            };
            Forest::fit(sample.x, Response::Classes(sample.labels), &growth, seed, task)
        };
        path.iter().map(fit).collect()
    }

    fn prepare(&self, sample: Sample, task: &Task) -> Result<()> {
        sample.x.data.ranks(task).map(drop)
    }
}

impl Weighted for Forest {
    fn importance(&self, _: usize) -> Vec<f64> {
        self.importance.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels};
    use crate::numeric::order::descending_order;
    use crate::stats::confusion::Score;
    use crate::testing::{assert_close, planted};

    #[test]
    fn both_rules_learn_planted_classes() {
        let (data, labels) = planted(1, 150, 20, 3);
        let (new, new_labels) = planted(2, 600, 20, 3);
        for rule in [SplitRule::Gini, SplitRule::ExtraTrees] {
            let growth = Growth { rule, ..Growth::new(100) };
            let task = Task::default();
            let forest = Forest::fit(data.all(), Response::Classes(&labels), &growth, Seed::new(1), &task).unwrap();
            forest.validate(20, 3).unwrap();
            let table = forest.confusion(Sample::new(&new, &new_labels).unwrap(), &task).unwrap();
            assert!(table.score(Score::Accuracy) > 0.92);
            assert!(descending_order(&forest.importance)[..3].iter().all(|&column| column < 3));
            // Fully grown trees remove all the impurity of their bags, which is two thirds of the weight.
            assert_close(&[forest.importance.iter().sum()], &[100.0], 1.5);
        }
    }

    #[test]
    fn a_regression_recovers_a_step() {
        let data = Dataset::new(Matrix::from_fn(100, 1, |row, _| row as f64));
        let y: Vec<f64> = (0..100).map(|row| if row < 50 { 1e9 } else { 1e9 + 4.0 }).collect();
        let task = Task::default();
        let forest = Forest::fit(data.all(), Response::Values(&y), &Growth::new(20), Seed::new(1), &task).unwrap();
        let got = forest.predict(Subset { rows: &[10, 90], ..data.all() }, &task).unwrap();
        assert_close(got.values(), &[1e9, 1e9 + 4.0], 1e-6);
    }

    #[test]
    fn constant_columns_give_the_class_shares() {
        let data = Dataset::new(Matrix::zeros(4, 2));
        let labels = Labels::new(vec![0, 1, 1, 1], 2);
        let task = Task::default();
        let forest = Forest::fit(data.all(), Response::Classes(&labels), &Growth::new(3000), Seed::new(1), &task);
        let got = forest.unwrap().predict(data.all(), &task).unwrap();
        assert_close(got.column(0), &[0.25; 4], 0.02);
    }
}
