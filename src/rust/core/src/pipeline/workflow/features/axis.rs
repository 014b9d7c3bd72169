//! Spectra that are compared point by point, such as infrared and Raman spectra, on the axis of the training spectra.

use serde::{Deserialize, Serialize};

use crate::learn::layout::Layout;
use crate::numeric::interpolate::resample;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::{median, median_in_place, quantile, sorted};
use crate::numeric::vector::{mean, range, squares_about, sum_pairs};
use crate::peaks::matching::nearest;
use crate::runtime::{Error, Result, ensure};

/// How many steps a spectrum may stay away from a point of an axis that it is put on.
const REACH: f64 = 2.0;
/// Within a gap it may stay further away on a fine axis: this share of the range, up to so many steps.
const GAP_SHARE: f64 = 0.01;
const GAP_REACH: f64 = 5.0;
/// A table that lacks more than this share of its values has no gaps: its peaks were not detected.
const MOST_MISSING: f64 = 0.15;
/// The rows that show whether a table holds curves.
const SHOWN: usize = 200;
/// Absorbance and transmittance are mirror images, and correlate at nearly -1.
const MIRRORED: f64 = -0.5;
/// In widths of the usual values: a training spectrum further off than this is in another unit.
const FAR: f64 = 2.0;

/// Within some ends, the axis of the spectrum with the median number of points there.
pub fn common_axis(axes: &[&[f64]], [low, high]: [f64; 2]) -> Result<Vec<f64>> {
    let span = |axis: &[f64]| {
        let start = axis.partition_point(|&x| x < low);
        start..axis.partition_point(|&x| x <= high).max(start)
    };
    let mut within: Vec<&[f64]> = axes.iter().map(|axis| &axis[span(axis)]).collect();
    within.sort_by_key(|axis| axis.len());
    let mut axis = within[within.len() / 2].to_vec();
    axis.dedup();
    ensure!(!axis.is_empty(), "the spectra have no range in common");
    Ok(axis)
}

/// The first point of `axis` that a spectrum with the places `x` does not come near, beyond its ends or in a gap.
pub fn first_uncovered(axis: &[f64], x: &[f64]) -> Option<f64> {
    if x.is_empty() || x == axis {
        return axis.first().copied().filter(|_| x.is_empty());
    }
    let mut steps: Vec<f64> = x.windows(2).map(|two| two[1] - two[0]).collect();
    let own_step = if steps.is_empty() { 0.0 } else { median_in_place(&mut steps) };
    let is_uncovered = |&point: &usize| {
        let neighbours = [point.wrapping_sub(1), point + 1].into_iter().filter_map(|other| axis.get(other));
        let step = neighbours.map(|other| (other - axis[point]).abs()).reduce(f64::min).unwrap_or(0.0);
        let is_within = (x[0]..=x[x.len() - 1]).contains(&axis[point]);
        let in_gap = (GAP_SHARE * (axis[axis.len() - 1] - axis[0])).min(GAP_REACH * step).max(REACH * own_step);
        let reach = (REACH * step).max(if is_within { in_gap } else { own_step });
        (x[nearest(x, axis[point])] - axis[point]).abs() > reach
    };
    (0..axis.len()).find(is_uncovered).map(|point| axis[point])
}

/// A spectrum's values at the points of `axis`. Beyond its ends it stays level.
pub fn row(axis: &[f64], x: &[f64], y: &[f64]) -> Vec<f64> {
    let within: Vec<f64> = axis.iter().map(|at| at.clamp(x[0], x[x.len() - 1])).collect();
    resample(x, y, &within).collect()
}

/// Whether the rows of a table are curves, in which a missing value is a gap.
pub fn holds_curves(table: &Matrix, layout: Layout) -> bool {
    let missing = table.values().iter().filter(|value| !value.is_finite()).count();
    let shown: Vec<usize> = (0..table.rows()).step_by(table.rows().div_ceil(SHOWN).max(1)).collect();
    let mut samples = table.rows_as_columns(&shown);
    let axis: Vec<f64> = (0..table.columns()).map(|column| column as f64).collect();
    samples.each_column_mut().for_each(|sample| _ = bridge(&axis, sample));

    missing as f64 <= MOST_MISSING * table.values().len() as f64 && layout.has_curves(&samples.finite_or_zero())
}

/// Fills the gaps of a curve on an ascending `axis`, and returns a point of one that was too long for that.
pub fn bridge(axis: &[f64], values: &mut [f64]) -> Option<f64> {
    let (x, y): (Vec<f64>, Vec<f64>) = axis.iter().zip(&*values).filter(|(_, value)| value.is_finite()).unzip();
    if (1..axis.len()).contains(&x.len()) {
        values.copy_from_slice(&row(axis, &x, &y));
    }
    first_uncovered(axis, &x)
}

/// What the values of the training spectra were like, by which those in another unit are known.
/// Stored models hold this, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Usual {
    pub mean: Vec<f64>,
    pub low: f64,
    pub high: f64,
}

impl Usual {
    /// `table` has a row for each spectrum. A few in another unit would make all others look odd, so those that are unlike
    /// the median spectrum do not count.
    pub fn of(table: &Matrix) -> Self {
        let median = table.each_column().map(|column| median(column, &mut Vec::new())).collect();
        let ends: (Vec<f64>, Vec<f64>) = (0..table.rows()).map(|row| range(table.row(row))).unzip();
        let (low, high) = (quantile(&sorted(ends.0), 0.25), quantile(&sorted(ends.1), 0.75));
        let middle = Self { mean: median, low: low - FAR * (high - low), high: high + FAR * (high - low) };

        let usual: Vec<usize> =
            middle.are_unlike(table).enumerate().filter(|(_, odd)| !odd).map(|(row, _)| row).collect();
        let are_few = 10 * (table.rows() - usual.len()) <= table.rows();
        if are_few && usual.len() < table.rows() {
            Self::of_all(&table.select_rows(&usual))
        } else {
            Self::of_all(table)
        }
    }

    fn of_all(table: &Matrix) -> Self {
        let (low, high) = range(table.values().iter().copied());
        Self { mean: table.each_column().map(mean).collect(), low, high }
    }

    /// How many rows lie far outside the training values, or are their mirror image.
    pub fn count_unlike(&self, table: &Matrix) -> Result<usize> {
        if table.columns() != self.mean.len() || self.mean.is_empty() {
            return Err(Error::DamagedModel("its mean spectrum does not fit its axis".to_owned()));
        }
        Ok(self.are_unlike(table).filter(|&odd| odd).count())
    }

    fn are_unlike(&self, table: &Matrix) -> impl Iterator<Item = bool> {
        let width = self.high - self.low;
        let usual_level = mean(&self.mean);
        let usual_spread = squares_about(&self.mean, usual_level);
        (0..table.rows()).map(move |row| {
            let mut values: Vec<f64> = table.row(row).collect();
            let level = mean(&values);
            let covariance = sum_pairs(&values, &self.mean, |own, usual| (own - level) * (usual - usual_level));
            let is_mirrored = covariance < MIRRORED * (squares_about(&values, level) * usual_spread).sqrt();
            is_mirrored || !(self.low - width..=self.high + width).contains(&median_in_place(&mut values))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_is_that_of_the_usual_spectrum() {
        let usual = [1.0, 2.0, 3.0, 4.0];
        let axis = common_axis(&[&[0.5, 4.5], &usual, &[0.0, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0]], [1.0, 4.0]).unwrap();
        assert_eq!(axis, usual);
        assert_eq!(row(&axis, &[2.5, 3.5], &[10.0, 20.0]), [10.0, 10.0, 15.0, 20.0]);
    }

    #[test]
    fn a_short_gap_is_bridged_and_a_long_one_is_named() {
        let axis: Vec<f64> = (0..20).map(f64::from).collect();
        let mut values = axis.clone();
        values[3..6].fill(f64::NAN);
        assert_eq!((bridge(&axis, &mut values), &values), (None, &axis));
        values[3..12].fill(f64::NAN);
        assert_eq!(bridge(&axis, &mut values), Some(5.0));
    }

    #[test]
    fn a_spectrum_must_come_within_two_steps_of_every_point() {
        let axis: Vec<f64> = (0..20).map(f64::from).collect();
        let without = |gap: std::ops::Range<f64>| axis.iter().copied().filter(|x| !gap.contains(x)).collect::<Vec<_>>();
        assert_eq!(first_uncovered(&axis, &without(0.0..2.0)), None);
        assert_eq!(first_uncovered(&axis, &without(17.0..20.0)), Some(19.0));
        assert_eq!(first_uncovered(&axis, &without(5.0..12.0)), Some(7.0));
        assert_eq!(first_uncovered(&axis, &[9.0, 15.0]), Some(0.0));
    }
}
