//! Measures of how like its class a sample is, which tell strangers from known samples.
//!
//! Each fit has views of its own, so it states them as standard scores among its own held-out rows. They are then
//! comparable between the folds and the final model.

use serde::{Deserialize, Serialize};

use super::space::Products;
use crate::learn::groups::Strata;
use crate::numeric::matrix::Matrix;
use crate::numeric::nearest::nearest;
use crate::numeric::vector::{mean, position_of_max, range, standard_deviation};

pub const MEASURES: usize = 3;
/// Keeps the nearness of a sample to its own copy finite.
const LEAST_DISTANCE: f64 = 1e-9;

/// What tells how like its class a sample is. These members are kept even if they have no share of the vote.
#[derive(Debug, Serialize, Deserialize)]
pub struct Likeness {
    /// The best Gaussian and the best linear ridge, as positions among all members, and their usual top scores.
    #[serde(rename = "voters")]
    pub members: [usize; 2],
    pub scores: [Standard; 2],
    /// In the first space.
    pub nearness: Standard,
    pub known_classes: Vec<usize>,
}

impl Likeness {
    /// From the `scores` of all members, the `products` in the first space, and the `vote`.
    pub fn measure(&self, scores: &[Matrix], products: &Products, vote: &Matrix) -> Matrix<'static> {
        let of_ridge =
            |ridge: usize| top_scores(&scores[self.members[ridge]]).map(move |top| self.scores[ridge].standardise(top));
        let of_neighbour = |sample: usize| {
            let class = position_of_max(vote.row(sample));
            self.nearness.standardise(nearness(products, sample, |known| self.known_classes[known] == class))
        };
        let values: Vec<f64> = of_ridge(0).chain(of_ridge(1)).chain((0..vote.rows()).map(of_neighbour)).collect();
        Matrix::new(vote.rows(), MEASURES, values)
    }
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Standard {
    centre: f64,
    spread: f64,
}

impl Standard {
    fn new(values: &[f64]) -> Self {
        let spread = standard_deviation(values);
        if spread.is_normal() { Self { centre: mean(values), spread } } else { Self { centre: 0.0, spread: 1.0 } }
    }

    /// Of the top scores of a ridge. They fall short of 1 for a sample that resembles no class.
    pub fn of_scores(held_out: &Matrix) -> Self {
        Self::new(&top_scores(held_out).collect::<Vec<_>>())
    }

    /// Of the nearness of each known sample to those of its class in other groups.
    pub fn of_nearness(among_known: &Products, strata: &Strata) -> Self {
        let of_row = |row: usize| {
            let is_peer = |other: usize| {
                strata.of_row[other] == strata.of_row[row] && strata.groups.of(other) != strata.groups.of(row)
            };
            nearness(among_known, row, is_peer)
        };
        Self::new(&(0..strata.of_row.len()).map(of_row).filter(|value| value.is_finite()).collect::<Vec<_>>())
    }

    fn standardise(self, value: f64) -> f64 {
        (value - self.centre) / self.spread
    }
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
