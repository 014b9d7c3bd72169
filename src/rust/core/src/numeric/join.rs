//! A left join of two tables on the distance between their rows.

use serde::Serialize;

use super::distance::Metric;
use super::matrix::Matrix;
use super::order::ascending_order;
use super::vector::gather;
use crate::runtime::{Result, Task};

/// Pairs of rows, in the order of the left table and then of the right. An unmatched left row appears once, alone.
#[derive(Debug, Default, PartialEq, Serialize)]
pub struct Joined {
    pub left: Vec<usize>,
    pub right: Vec<Option<usize>>,
    pub distance: Vec<Option<f64>>,
}

/// Pairs the rows that are at most `reach` apart. A row with a value that is not finite matches nothing.
/// Under `metric`, no single coordinate may differ by more than the distance.
pub fn left_join(left: &Matrix, right: &Matrix, metric: Metric, reach: f64, task: &Task) -> Result<Joined> {
    let left = left.transposed();
    let right = right.transposed();
    let is_finite = |point: &[f64]| point.iter().all(|value| value.is_finite());
    let usable: Vec<usize> = (0..right.columns()).filter(|&row| is_finite(right.column(row))).collect();
    let first_values: Vec<f64> = usable.iter().map(|&row| right.at(0, row)).collect();
    let by_first_value = gather(&usable, &ascending_order(&first_values));

    let matches = |row: usize| {
        let point = left.column(row);
        let start = by_first_value.partition_point(|&other| point[0] - right.at(0, other) > reach);
        let end = by_first_value.partition_point(|&other| right.at(0, other) - point[0] <= reach);
        let candidates = if is_finite(point) { &by_first_value[start..end] } else { &[] };
        let distances =
            candidates.iter().map(|&other| (other, metric.distance(point, right.column(other), point.len())));
        distances.filter(|&(_, distance)| distance <= reach)
    };

    let mut joined = Joined::default();
    for row in 0..left.columns() {
        let mut found: Vec<(usize, f64)> = matches(row).collect();
        found.sort_unstable_by_key(|&(other, _)| other);
        // A pair takes five words here, and about as many again on its way to the caller.
        task.reserve("the joined table", 10.0 * (joined.left.len() + found.len()) as f64)?;
        for i in 0..found.len().max(1) {
            joined.left.push(row);
            joined.right.push(found.get(i).map(|&(other, _)| other));
            joined.distance.push(found.get(i).map(|&(_, distance)| distance));
        }
        task.advance(1.0 / left.columns() as f64)?;
    }
    Ok(joined)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_in_reach_gets_a_row() {
        let left = Matrix::new(3, 1, vec![10.0, f64::NAN, 50.0]);
        let right = Matrix::new(4, 1, vec![11.0, f64::NAN, 9.5, 11.5]);
        let joined = left_join(&left, &right, Metric::Euclidean, 1.0, &Task::default()).unwrap();
        assert_eq!(joined.left, [0, 0, 1, 2]);
        assert_eq!(joined.right, [Some(0), Some(2), None, None]);
        assert_eq!(joined.distance, [Some(1.0), Some(0.5), None, None]);
    }
}
