//! Distances between points with numeric and nominal coordinates (Wilson and Martinez 1997), and nearest neighbours.

use serde::Deserialize;

use super::matrix::Matrix;
use super::nearest::nearest;
use super::vector::{range, standard_deviation, sum_pairs};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task, ensure};

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Metric {
    Euclidean,
    Manhattan,
    /// The p-norm, for p of at least 1.
    Minkowski(f64),
    Chebyshev,
    Canberra,
    /// The number of nominal coordinates that differ.
    Overlap,
    /// Euclidean and overlap together. Among many points, numeric columns are divided by their range.
    Heom,
    /// The same, with numeric columns divided by four standard deviations.
    Hvdm,
}

impl Metric {
    /// The distance between two points whose first `numeric` coordinates are numeric and the rest nominal.
    pub fn distance(self, a: &[f64], b: &[f64], numeric: usize) -> f64 {
        let (a, a_nominal) = a.split_at(numeric);
        let (b, b_nominal) = b.split_at(numeric);
        let mismatches = || a_nominal.iter().zip(b_nominal).filter(|(a, b)| a != b).count() as f64;
        let squares = || vectorised!(sum_pairs(a, b, |a, b| (a - b) * (a - b)));
        let largest = || a.iter().zip(b).fold(0.0, |largest, (a, b)| (a - b).abs().max(largest));
        match self {
            Self::Euclidean => squares().sqrt(),
            Self::Manhattan => vectorised!(sum_pairs(a, b, |a, b| (a - b).abs())),
            Self::Minkowski(p) => {
                // Measured in the largest difference, no power overflows.
                let unit = largest().max(f64::MIN_POSITIVE);
                unit * sum_pairs(a, b, |a, b| ((a - b).abs() / unit).powf(p)).powf(p.recip())
            }
            Self::Chebyshev => largest(),
            Self::Canberra => {
                vectorised!(sum_pairs(a, b, |a, b| if a == b { 0.0 } else { (a - b).abs() / (a.abs() + b.abs()) }))
            }
            Self::Overlap => mismatches(),
            Self::Heom | Self::Hvdm => (squares() + mismatches()).sqrt(),
        }
    }

    fn unit_of(self, column: &[f64]) -> f64 {
        let unit = match self {
            Self::Heom => {
                let (low, high) = range(column.iter().copied());
                high - low
            }
            Self::Hvdm => 4.0 * standard_deviation(column),
            _ => 1.0,
        };
        if unit > 0.0 { unit } else { 1.0 }
    }
}

/// For each row of `x`, the `k` nearest other rows: nearest first, and the earlier row in a tie.
/// The first `numeric` columns are numeric and the rest nominal.
pub fn nearest_neighbours(
    x: &Matrix,
    numeric: usize,
    metric: Metric,
    k: usize,
    task: &Task,
) -> Result<Vec<Vec<usize>>> {
    let n = x.rows();
    ensure!(k < n, "{k} neighbours need more than {k} rows, and there are {n}");
    task.reserve("the table of neighbours", n as f64 * k as f64)?;
    let units: Vec<f64> = x.each_column().take(numeric).map(|column| metric.unit_of(column)).collect();
    let mut points = x.transposed();
    for row in 0..n {
        points.column_mut(row).iter_mut().zip(&units).for_each(|(value, unit)| *value /= unit);
    }
    task.map(0..n, |row, _| {
        let others = (0..n).filter(|&other| other != row);
        // A distance that overflows into NaN is the greatest.
        let distances = others.map(|other| {
            (other, metric.distance(points.column(row), points.column(other), numeric).min(f64::INFINITY))
        });
        Ok(nearest(k, distances).iter().map(|neighbour| neighbour.index).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn known_distances() {
        use Metric::*;
        let metrics = [Euclidean, Manhattan, Minkowski(1e4), Chebyshev, Canberra, Overlap, Heom];
        let got = metrics.map(|metric| metric.distance(&[0.0, 1.0, 0.0, 7.0], &[3.0, 5.0, 0.0, 8.0], 3));
        assert_close(&got, &[5.0, 7.0, 4.0, 4.0, 1.0 + 4.0 / 6.0, 1.0, 26_f64.sqrt()], 1e-12);
    }

    #[test]
    fn ties_go_to_the_earlier_row() {
        let x = Matrix::new(4, 1, vec![0.0, 1.0, 2.0, 1.0]);
        let got = nearest_neighbours(&x, 1, Metric::Euclidean, 2, &Task::default()).unwrap();
        assert_eq!(got, [[1, 3], [3, 0], [1, 3], [1, 0]]);
    }
}
