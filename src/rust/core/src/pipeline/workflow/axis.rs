//! Spectra that are compared point by point, such as infrared and Raman spectra, on the axis of the training spectra.

use crate::numeric::interpolate::resample;
use crate::numeric::order::median_in_place;
use crate::runtime::{Result, ensure};

/// The axis of the spectrum with the median number of points in the usual range, within that range.
pub fn common_axis(axes: &[&[f64]]) -> Result<Vec<f64>> {
    let median =
        |of: &dyn Fn(&[f64]) -> f64| median_in_place(&mut axes.iter().map(|axis| of(axis)).collect::<Vec<_>>());
    let low = median(&|axis| axis[0]);
    let high = median(&|axis| axis[axis.len() - 1]);
    let span = |axis: &[f64]| axis.partition_point(|&x| x < low)..axis.partition_point(|&x| x <= high);
    let mut within: Vec<&[f64]> = axes.iter().map(|axis| &axis[span(axis)]).collect();
    within.sort_by_key(|axis| axis.len());
    let mut axis = within[within.len() / 2].to_vec();
    axis.dedup();
    ensure!(!axis.is_empty(), "the spectra have no range in common");
    Ok(axis)
}

/// A spectrum's values at the points of `axis`. Beyond its ends it stays level.
pub fn row(axis: &[f64], x: &[f64], y: &[f64]) -> Vec<f64> {
    let within: Vec<f64> = axis.iter().map(|at| at.clamp(x[0], x[x.len() - 1])).collect();
    resample(x, y, &within).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_short_spectrum_does_not_cut_the_axis() {
        let usual = [1.0, 2.0, 3.0, 4.0];
        let axis = common_axis(&[&[2.5, 3.5], &usual, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]]).unwrap();
        assert_eq!(axis, usual);
        assert_eq!(row(&axis, &[2.5, 3.5], &[10.0, 20.0]), [10.0, 10.0, 15.0, 20.0]);
    }
}
