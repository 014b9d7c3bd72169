//! Whether the columns of a table are a curve, along which derivatives, bands and gaps have a meaning.

use serde::{Deserialize, Serialize};

use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{mean, squares_about, standard_deviation, sum_pairs};

/// Fewer columns leave no room for the window of a derivative.
pub const LEAST_CURVE: usize = 42;
/// Neighbouring columns are at least this correlated along a curve.
const LEAST_SMOOTHNESS: f64 = 0.3;
/// From sample to sample, neighbours on a curve differ at most this much beside columns that lie far apart.
const MOST_ROUGHNESS: f64 = 0.5;

/// What the headings of a table say of the order of its columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// They are places on a rising or falling axis.
    Axis,
    /// They are missing, or only number the columns.
    Numbered,
    /// They are names.
    Named,
}

impl Layout {
    /// Each of the finite `samples` is a column.
    pub fn has_curves(self, samples: &Matrix) -> bool {
        match self {
            _ if samples.rows() < LEAST_CURVE => false,
            Self::Axis => are_smooth(samples),
            Self::Numbered => are_smooth(samples) && roughness(samples) <= MOST_ROUGHNESS,
            Self::Named => false,
        }
    }
}

fn are_smooth(samples: &Matrix) -> bool {
    let mut correlations: Vec<f64> = samples.each_column().map(neighbour_correlation).collect();
    median_in_place(&mut correlations) >= LEAST_SMOOTHNESS
}

fn neighbour_correlation(values: &[f64]) -> f64 {
    let centre = mean(values);
    let products = sum_pairs(&values[1..], &values[..values.len() - 1], |a, b| (a - centre) * (b - centre));
    let correlation = products / squares_about(values, centre);
    if correlation.is_finite() { correlation } else { 0.0 }
}

/// Compounds that are sorted by their amount look smooth too, but only on a curve do neighbours vary together.
fn roughness(samples: &Matrix) -> f64 {
    let mut features = samples.transposed();
    for feature in features.each_column_mut() {
        let (centre, spread) = (mean(feature), standard_deviation(feature));
        feature.iter_mut().for_each(|value| *value = if spread > 0.0 { (*value - centre) / spread } else { 0.0 });
    }
    mean_difference(&features, 1) / mean_difference(&features, features.columns() / 4)
}

fn mean_difference(features: &Matrix, lag: usize) -> f64 {
    let pairs = features.each_column().zip(features.each_column().skip(lag));
    mean(&pairs.map(|(one, other)| sum_pairs(one, other, |a, b| (a - b) * (a - b))).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn sorted_compounds_are_a_curve_only_if_their_headings_are_an_axis() {
        let errors = Matrix::new(90, 20, noise(1, 1800));
        let sorted = Matrix::from_fn(90, 20, |i, j| (i as f64 + errors.at(i, j)) * (2.0 + errors.at(0, j)).abs());
        let waves = Matrix::from_fn(90, 20, |i, j| ((i + j) as f64 / 5.0).sin());

        let layouts = [Layout::Axis, Layout::Numbered, Layout::Named];
        assert_eq!(layouts.map(|layout| layout.has_curves(&sorted)), [true, false, false]);
        assert_eq!(layouts.map(|layout| layout.has_curves(&waves)), [true, true, false]);
        assert_eq!(layouts.map(|layout| layout.has_curves(&errors)), [false; 3]);
    }
}
