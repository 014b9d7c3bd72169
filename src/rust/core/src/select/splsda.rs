//! Selects the features that a tuned sparse PLS discriminant analysis keeps.

use serde::{Deserialize, Serialize};

use crate::learn::data::{Sample, Subset};
use crate::learn::folds::Split;
use crate::learn::learner::confusion_of;
use crate::learn::pls::{Component, Pls};
use crate::learn::scaling::Scaling;
use crate::learn::tune::{Validation, first_best};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::descending_order;
use crate::numeric::vector::{gather, mean};
use crate::runtime::{Result, Task, ensure};
use crate::stats::confusion::Confusion;
use crate::stats::ensemble::Verdict;

#[derive(Debug, Clone, Deserialize)]
pub struct Splsda {
    /// The numbers of features that a component may keep.
    pub sizes: Vec<usize>,
    pub validation: Validation,
    pub scale: bool,
    pub max_components: usize,
    /// A further component must lower the balanced error rate by this much.
    pub threshold: f64,
}

/// The features of one component, from the largest weight down.
#[derive(Debug, Serialize)]
pub struct Loadings {
    pub columns: Vec<usize>,
    pub weights: Vec<f64>,
    /// The mean of each standardised feature in each class, and the class with the highest.
    pub class_means: Verdict,
}

impl Splsda {
    pub fn run(&self, sample: Sample, task: &Task) -> Result<Vec<Loadings>> {
        let sizes = super::usable_sizes(&self.sizes, sample.x.columns.len())?;
        let splits = self.validation.splits(sample, task)?;
        let components = task.part(0.3, |task| self.count_components(sample, &splits, task))?;
        let mut keeps = Vec::new();
        for _ in 0..components {
            let share = 0.7 / components as f64;
            let errors = task.part(share, |task| self.errors_of_next(sample, &splits, &keeps, &sizes, task))?;
            keeps.push(sizes[first_best(&errors.iter().map(|error| -error).collect::<Vec<_>>())]);
        }

        self.validation.sampling.with_balanced(sample, self.validation.seed.named("final"), task, |balanced| {
            let mut pls = Pls::new(balanced, self.scale)?;
            keeps.iter().for_each(|&keep| pls.extend(keep));
            ensure!(!pls.components.is_empty(), "no column's mean differs between the classes");
            pls.components.iter().map(|component| loadings(component, balanced, sample.x.columns)).collect()
        })
    }

    /// Where the error of the model on all features stops falling, but at least two.
    fn count_components(&self, sample: Sample, splits: &[Split], task: &Task) -> Result<usize> {
        let columns = sample.x.columns.len();
        let most = self.max_components.min(sample.x.rows.len() - 1).min(columns);
        let errors = self.errors(sample, splits, task, |pls, x, task| {
            let extend = |_| {
                pls.extend(columns);
                task.check().map(|()| pls.predict(x, None))
            };
            (0..most).map(extend).collect()
        })?;
        let plateau = errors.windows(2).position(|pair| pair[0] - pair[1] < self.threshold);
        Ok(plateau.map_or(most, |position| position + 1).max(2).min(most))
    }

    /// The error at each of the `sizes` of a component that follows those of the sizes `keeps`.
    fn errors_of_next(
        &self,
        sample: Sample,
        splits: &[Split],
        keeps: &[usize],
        sizes: &[usize],
        task: &Task,
    ) -> Result<Vec<f64>> {
        self.errors(sample, splits, task, |pls, x, task| {
            keeps.iter().for_each(|&keep| pls.extend(keep));
            let predict = |&size: &usize| {
                task.check()?;
                Ok(pls.predict(x, pls.next_component(size).as_ref()))
            };
            sizes.iter().map(predict).collect()
        })
    }

    /// The cross-validated balanced error rate of each of the predictions that `predict` makes in a fold.
    fn errors(
        &self,
        sample: Sample,
        splits: &[Split],
        task: &Task,
        predict: impl Fn(&mut Pls, &Matrix, &Task) -> Result<Vec<Matrix<'static>>> + Sync,
    ) -> Result<Vec<f64>> {
        let folds = self.validation.run(sample, splits, task, |train, held_out, _, task| {
            let mut pls = Pls::new(train, self.scale)?;
            let x = pls.scaled(held_out.x);
            Ok(predict(&mut pls, &x, task)?.iter().map(|scores| confusion_of(scores, held_out)).collect::<Vec<_>>())
        })?;
        let pooled = |i: usize| Confusion::pooled(sample.labels.classes, folds.iter().map(|tables| &tables[i]));
        Ok((0..folds[0].len()).map(|i| pooled(i).balanced_error()).collect())
    }
}

/// `names` gives each of the sample's columns its number in the caller's dataset.
fn loadings(component: &Component, sample: Sample, names: &[usize]) -> Result<Loadings> {
    let mut kept = descending_order(&component.weights.iter().map(|weight| weight.abs()).collect::<Vec<_>>());
    kept.retain(|&position| component.weights[position] != 0.0);
    let columns = gather(sample.x.columns, &kept);
    let x = Subset { columns: &columns, ..sample.x };
    let scaling = Scaling::standardise(x)?;
    let means_of = |rows: &Vec<usize>| scaling.apply(Subset { rows, ..x }, 0).each_column().map(mean).collect();
    let class_means = Matrix::from_columns(kept.len(), &sample.members().iter().map(means_of).collect::<Vec<_>>());
    Ok(Loadings {
        columns: gather(names, &kept),
        weights: gather(&component.weights, &kept),
        class_means: Verdict::new(class_means),
    })
}
