//! What each feature tells of a quantity on its own. The replicates of a group count once, by their mean.
//!
//! A curve first loses its running mean, or every point would mostly tell of the baseline.

use serde::Serialize;

use super::markers::{Differences, are_summits, mean_of};
use crate::learn::data::Values;
use crate::learn::layout::Layout;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::mid_ranks;
use crate::numeric::vector::{is_constant, mean, range, squares_about, sum_pairs};
use crate::runtime::{Result, Task};
use crate::stats::fdr::benjamini_hochberg;
use crate::stats::tails::f_upper;

/// The running mean reaches this share of the curve to each side.
const BASELINE_REACH: f64 = 1.0 / 16.0;
/// That leaves a trough beside each band. A summit below this share of the greatest within reach is taken for one.
const LEAST_SUMMIT: f64 = 0.5;
/// The samples that show whether they are curves.
const SHOWN: usize = 500;

#[derive(Debug, Serialize)]
pub struct Correlations {
    /// The false discovery rate.
    pub q_value: Vec<f64>,
    pub correlation: Vec<f64>,
}

/// The means of the groups.
pub struct Means {
    x: Matrix<'static>,
    values: Vec<f64>,
    /// In columns, if they are a curve.
    reach: Option<usize>,
}

impl Means {
    pub fn new(x: &Matrix, values: &Values, layout: Layout) -> Self {
        let units = values.units();
        let mut means =
            Matrix::from_fn(units.len(), x.columns(), |unit, column| mean_of(x.column(column), &units[unit]));

        let shown: Vec<usize> = (0..x.rows()).step_by(x.rows().div_ceil(SHOWN)).collect();
        let is_curve = layout.has_curves(&x.rows_as_columns(&shown));
        let reach = is_curve.then_some((BASELINE_REACH * x.columns() as f64) as usize);
        if let Some(reach) = reach {
            subtract_running_mean(&mut means, reach);
        }
        Self { x: means, values: units.iter().map(|rows| mean_of(&values.of_row, rows)).collect(), reach }
    }

    /// The share is the squared correlation.
    pub fn differences(&self) -> Differences {
        let (share, sizes): (Vec<f64>, Vec<f64>) = (self.x.each_column())
            .map(|column| (correlation(column, &self.values).powi(2), covariance(column, &self.values).abs()))
            .unzip();

        let mut is_summit = are_summits(&sizes);
        if let Some(reach) = self.reach {
            for (column, is_summit) in is_summit.iter_mut().enumerate().filter(|(_, is_summit)| **is_summit) {
                let around = &sizes[column.saturating_sub(reach)..sizes.len().min(column + reach + 1)];
                *is_summit = sizes[column] >= LEAST_SUMMIT * range(around.iter().copied()).1;
            }
        }
        Differences { share, is_summit, is_curve: self.reach.is_some() }
    }

    /// One outlier can make a correlation, so the tests of the values and of their ranks must agree.
    pub fn significance(&self, task: &Task) -> Result<Correlations> {
        let ranks = mid_ranks(&self.values);
        let freedom = self.values.len() as f64 - 2.0;
        let tested = task.map(0..self.x.columns(), |column, _| {
            let column = self.x.column(column);
            let found = correlation(column, &self.values);
            let weaker = found.powi(2).min(correlation(&mid_ranks(column), &ranks).powi(2)).min(1.0 - f64::EPSILON);
            Ok((if freedom > 0.0 { f_upper(freedom * weaker / (1.0 - weaker), 1.0, freedom) } else { 1.0 }, found))
        })?;

        let (p_values, correlation): (Vec<f64>, _) = tested.into_iter().unzip();
        Ok(Correlations { q_value: benjamini_hochberg(&p_values), correlation })
    }
}

/// Along each row. The window stays centred and narrows towards the ends, so that a slope leaves nothing there either.
fn subtract_running_mean(x: &mut Matrix, reach: usize) {
    let last = x.columns() - 1;
    let mut totals = vec![0.0; last + 2];
    for mut row in x.array_mut().rows_mut() {
        (0..=last).for_each(|column| totals[column + 1] = totals[column] + row[column]);
        for column in 0..=last {
            let half = reach.min(column).min(last - column);
            let baseline = (totals[column + half + 1] - totals[column - half]) / (2 * half + 1) as f64;
            row[column] = if half == 0 { 0.0 } else { row[column] - baseline };
        }
    }
}

/// Times the number of values.
fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    sum_pairs(a, b, |a, b| (a - mean_a) * (b - mean_b))
}

/// 0 if either does not vary.
fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let found = covariance(a, b) / (squares_about(a, mean(a)).sqrt() * squares_about(b, mean(b)).sqrt());
    if found.is_finite() && !is_constant(a) { found.clamp(-1.0, 1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::groups::Groups;
    use crate::numeric::vector::position_of_max;
    use crate::testing::noise;

    #[test]
    fn a_band_is_found_under_a_baseline_that_varies_far_more() {
        let causes = Matrix::new(40, 3, noise(1, 120));
        let errors = Matrix::new(40, 200, noise(2, 8000));
        let x = Matrix::from_fn(40, 200, |row, point| {
            let band = causes.at(row, 0) * (-(point as f64 - 60.0).powi(2) / 32.0).exp();
            band + 50.0 * causes.at(row, 1) + causes.at(row, 2) * point as f64 + 0.05 * errors.at(row, point)
        });
        let values = Values { of_row: causes.column(0).to_vec(), groups: Groups::default() };

        let Differences { share, is_summit, .. } = Means::new(&x, &values, Layout::Axis).differences();
        let best = position_of_max(share.iter().zip(is_summit).map(|(share, is_summit)| share * f64::from(is_summit)));
        assert!(best.abs_diff(60) <= 1, "{best}");
    }
}
