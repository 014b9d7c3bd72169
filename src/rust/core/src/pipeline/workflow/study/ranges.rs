//! The ranges of many spectra: the usual one, and how much of a range each covers.

use serde::Serialize;

use crate::numeric::matrix::Matrix;
use crate::numeric::order::median;
use crate::numeric::vector::{position_of_max, range};

/// Each range is its two ends.
#[derive(Debug, PartialEq, Serialize)]
pub struct Ranges {
    /// From the median start to the median end.
    pub usual: Vec<f64>,
    /// What all cover. It runs backwards if they have nothing in common.
    pub shared: Vec<f64>,
    /// What any covers.
    pub whole: Vec<f64>,
    /// The share of the whole that all cover.
    pub share: f64,
    pub shortest: usize,
}

impl Ranges {
    /// `ends` has a column for each of one or more spectra.
    pub fn of(ends: &Matrix) -> Self {
        let [starts, stops]: [Vec<f64>; 2] = [0, 1].map(|side| ends.row(side).collect());
        let (first_start, last_start) = range(starts.iter().copied());
        let (first_stop, last_stop) = range(stops.iter().copied());

        Self {
            usual: vec![median(&starts, &mut Vec::new()), median(&stops, &mut Vec::new())],
            shared: vec![last_start, first_stop],
            whole: vec![first_start, last_stop],
            share: share_of(first_stop - last_start, last_stop - first_start),
            shortest: position_of_max(ends.each_column().map(|own| own[0] - own[1])),
        }
    }
}

/// For each spectrum. A share is negative where the two ranges lie apart.
#[derive(Debug, PartialEq, Serialize)]
pub struct Overlap {
    /// The share of the wanted range that the spectrum covers.
    pub of_wanted: Vec<f64>,
    /// The overlap as a share of the longer of the two.
    pub of_longer: Vec<f64>,
}

pub fn overlap(ends: &Matrix, [low, high]: [f64; 2]) -> Overlap {
    let shares = ends.each_column().map(|own| {
        let common = own[1].min(high) - own[0].max(low);
        (share_of(common, high - low), share_of(common, (high - low).max(own[1] - own[0])))
    });
    let (of_wanted, of_longer) = shares.unzip();
    Overlap { of_wanted, of_longer }
}

/// A range of one point is covered by that point.
fn share_of(part: f64, whole: f64) -> f64 {
    if part == whole { 1.0 } else { part / whole }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_short_spectrum_narrows_what_is_shared_and_not_what_is_usual() {
        let ends = Matrix::new(2, 3, vec![0.0, 10.0, 4.0, 6.0, 0.0, 20.0]);
        let found = Ranges::of(&ends);
        assert_eq!((found.usual, found.shared, found.whole), (vec![0.0, 10.0], vec![4.0, 6.0], vec![0.0, 20.0]));
        assert_eq!((found.share, found.shortest), (0.1, 1));

        let found = overlap(&ends, [0.0, 10.0]);
        assert_eq!((found.of_wanted, found.of_longer), (vec![1.0, 0.2, 1.0], vec![1.0, 0.2, 0.5]));
        assert_eq!(overlap(&ends, [8.0, 12.0]).of_wanted[1], -0.5);
    }
}
