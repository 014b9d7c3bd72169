//! Helpers for the unit tests.

use crate::learn::data::{Dataset, Labels};
use crate::numeric::matrix::Matrix;
use crate::runtime::{Seed, random::normal};

#[track_caller]
pub fn assert_close(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len(), "lengths differ");
    for (i, (a, b)) in got.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance, "element {i} is {a}, expected {b}");
    }
}

/// Standard normal values.
pub fn noise(seed: u64, count: usize) -> Vec<f64> {
    let mut rng = Seed::new(seed).rng();
    (0..count).map(|_| normal(&mut rng)).collect()
}

/// Noise in which column `k` is raised by 3 in class `k`. Classes take turns down the rows.
pub fn planted(seed: u64, rows: usize, columns: usize, classes: usize) -> (Dataset<'static>, Labels) {
    let mut x = Matrix::new(rows, columns, noise(seed, rows * columns));
    for row in 0..rows {
        x.column_mut(row % classes)[row] += 3.0;
    }
    (Dataset::new(x), Labels::new((0..rows).map(|row| row % classes).collect(), classes))
}

/// Compares the gradient that `objective` writes with central differences.
#[track_caller]
pub fn assert_gradient(mut objective: impl FnMut(&[f64], &mut [f64]) -> f64, point: &[f64]) {
    const STEP: f64 = 1e-5;
    let mut gradient = vec![0.0; point.len()];
    let mut moved = |i: usize, step: f64| {
        let mut point = point.to_vec();
        point[i] += step;
        objective(&point, &mut gradient)
    };
    let numerical: Vec<f64> = (0..point.len()).map(|i| (moved(i, STEP) - moved(i, -STEP)) / (2.0 * STEP)).collect();
    objective(point, &mut gradient);
    assert_close(&gradient, &numerical, 1e-6);
}
