//! A trained ensemble, and its vote on new samples.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::gaps::Gaps;
use super::likeness::Likeness;
use super::loss::Share;
use super::space::{Kernel, Points, Space};
use super::trees::Trees;
use crate::learn::learner::{intact, intact_weights};
use crate::learn::softmax::{softmax, temper};
use crate::learn::standard::Standard;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::product;
use crate::numeric::vector::{add_scaled, all};
use crate::runtime::{Result, Task, ensure};

/// The samples that one thread predicts at a time.
const BLOCK: usize = 128;

/// Users store these, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Ensemble {
    pub(super) classes: usize,
    /// The classes that had training rows. The members score only these.
    pub(super) present: Vec<usize>,
    pub(super) ridges: Vec<Ridge>,
    pub(super) trees: Option<(Trees, Share)>,
    #[serde(rename = "witnesses")]
    pub(super) likeness: Likeness,
    /// Of the training values, if it predicts a quantity. It then has one column of scores, as if for one class.
    #[serde(default)]
    pub(super) scale: Option<Standard>,
    /// The share of even odds in its probabilities.
    #[serde(default)]
    pub(super) luck: f64,
    #[serde(default)]
    pub(super) gaps: Option<Gaps>,
    /// Whether too few groups could be left out to judge the members, and to calibrate their vote.
    #[serde(default)]
    pub is_blind: bool,
}

/// The ridges of one space, which share its inner products.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Ridge {
    pub(super) space: Space,
    #[serde(rename = "voters")]
    pub(super) members: Vec<Member>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) kernel: Kernel,
    /// A row for each known sample.
    pub(super) coefficients: Matrix<'static>,
    #[serde(rename = "voice")]
    pub(super) share: Share,
}

/// Each has a row for each sample.
#[derive(Debug)]
pub struct Prediction {
    /// The probability of each class, or the quantity.
    pub scores: Matrix<'static>,
    /// A column for each measure of how like its most probable class a sample is.
    pub likeness: Matrix<'static>,
    /// For a quantity, the standard deviation among the members.
    pub spread: Option<Vec<f64>>,
}

/// The members in words.
#[derive(Debug, Default, Serialize)]
pub struct Recipe {
    pub view: Vec<String>,
    pub learner: Vec<String>,
    pub weight: Vec<f64>,
}

impl Ensemble {
    fn members(&self) -> impl Iterator<Item = (&Space, &Member)> {
        self.ridges.iter().flat_map(|ridge| ridge.members.iter().map(|member| (&ridge.space, member)))
    }

    fn shares(&self) -> impl Iterator<Item = Share> {
        self.members().map(|(_, member)| member.share).chain(self.trees.as_ref().map(|(_, share)| *share))
    }

    pub fn recipe(&self) -> Recipe {
        let ridges = self.members().map(|(space, member)| (space.to_string(), member.kernel.to_string()));
        let trees = self.trees.iter().map(|(trees, _)| (trees.view.to_string(), "boosted trees".to_owned()));
        let mut recipe = Recipe::default();
        for ((view, learner), share) in ridges.chain(trees).zip(self.shares()).filter(|(_, share)| share.weight > 0.0) {
            recipe.view.push(view);
            recipe.learner.push(learner);
            recipe.weight.push(share.weight);
        }
        recipe
    }

    fn validate(&self, known: &Matrix, columns: usize, classes: usize) -> Result<()> {
        let are_classes =
            self.present.is_sorted_by(|a, b| a < b) && self.present.last().is_some_and(|&last| last < classes);
        intact(self.classes == classes && are_classes, "its parts do not match its classes")?;
        intact(self.scale.is_none() || classes == 1, "it predicts a quantity, and no classes")?;
        intact(columns > 0 && known.rows() > 0, "its training samples are missing")?;
        intact_weights(known, known.rows(), columns)?;
        self.gaps.iter().try_for_each(|gaps| gaps.validate(columns))?;
        self.ridges.iter().try_for_each(|ridge| ridge.space.validate(columns))?;
        for (_, member) in self.members() {
            member.kernel.validate()?;
            intact_weights(&member.coefficients, known.rows(), self.present.len())?;
        }
        self.trees.iter().try_for_each(|(trees, _)| trees.validate(columns, self.present.len()))?;
        let Likeness { members, known_classes, .. } = &self.likeness;
        let are_members = members.iter().all(|&member| member < self.members().count());
        intact(are_members && known_classes.len() == known.rows(), "it cannot tell known samples from strangers")?;
        let total: f64 = self.shares().map(|share| share.weight).sum();
        let is_positive = self.shares().all(|share| share.weight >= 0.0 && share.factor >= 0.0);
        intact(
            is_positive && (0.0..1.0).contains(&self.luck) && (total - 1.0).abs() < 1e-9,
            "the weights of its parts do not add up",
        )
    }

    /// The model may have been stored and damaged. `known` holds the rows that training kept. Both it and the finite
    /// `x` have a row for each sample.
    pub fn predict(&self, known: &Matrix, x: &Matrix, classes: usize, task: &Task) -> Result<Prediction> {
        self.validate(known, x.columns(), classes)?;
        task.reserve("the class probabilities", 3.0 * x.rows() as f64 * classes as f64)?;
        let known = Gaps::filled(self.gaps.as_ref(), known).transposed();
        let x = Gaps::filled(self.gaps.as_ref(), x);
        let places = task.part(0.0, |task| task.map(&self.ridges, |ridge, task| ridge.space.place(&known, task)))?;
        let rows: Vec<usize> = (0..x.rows()).collect();
        let blocks =
            task.map(rows.par_chunks(BLOCK), |rows, task| self.vote(&places, &x.rows_as_columns(rows), task))?;

        let of_present = |row: usize, class: usize| blocks[row / BLOCK].scores.at(row % BLOCK, class);
        let chance = |row, class| self.present.binary_search(&class).map_or(0.0, |class| of_present(row, class));
        Ok(Prediction {
            scores: Matrix::from_fn(x.rows(), classes, chance),
            likeness: Matrix::from_fn(
                x.rows(),
                blocks.first().map_or(0, |block| block.likeness.columns()),
                |row, j| blocks[row / BLOCK].likeness.at(row % BLOCK, j),
            ),
            spread: self
                .scale
                .map(|_| blocks.iter().flat_map(|block| block.spread.iter().flatten().copied()).collect()),
        })
    }

    /// `places` has the known samples in each space. Each of `samples` is a column.
    fn vote(&self, places: &[Points], samples: &Matrix, task: &Task) -> Result<Prediction> {
        let mut scores = Vec::new();
        let mut by_space = Vec::new();
        for (ridge, known) in self.ridges.iter().zip(places) {
            let products = task.part(0.0, |task| known.with(ridge.space.place(samples, task)?, task))?;
            let of = |member: &Member| product(member.kernel.of(&products).array().t(), member.coefficients.array());
            scores.extend(ridge.members.iter().map(of));
            by_space.push(products);
        }
        if let Some((trees, _)) = &self.trees {
            scores.push(task.part(0.0, |task| trees.scores(samples, self.present.len(), task))?);
        }
        let mut vote = Matrix::zeros(samples.columns(), self.present.len());
        for (scores, share) in scores.iter().zip(self.shares()) {
            add_scaled(vote.values_mut(), share.factor, scores.values());
        }

        let found = match self.scale {
            None => {
                Prediction { likeness: self.likeness.measure(&scores, &by_space[0], &vote), scores: vote, spread: None }
            }
            Some(scale) => Prediction {
                likeness: Matrix::new(vote.rows(), 1, self.likeness.nearness(&by_space[0], &vote)),
                spread: Some(self.spread(&scores, &vote).map(|spread| scale.spread * spread).collect()),
                scores: Matrix::from_fn(vote.rows(), 1, |sample, _| scale.restore(vote.at(sample, 0))),
            },
        };
        self.finish(found)
    }

    fn spread(&self, scores: &[Matrix], vote: &Matrix) -> impl Iterator<Item = f64> {
        (0..vote.rows()).map(move |sample| {
            let deviations = scores.iter().map(|own| own.at(sample, 0) - vote.at(sample, 0));
            deviations.zip(self.shares()).map(|(deviation, share)| share.weight * deviation.powi(2)).sum::<f64>().sqrt()
        })
    }

    fn finish(&self, mut found: Prediction) -> Result<Prediction> {
        ensure!(
            all(found.scores.values(), f64::is_finite) && all(found.likeness.values(), f64::is_finite),
            "the scores overflow: the values are too large, or the model is damaged"
        );
        if self.scale.is_none() {
            let samples = found.scores.rows();
            softmax(found.scores.values_mut(), samples);
            temper(&mut found.scores, &vec![1.0 - self.luck; samples]);
        }
        Ok(found)
    }
}
