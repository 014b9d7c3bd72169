//! Second-order gradient boosting of trees (Chen and Guestrin 2016), with the logistic or the softmax loss.

mod histogram;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, intact};
use super::softmax::softmax;
use super::tree::{Tree, predict_sums};
use crate::numeric::matrix::Matrix;
use crate::runtime::random::choose;
use crate::runtime::{Result, Rng, Seed, Task};
use histogram::{BinnedColumn, Histograms, LEAF_PENALTY, Point, bin_columns};

/// Keeps a row visible to the histograms however certain its class has become.
const LEAST_ROW_HESSIAN: f64 = 1e-16;

#[derive(Debug, Clone, Deserialize)]
pub struct BoostLearner {}

#[derive(Debug, Clone, Copy)]
pub struct BoostSetting {
    rounds: usize,
    depth: usize,
    rate: f64,
    column_share: f64,
    least_hessian: f32,
    row_share: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Boost {
    /// Each adds to the score of one class. With two classes, the first keeps the score 0.
    trees: Vec<Tree>,
    classes: usize,
}

impl BoostSetting {
    fn grow(
        &self,
        class: usize,
        binned: &[BinnedColumn],
        mut points: Vec<Point>,
        histograms: &mut Histograms,
        rng: &mut Rng,
    ) -> Tree {
        points.retain(|_| rng.random::<f64>() < self.row_share);
        let mut columns: Vec<usize> = (0..binned.len()).collect();
        let columns = choose(rng, &mut columns, ((self.column_share * binned.len() as f64) as usize).max(1));

        let mut tree = Tree::default();
        let mut pending = vec![(points, 0, None)];
        while let Some((points, depth, link)) = pending.pop() {
            let totals =
                [0, 1].map(|order| points.iter().map(|point| f64::from(point.derivatives[order])).sum::<f64>() as f32);
            let may_split = depth < self.depth && totals[1] >= 2.0 * self.least_hessian;
            match may_split
                .then(|| histograms.best_split(binned, columns, &points, totals, self.least_hessian))
                .flatten()
            {
                Some(split) => {
                    let node = tree.add_split(link, split.column, split.threshold);
                    let (left, right) =
                        points.iter().partition(|point| binned[split.column].bins[point.position] <= split.bin);
                    pending.extend([(right, depth + 1, Some((node, true))), (left, depth + 1, Some((node, false)))]);
                }
                None => tree
                    .add_leaf(link, [(class as u32, -self.rate * f64::from(totals[0] / (totals[1] + LEAF_PENALTY)))]),
            }
        }
        tree
    }
}

impl Learner for BoostLearner {
    type Setting = BoostSetting;
    type Model = Boost;

    const PARAMETERS: &[&str] = &["nrounds", "max_depth", "eta", "colsample_bytree", "min_child_weight", "subsample"];

    fn parameters(s: BoostSetting) -> Vec<f64> {
        vec![s.rounds as f64, s.depth as f64, s.rate, s.column_share, s.least_hessian.into(), s.row_share]
    }

    fn complexity(setting: BoostSetting) -> f64 {
        setting.rounds as f64
    }

    /// Every combination of two values for each of five parameters. A shorter fit is the start of a longer one.
    fn grid(&self, _: Sample, _: Seed) -> Result<Vec<Vec<BoostSetting>>> {
        let setting = |choices: usize, rounds| BoostSetting {
            rounds,
            depth: [3, 6][choices >> 4 & 1],
            rate: [0.1, 0.3][choices >> 3 & 1],
            column_share: [0.7, 1.0][choices >> 2 & 1],
            least_hessian: [5.0, 1.0][choices >> 1 & 1],
            row_share: [0.8, 1.0][choices & 1],
        };
        Ok((0..32).map(|choices| [25, 50, 100].map(|rounds| setting(choices, rounds)).to_vec()).collect())
    }

    fn fit(&self, sample: Sample, path: &[BoostSetting], seed: Seed, task: &Task) -> Result<Vec<Boost>> {
        let (setting, labels, classes) = (path[path.len() - 1], sample.classes(), sample.labels.classes);
        let binned = task.part(0.0, |task| bin_columns(sample.x, task))?;
        // The trees of all classes step at once, so the softmax's hessian is doubled to bound their joint effect.
        let (boosted, caution) = if classes == 2 { (1..2, 1.0) } else { (0..classes, 2.0) };
        let (mut histograms, mut rng, mut trees) = (Histograms::default(), seed.rng(), Vec::new());
        let mut positions: Vec<usize> = (0..labels.len()).collect();
        let mut scores = vec![0.0; classes * labels.len()];

        for _ in 0..setting.rounds {
            let mut probabilities = Matrix::new(classes, labels.len(), &scores[..]).transposed();
            softmax(probabilities.values_mut(), labels.len());
            for class in boosted.clone() {
                let point = |(position, &p): (usize, &f64)| {
                    let derivatives =
                        [p - f64::from(labels[position] == class), (caution * p * (1.0 - p)).max(LEAST_ROW_HESSIAN)];
                    Point { position, derivatives: derivatives.map(|value| value as f32) }
                };
                let points = probabilities.column(class).iter().enumerate().map(point).collect();
                let tree = setting.grow(class, &binned, points, &mut histograms, &mut rng);
                tree.add_to(sample.x, &mut positions, classes, &mut scores);
                trees.push(tree);
                task.advance(1.0 / (setting.rounds * boosted.len()) as f64)?;
            }
        }
        Ok(path
            .iter()
            .map(|setting| Boost { trees: trees[..setting.rounds * boosted.len()].to_vec(), classes })
            .collect())
    }
}

impl Classifier for Boost {
    fn probabilities(&self, x: Subset, task: &Task) -> Result<Matrix<'static>> {
        let mut scores = predict_sums(&self.trees, self.classes, x, task)?;
        softmax(scores.values_mut(), x.rows.len());
        Ok(scores)
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        intact(!self.trees.is_empty() && self.classes == classes, "its trees do not match its classes")?;
        self.trees.iter().try_for_each(|tree| tree.validate(columns, classes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels};
    use crate::numeric::exponential::logistic;
    use crate::testing::assert_close;

    #[test]
    fn each_round_takes_a_damped_newton_step() {
        let data =
            Dataset::new(Matrix::from_fn(
                600,
                20,
                |row, column| if column == 17 { (row / 10) as f64 } else { (row % 2) as f64 },
            ));
        let labels = Labels::new((0..600).map(|row| usize::from(row >= 200)).collect(), 2);
        let (sample, task) = (Sample::new(&data, &labels).unwrap(), Task::default());
        let first =
            BoostSetting { rounds: 1, depth: 3, rate: 0.3, column_share: 1.0, least_hessian: 1.0, row_share: 1.0 };
        let models =
            BoostLearner {}.fit(sample, &[first, BoostSetting { rounds: 2, ..first }], Seed::new(1), &task).unwrap();

        let mut scores = [0.0; 2];
        for model in models {
            for (score, (count, target)) in scores.iter_mut().zip([(200.0, 0.0), (400.0, 1.0)]) {
                let p = logistic(*score);
                *score -= 0.3 * count * (p - target) / (count * p * (1.0 - p) + 1.0);
            }
            assert_close(
                model.probabilities(sample.with_rows(&[199, 200]).x, &task).unwrap().column(1),
                &scores.map(logistic),
                1e-6,
            );
        }
    }
}
