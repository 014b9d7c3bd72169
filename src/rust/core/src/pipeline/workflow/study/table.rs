//! A table whose rows are samples: those that hold nothing, and the columns that hold no measurement.

use serde::Serialize;

use crate::numeric::matrix::Matrix;
use crate::numeric::order::sorted;
use crate::numeric::vector::all;

/// Among so few columns a constant row can be chance.
const FEW_COLUMNS: usize = 5;
/// With fewer rows, or fewer values that differ, a column can be in order by chance.
const LEAST_ROWS: usize = 10;
const LEAST_STEPS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Row {
    Usable,
    Empty,
    Flat,
}

/// A missing value beside numbers counts as 0.
pub fn judge_rows(table: &Matrix) -> Vec<Row> {
    let mut has_number = vec![false; table.rows()];
    let mut varies = vec![table.columns() <= FEW_COLUMNS; table.rows()];
    for column in table.each_column() {
        for (row, (&value, &first)) in column.iter().zip(table.column(0)).enumerate() {
            has_number[row] |= value.is_finite();
            varies[row] |= finite_or_zero(value) != finite_or_zero(first);
        }
    }

    let states = has_number.into_iter().zip(varies).map(|state| match state {
        (false, _) => Row::Empty,
        (true, false) => Row::Flat,
        (true, true) => Row::Usable,
    });
    states.collect()
}

/// What a column's values look like.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Numbers {
    Fractions,
    Whole,
    /// Whole numbers that all differ and nearly fill their range, as row numbers do once rows are filtered and sorted.
    Scattered,
    /// Whole numbers that only rise or only fall, as those of rows, patients and plates do.
    Running,
}

pub fn judge_column(column: &[f64]) -> Numbers {
    if column.iter().any(|value| value.is_finite() && value.fract() != 0.0) {
        return Numbers::Fractions;
    }
    let mut distinct = sorted(column.iter().copied());
    distinct.dedup();
    if column.len() < LEAST_ROWS || distinct.len() < LEAST_STEPS || !all(column, f64::is_finite) {
        return Numbers::Whole;
    }

    if column.is_sorted() || column.iter().rev().is_sorted() {
        Numbers::Running
    } else if distinct.len() == column.len() && distinct[distinct.len() - 1] - distinct[0] < 1.5 * column.len() as f64 {
        Numbers::Scattered
    } else {
        Numbers::Whole
    }
}

fn finite_or_zero(value: f64) -> f64 {
    if value.is_finite() { value } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_rows_and_plates_are_told_from_counts() {
        let judge = |value: fn(i32) -> i32| judge_column(&(0..20).map(value).map(f64::from).collect::<Vec<_>>());
        assert_eq!([judge(|row| row + 1), judge(|row| 9 - row / 4)], [Numbers::Running; 2]);
        assert_eq!(judge(|row| 7 * row % 23), Numbers::Scattered);
        assert_eq!([judge(|row| row % 7), judge(|row| row / 10)], [Numbers::Whole; 2]);
    }

    #[test]
    fn one_peak_among_missing_values_is_a_sample() {
        let table = Matrix::from_fn(3, 6, |row, column| match (row, column) {
            (0, _) | (2, 3) => 7.0,
            _ => f64::NAN,
        });
        assert_eq!(judge_rows(&table), [Row::Flat, Row::Empty, Row::Usable]);
    }
}
