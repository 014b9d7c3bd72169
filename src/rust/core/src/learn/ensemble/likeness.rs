//! Measures of how like its class a sample is, which tell strangers from known samples.
//!
//! Each fit has views of its own, so it states them as standard scores among its own held-out rows. They are then
//! comparable between the folds and the final model.

use serde::{Deserialize, Serialize};

use super::space::Products;
use crate::learn::groups::Strata;
use crate::learn::standard::Standard;
use crate::numeric::matrix::Matrix;
use crate::numeric::nearest::nearest;
use crate::numeric::vector::{position_of_max, range};

/// Keeps the nearness of a sample to its own copy finite.
const LEAST_DISTANCE: f64 = 1e-9;

/// What tells how like its class a sample is. These members are kept even if they have no share of the vote.
#[derive(Debug, Serialize, Deserialize)]
pub struct Likeness {
    /// The best curved and the best linear ridge, as positions among all members, and their usual top scores.
    #[serde(rename = "voters")]
    pub members: [usize; 2],
    pub scores: [Standard; 2],
    /// In the first space.
    pub nearness: Standard,
    pub known_classes: Vec<usize>,
}

impl Likeness {
    /// A column for each measure, from the `scores` of all members, the `products` in the first space, and the `vote`.
    pub fn measure(&self, scores: &[Matrix], products: &Products, vote: &Matrix) -> Matrix<'static> {
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for (&member, usual) in self.members.iter().zip(self.scores) {
            columns.push(top_scores(&scores[member]).map(|top| usual.standardise(top)).collect());
        }
        columns.push(self.nearness(products, vote));
        Matrix::from_columns(vote.rows(), &columns)
    }

    /// Of each sample to the known ones of its most probable class.
    pub fn nearness(&self, products: &Products, vote: &Matrix) -> Vec<f64> {
        let classes = (0..vote.rows()).map(|sample| position_of_max(vote.row(sample))).enumerate();
        let found =
            classes.map(|(sample, class)| nearness(products, sample, |known| self.known_classes[known] == class));
        found.map(|value| self.nearness.standardise(value)).collect()
    }
}

/// Of the top scores of a ridge. They fall short of 1 for a sample that resembles no class.
pub fn usual_score(held_out: &Matrix) -> Standard {
    Standard::new(&top_scores(held_out).collect::<Vec<_>>())
}

/// Of the nearness of each known sample to those of its stratum in other groups.
pub fn usual_nearness(among_known: &Products, Strata { of_row, groups, .. }: &Strata) -> Standard {
    let found = (0..of_row.len()).map(|row| {
        nearness(among_known, row, |other| of_row[other] == of_row[row] && groups.of(other) != groups.of(row))
    });
    Standard::new(&found.filter(|value| value.is_finite()).collect::<Vec<_>>())
}

fn top_scores(scores: &Matrix) -> impl Iterator<Item = f64> {
    (0..scores.rows()).map(|row| range(scores.row(row)).1)
}

/// Minus the logarithm of the squared distance from a sample to the nearest of the known ones that count.
fn nearness(products: &Products, sample: usize, counts: impl Fn(usize) -> bool) -> f64 {
    let distances = products.distances(sample).enumerate().filter(|&(known, _)| counts(known));
    let least = nearest(1, distances).first().map_or(f64::INFINITY, |found| found.distance);
    -(least + LEAST_DISTANCE).ln()
}
