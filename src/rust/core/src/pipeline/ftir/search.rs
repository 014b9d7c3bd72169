//! Scores ways of preprocessing on the same splits, and races them (Maron and Moore 1997).

use serde::{Deserialize, Serialize};

use super::diagnose::Diagnosis;
use super::preprocess::{Preprocessing, Spectra};
use crate::learn::data::{Dataset, Labels, Sample};
use crate::learn::folds::hold_out_groups;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::descending_order;
use crate::numeric::vector::{mean, squares_about};
use crate::runtime::{Error, Result, Task};
use crate::stats::confusion::Diagnostics;

const TRAINING_SHARE: f64 = 2.0 / 3.0;

/// A race starts with at least this many splits and trees.
const FIRST_ROUND: Effort = Effort { splits: 3, trees: 50 };
/// At most one in this many goes on to the next round, unless that would be fewer than the finalists.
const THINNING: usize = 3;
const FINALISTS: usize = 10;
/// An entrant this many standard errors behind the leader is dropped.
const CLEARLY_BEHIND: f64 = 3.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effort {
    pub splits: usize,
    pub trees: usize,
}

impl Effort {
    /// The rounds of a race that ends with this effort. Each doubles the splits, and all but the last the trees.
    pub fn rounds(self) -> Vec<Self> {
        let mut rounds = vec![self];
        let mut trees = self.trees;
        while let Some(last) = rounds.last().filter(|last| last.splits >= 2 * FIRST_ROUND.splits) {
            rounds.push(Self { splits: last.splits / 2, trees });
            trees = (trees / 2).max(FIRST_ROUND.trees).min(self.trees);
        }
        rounds.reverse();
        rounds
    }
}

pub struct Search<'a> {
    pub spectra: Spectra,
    pub labels: &'a Labels,
    pub diagnosis: Diagnosis,
    pub splits: usize,
}

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// The mean accuracy, sensitivity and specificity in cross-validation and on the test sets, and then the first of
    /// those for each split.
    Scored(Vec<f64>),
    Refused(String),
}

impl Search<'_> {
    /// Neighbours that share their first steps share that work, and those that end in the same spectra their scores.
    pub fn score(&self, entrants: &[Preprocessing], task: &Task) -> Result<Vec<Outcome>> {
        let families: Vec<&[Preprocessing]> = entrants.chunk_by(Preprocessing::starts_like).collect();
        let outcomes = task.map(families, |family, task| {
            let started = task.part(0.0, |task| family[0].start(&self.spectra, task));
            let mut outcomes: Vec<Outcome> = Vec::new();
            let mut last = None;
            for entrant in family {
                let finished = task.part(0.0, |task| entrant.finish(started.as_ref().map_err(Error::clone)?, task));
                let outcome = task.part(1.0 / family.len() as f64, |task| match (&finished, outcomes.last()) {
                    (_, Some(outcome)) if last.as_ref() == Some(&finished) => Ok(outcome.clone()),
                    (Ok(spectra), _) => self.score_spectra(spectra, task).map(Outcome::Scored),
                    (Err(Error::Invalid(reason)), _) => Ok(Outcome::Refused(reason.clone())),
                    (Err(error), _) => Err(error.clone()),
                })?;
                outcomes.push(outcome);
                last = Some(finished);
            }
            Ok(outcomes)
        })?;
        Ok(outcomes.concat())
    }

    fn score_spectra(&self, spectra: &Spectra, task: &Task) -> Result<Vec<f64>> {
        let data = Dataset::new(spectra.values.transposed());
        let all = Sample::new(&data, self.labels)?;
        data.ranks(task)?;
        let by_split = task.map(0..self.splits, |index, task| {
            let seed = self.diagnosis.seed.child(index);
            let split = hold_out_groups(&self.labels.strata(), TRAINING_SHARE, seed.named("split"));
            let diagnosis = Diagnosis { seed, ..self.diagnosis };
            let found = diagnosis.run(all.with_rows(&split.train), all.with_rows(&split.test), task)?;
            Ok([over_classes(&found.validated), over_classes(&found.tested)].concat())
        })?;
        let means = (0..6).map(|measure| mean_of_defined(by_split.iter().map(|split| split[measure])));
        Ok(means.chain(by_split.iter().map(|split| split[0])).collect())
    }
}

/// Of two classes only the first counts, since the other's sensitivity is its specificity.
fn over_classes(classes: &[Diagnostics]) -> [f64; 3] {
    let classes = if classes.len() == 2 { &classes[..1] } else { classes };
    let measures: [fn(&Diagnostics) -> f64; 3] =
        [|class| class.accuracy, |class| class.sensitivity, |class| class.specificity];
    measures.map(|measure| mean_of_defined(classes.iter().map(measure)))
}

fn mean_of_defined(values: impl Iterator<Item = f64>) -> f64 {
    mean(&values.filter(|value| !value.is_nan()).collect::<Vec<_>>())
}

/// The entrants that go on, from their accuracies: a column for each, and a row for each split.
///
/// The error of a difference is pooled over the better entrants, after taking out what each split does to all of them.
pub fn survivors(accuracy: &Matrix) -> Vec<usize> {
    let means: Vec<f64> = accuracy.each_column().map(mean).collect();
    let mut best = descending_order(&means);
    best.truncate(means.len().div_ceil(THINNING).max(FINALISTS));
    let splits = accuracy.rows() as f64;
    let squares_in_split = |split: usize| {
        let deviations: Vec<f64> = best.iter().map(|&entrant| accuracy.at(split, entrant) - means[entrant]).collect();
        squares_about(&deviations, mean(&deviations))
    };
    let freedom = ((splits - 1.0) * (best.len() as f64 - 1.0)).max(1.0);
    let variance = (0..accuracy.rows()).map(squares_in_split).sum::<f64>() / freedom;
    let floor = means[best[0]] - CLEARLY_BEHIND * (2.0 * variance / splits).sqrt();
    best.retain(|&entrant| means[entrant] >= floor);
    best.sort_unstable();
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_builds_up_to_the_whole_effort() {
        let rounds =
            |splits, trees| Effort { splits, trees }.rounds().iter().map(|r| (r.splits, r.trees)).collect::<Vec<_>>();
        assert_eq!(rounds(96, 500), [(3, 50), (6, 62), (12, 125), (24, 250), (48, 500), (96, 500)]);
        assert_eq!(rounds(5, 20), [(5, 20)]);
    }

    #[test]
    fn only_those_clearly_behind_are_dropped_from_a_small_field() {
        let accuracy = Matrix::new(3, 3, vec![0.90, 0.80, 0.85, 0.60, 0.50, 0.56, 0.89, 0.81, 0.84]);
        assert_eq!(survivors(&accuracy), [0, 2]);
    }
}
