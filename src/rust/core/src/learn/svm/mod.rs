//! Linear support vector machines, one for each pair of classes, with class probabilities.

mod descent;
mod machine;
mod pair;
mod probability;
mod smo;

use serde::{Deserialize, Serialize};

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, Weighted, intact, intact_weights};
use super::scaling::Scaling;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::multiply;
use crate::runtime::{Result, Seed, Task};
use pair::Pair;
use probability::Coupling;

#[derive(Debug, Clone, Deserialize)]
pub struct SvmLearner {
    pub tune_length: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Svm {
    scaling: Scaling,
    classes: usize,
    /// The classes that had training rows.
    present: Vec<usize>,
    /// A row for each feature and the intercept, and a column for each pair of the present classes. They give the log
    /// odds of the pair's first class.
    weights: Matrix<'static>,
    converged: bool,
    #[serde(default)]
    coupling: Coupling,
}

fn pairs(classes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..classes).flat_map(move |first| (first + 1..classes).map(move |second| (first, second)))
}

impl Learner for SvmLearner {
    type Setting = f64;
    type Model = Svm;

    const PARAMETERS: &[&str] = &["cost"];

    fn parameters(cost: f64) -> Vec<f64> {
        vec![cost]
    }

    fn grid(&self, _: Sample, _: Seed) -> Result<Vec<Vec<f64>>> {
        Ok(vec![(0..self.tune_length.max(3)).map(|step| 2_f64.powi(step as i32 - 2)).collect()])
    }

    fn fit(&self, sample: Sample, costs: &[f64], seed: Seed, task: &Task) -> Result<Vec<Svm>> {
        let classes = sample.labels.classes;
        let width = sample.x.columns.len() + 1;
        let labels = sample.labels.select(sample.x.rows);
        let members = labels.members(&labels.all_rows());
        let present: Vec<usize> = (0..classes).filter(|&class| !members[class].is_empty()).collect();
        let size = (present.len() as f64).powi(2) * (width * costs.len()) as f64;
        task.reserve("the machines of all pairs of classes", size)?;
        let scaling = Scaling::standardise(sample.x)?;
        let points = scaling.apply(sample.x, 0).transposed();

        let by_pair = task.map(pairs(present.len()).enumerate().collect::<Vec<_>>(), |(index, (a, b)), task| {
            let pair = Pair::new(&points, &labels, [&members[present[a]], &members[present[b]]]);
            pair.fit(costs, seed.child(index), task)
        })?;
        let model = |step: usize| Svm {
            scaling: scaling.clone(),
            classes,
            present: present.clone(),
            weights: Matrix::from_fn(width, by_pair.len(), |feature, pair| by_pair[pair][step].weights[feature]),
            converged: by_pair.iter().all(|path| path[step].converged),
            coupling: Coupling::WorstPair,
        };
        Ok((0..costs.len()).map(model).collect())
    }
}

impl Classifier for Svm {
    fn probabilities(&self, x: Subset, task: &Task) -> Result<Matrix<'static>> {
        task.reserve("the decision values", x.rows.len() as f64 * self.weights.columns() as f64)?;
        let mut log_odds = Matrix::zeros(x.rows.len(), self.weights.columns());
        multiply(&self.scaling.design(x), self.weights.values(), log_odds.values_mut());
        let count = self.present.len();
        let rows = task.map(0..x.rows.len(), |row, _| {
            let mut of_pairs = Matrix::zeros(count, count);
            for ((a, b), odds) in pairs(count).zip(log_odds.row(row)) {
                of_pairs.column_mut(b)[a] = odds;
                of_pairs.column_mut(a)[b] = -odds;
            }
            let mut probabilities = vec![0.0; self.classes];
            self.present.iter().zip(self.coupling.apply(&of_pairs)).for_each(|(&class, p)| probabilities[class] = p);
            Ok(probabilities)
        })?;
        Ok(Matrix::from_columns(self.classes, &rows).transposed())
    }

    fn validate(&self, columns: usize, classes: usize) -> Result<()> {
        self.scaling.validate(columns)?;
        let are_classes =
            self.present.is_sorted_by(|a, b| a < b) && self.present.last().is_some_and(|&last| last < classes);
        intact(self.classes == classes && are_classes, "its machines do not match its classes")?;
        intact_weights(&self.weights, columns + 1, pairs(self.present.len()).count())
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

impl Weighted for Svm {
    /// The absolute weights, summed over the pairs of classes.
    fn importance(&self, columns: usize) -> Vec<f64> {
        (0..columns).map(|feature| self.weights.row(feature).map(f64::abs).sum()).collect()
    }
}
