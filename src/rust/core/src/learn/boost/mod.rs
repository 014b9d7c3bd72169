//! Second-order gradient boosting of trees (Chen and Guestrin 2016), with the logistic or the softmax loss.

mod bins;
mod grow;
mod histogram;
mod setting;

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, Weighted, intact};
use super::softmax::softmax;
use super::tree::{Tree, predict_sums};
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Rng, Seed, Task};
use bins::Binned;
use grow::Grower;
use histogram::Point;
pub use setting::BoostSetting;

#[derive(Debug, Clone, Deserialize)]
pub struct BoostLearner {}

#[derive(Debug, Serialize, Deserialize)]
pub struct Boost {
    /// Each adds to the score of one class. With two classes, the first keeps the score 0.
    trees: Vec<Tree>,
    classes: usize,
}

impl BoostSetting {
    pub fn boost(&self, sample: Sample, seed: Seed, task: &Task) -> Result<Boost> {
        let labels = sample.classes();
        let classes = sample.labels.classes;
        let binned = task.part(0.0, |task| Binned::new(sample.x, self.bins, task))?;
        let mut grower = Grower::new(self, sample.x, &binned, task)?;
        let boosted = usize::from(classes == 2)..classes;
        // The trees of all classes step at once, so the softmax's hessian is doubled to bound their joint effect.
        let caution = if classes == 2 { 1.0 } else { 2.0 };
        let mut rng = seed.rng();
        let mut trees = Vec::new();
        let mut positions: Vec<usize> = (0..labels.len()).collect();
        let mut scores = vec![0.0; classes * labels.len()];

        for _ in 0..self.rounds {
            let mut probabilities = Matrix::new(classes, labels.len(), &scores[..]).transposed();
            softmax(probabilities.values_mut(), labels.len());
            for class in boosted.clone() {
                let point = |(position, &p): (usize, &f64)| {
                    let gradient = p - f64::from(labels[position] == class);
                    self.draw(position, [gradient, caution * p * (1.0 - p)], &mut rng)
                };
                let mut points: Vec<Point> = probabilities.column(class).iter().enumerate().filter_map(point).collect();
                let tree = grower.grow(class, &mut points, &mut rng);
                tree.add_to(sample.x, &mut positions, classes, &mut scores);
                trees.push(tree);
                task.advance(1.0 / (self.rounds * boosted.len()) as f64)?;
            }
        }
        Ok(Boost { trees, classes })
    }

    /// A row, if it takes part in the next tree.
    fn draw(&self, position: usize, derivatives: [f64; 2], rng: &mut Rng) -> Option<Point> {
        let [gradient, hessian] = derivatives;
        let size = gradient.abs() + hessian;
        let chance = if size < self.slight { size / self.slight } else { 1.0 };
        let takes_part = rng.random::<f64>() < chance * self.row_share;
        takes_part.then(|| Point { position, derivatives: derivatives.map(|value| (value / chance) as f32) })
    }
}

impl Boost {
    /// The logarithms of the class probabilities, up to a constant for each row.
    pub fn scores(&self, x: Subset, task: &Task) -> Result<Matrix<'static>> {
        predict_sums(&self.trees, self.classes, x, task)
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
            bins: 256,
            slight: 0.0,
        };
        Ok((0..32).map(|choices| [25, 50, 100].map(|rounds| setting(choices, rounds)).to_vec()).collect())
    }

    fn fit(&self, sample: Sample, path: &[BoostSetting], seed: Seed, task: &Task) -> Result<Vec<Boost>> {
        let longest = path[path.len() - 1];
        let Boost { trees, classes } = longest.boost(sample, seed, task)?;
        let per_round = trees.len() / longest.rounds;
        Ok(path.iter().map(|setting| Boost { trees: trees[..setting.rounds * per_round].to_vec(), classes }).collect())
    }
}

impl Classifier for Boost {
    fn probabilities(&self, x: Subset, task: &Task) -> Result<Matrix<'static>> {
        let mut scores = self.scores(x, task)?;
        softmax(scores.values_mut(), x.rows.len());
        Ok(scores)
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        intact(!self.trees.is_empty() && self.classes == classes, "its trees do not match its classes")?;
        self.trees.iter().try_for_each(|tree| tree.validate(columns, classes))
    }
}

impl Weighted for Boost {
    /// The squared steps of the score, summed over a feature's splits.
    fn importance(&self, columns: usize) -> Vec<f64> {
        let mut importance = vec![0.0; columns];
        for tree in &self.trees {
            tree.columns().zip(tree.steps()).for_each(|(column, step)| importance[column] += step * step);
        }
        importance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels};
    use crate::numeric::exponential::logistic;
    use crate::testing::{assert_close, noise};

    const PLAIN: BoostSetting = BoostSetting {
        rounds: 1,
        depth: 3,
        rate: 0.3,
        column_share: 1.0,
        least_hessian: 1.0,
        row_share: 1.0,
        bins: 256,
        slight: 0.0,
    };

    #[test]
    fn cuts_are_found_on_both_sides_of_the_commonest_value_among_many_columns() {
        let own = |row: usize| [0.0, 0.0, 0.0, -2.0, -1.0, 1.0, 2.0, 0.0][row % 8];
        let others = noise(1, 400 * 300);
        let value = |row, column| if column == 211 { own(row) } else { others[column * 400 + row] };
        let data = Dataset::new(Matrix::from_fn(400, 300, value));
        let labels = Labels::new((0..400).map(|row| usize::from(own(row) == -2.0 || own(row) > 0.0)).collect(), 2);
        let sample = Sample::new(&data, &labels).unwrap();
        let task = Task::default();
        let model = PLAIN.boost(sample, Seed::new(1), &task).unwrap();
        assert_eq!(model.trees[0].columns().collect::<Vec<_>>(), [211, 211]);
        let scores = model.scores(sample.x, &task).unwrap();
        assert!(scores.column(1).iter().zip(&labels.of_row).all(|(&score, &class)| (score > 0.0) == (class == 1)));
    }

    #[test]
    fn each_round_takes_a_damped_newton_step() {
        let value = |row: usize, column| if column == 17 { (row / 10) as f64 } else { (row % 2) as f64 };
        let data = Dataset::new(Matrix::from_fn(600, 20, value));
        let labels = Labels::new((0..600).map(|row| usize::from(row >= 200)).collect(), 2);
        let sample = Sample::new(&data, &labels).unwrap();
        let task = Task::default();
        let path = [PLAIN, BoostSetting { rounds: 2, ..PLAIN }];
        let models = BoostLearner {}.fit(sample, &path, Seed::new(1), &task).unwrap();

        let mut scores = [0.0; 2];
        for model in models {
            for (score, (count, target)) in scores.iter_mut().zip([(200.0, 0.0), (400.0, 1.0)]) {
                let p = logistic(*score);
                *score -= 0.3 * count * (p - target) / (count * p * (1.0 - p) + 1.0);
            }
            let got = model.probabilities(sample.with_rows(&[199, 200]).x, &task).unwrap();
            assert_close(got.column(1), &scores.map(logistic), 1e-6);
        }
    }
}
