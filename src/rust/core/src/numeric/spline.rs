//! The natural cubic smoothing spline (Green and Silverman 1994), for a few dozen points.

use super::decompose::{solve_positive_definite, symmetric_eigen};
use super::matrix::Matrix;
use super::product::cross_product;
use super::roots::bisect;
use super::vector::{add_scaled, dot};

/// The spline's values at the strictly ascending `x`, with the penalty at which the smoother matrix has the trace
/// `freedom`. `None` for fewer than three points.
pub fn smoothing_spline(x: &[f64], y: &[f64], freedom: f64) -> Option<Vec<f64>> {
    let inner = x.len().checked_sub(2).filter(|&inner| inner > 0)?;
    let step = |i: usize| x[i + 1] - x[i];
    let differences = Matrix::from_fn(inner, x.len(), |knot, point| match point.wrapping_sub(knot) {
        0 => 1.0 / step(knot),
        1 => -1.0 / step(knot) - 1.0 / step(knot + 1),
        2 => 1.0 / step(knot + 1),
        _ => 0.0,
    });
    let overlaps = Matrix::from_fn(inner, inner, |i, j| match i.abs_diff(j) {
        0 => (step(i) + step(i + 1)) / 3.0,
        1 => step(i.max(j)) / 6.0,
        _ => 0.0,
    });
    let roughness = cross_product(&differences, &solve_positive_definite(&overlaps, &differences)?);
    let (mut eigenvalues, vectors) = symmetric_eigen(&roughness)?;
    // Straight lines are not rough at all.
    eigenvalues[inner..].fill(0.0);

    let shrinkage = |log_penalty: f64| eigenvalues.iter().map(move |value| 1.0 / (1.0 + log_penalty.exp() * value));
    let log_penalty = bisect(-100.0, 100.0, |log_penalty| freedom - shrinkage(log_penalty).sum::<f64>());
    let mut fitted = vec![0.0; x.len()];
    for (vector, factor) in vectors.each_column().zip(shrinkage(log_penalty)) {
        add_scaled(&mut fitted, factor * dot(vector, y), vector);
    }
    Some(fitted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn freedom_runs_from_a_line_to_interpolation() {
        let (x, y) = ([-3.0, -1.0, 0.0, 1.0, 3.0], [9.0, 1.0, 0.0, 1.0, 9.0]);
        assert_close(&smoothing_spline(&x, &y, 2.0).unwrap(), &[4.0; 5], 1e-9);
        assert_close(&smoothing_spline(&x, &y, 5.0).unwrap(), &y, 1e-9);
    }
}
