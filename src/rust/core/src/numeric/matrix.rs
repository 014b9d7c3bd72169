//! A column-major matrix that owns its values or borrows them.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Matrix<'a> {
    rows: usize,
    columns: usize,
    values: Cow<'a, [f64]>,
}

#[derive(Deserialize)]
#[serde(rename = "Matrix")]
struct Unchecked {
    rows: usize,
    columns: usize,
    values: Vec<f64>,
}

impl TryFrom<Unchecked> for Matrix<'_> {
    type Error = &'static str;

    fn try_from(Unchecked { rows, columns, values }: Unchecked) -> Result<Self, Self::Error> {
        if rows.checked_mul(columns) != Some(values.len()) {
            return Err("a matrix does not match its dimensions");
        }
        Ok(Self::new(rows, columns, values))
    }
}

impl<'a> Matrix<'a> {
    pub fn new(rows: usize, columns: usize, values: impl Into<Cow<'a, [f64]>>) -> Self {
        let values = values.into();
        assert_eq!(values.len(), rows * columns, "a matrix must match its dimensions");
        Self { rows, columns, values }
    }

    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self::new(rows, columns, vec![0.0; rows * columns])
    }

    pub fn from_fn(rows: usize, columns: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(rows * columns);
        for column in 0..columns {
            values.extend((0..rows).map(|row| value(row, column)));
        }
        Self::new(rows, columns, values)
    }

    pub fn from_columns(rows: usize, columns: &[Vec<f64>]) -> Self {
        Self::new(rows, columns.len(), columns.concat())
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        self.values.to_mut()
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.values[column * self.rows + row]
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.rows..][..self.rows]
    }

    #[inline]
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values.to_mut()[column * self.rows..][..self.rows]
    }

    pub fn each_column(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        (0..self.columns).map(|column| self.column(column))
    }

    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = f64> {
        (0..self.columns).map(move |column| self.at(row, column))
    }

    pub fn view(&self) -> Matrix<'_> {
        Matrix::new(self.rows, self.columns, self.values())
    }

    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Matrix<'static> {
        Matrix::from_fn(rows.len(), columns.len(), |row, column| self.at(rows[row], columns[column]))
    }

    pub fn select_rows(&self, rows: &[usize]) -> Matrix<'static> {
        Matrix::from_fn(rows.len(), self.columns, |row, column| self.at(rows[row], column))
    }

    pub fn transposed(&self) -> Matrix<'static> {
        const TILE: usize = 16;
        let mut values = vec![0.0; self.values.len()];
        for first in (0..self.rows).step_by(TILE) {
            for (column, source) in self.each_column().enumerate() {
                for (row, &value) in source.iter().enumerate().skip(first).take(TILE) {
                    values[row * self.columns + column] = value;
                }
            }
        }
        Matrix::new(self.columns, self.rows, values)
    }

    /// The matrix with zero in place of NaN and infinities. It is copied only if it has any.
    #[must_use]
    pub fn finite_or_zero(mut self) -> Self {
        if !super::vector::all(&self.values, f64::is_finite) {
            self.values_mut().iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_swaps_the_indices() {
        let x = Matrix::from_fn(37, 5, |row, column| (100 * row + column) as f64);
        assert_eq!(x.transposed(), Matrix::from_fn(5, 37, |row, column| (100 * column + row) as f64));
    }

    #[test]
    fn borrowed_values_are_never_changed() {
        let values = [1.0, f64::INFINITY];
        assert_eq!(Matrix::new(1, 2, &values[..]).finite_or_zero().values(), [1.0, 0.0]);
        assert_eq!(values[1], f64::INFINITY);
    }
}
