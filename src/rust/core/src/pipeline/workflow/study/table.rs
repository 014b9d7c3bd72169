//! A table whose rows are samples: those that hold nothing.

use serde::Serialize;

use crate::numeric::matrix::Matrix;

/// Among so few columns a constant row can be chance.
const FEW_COLUMNS: usize = 5;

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

fn finite_or_zero(value: f64) -> f64 {
    if value.is_finite() { value } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_peak_among_missing_values_is_a_sample() {
        let table = Matrix::from_fn(3, 6, |row, column| match (row, column) {
            (0, _) | (2, 3) => 7.0,
            _ => f64::NAN,
        });
        assert_eq!(judge_rows(&table), [Row::Flat, Row::Empty, Row::Usable]);
    }
}
