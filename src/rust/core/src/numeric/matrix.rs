//! A column-major ndarray that owns its values or borrows them. Kernels get its columns as plain slices.

use std::borrow::Cow;

use ndarray::{Array2, ArrayBase, ArrayView2, ArrayViewMut2, Axis, CowArray, CowRepr, Ix2, RawData, Slice};
use serde::{Deserialize, Serialize, Serializer};

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Matrix<'a> {
    /// The transpose in ndarray's standard layout, so that its rows are the columns, each in one piece.
    /// The type of the elements is spelt out, since the alias `CowArray` would make the lifetime invariant.
    transpose: ArrayBase<CowRepr<'a, f64>, Ix2, f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Matrix")]
struct Stored<'a> {
    rows: usize,
    columns: usize,
    values: Cow<'a, [f64]>,
}

impl<'a, 'stored: 'a> TryFrom<Stored<'stored>> for Matrix<'a> {
    type Error = &'static str;

    fn try_from(Stored { rows, columns, values }: Stored<'stored>) -> Result<Self, Self::Error> {
        let transpose = match values {
            _ if rows.checked_mul(columns) != Some(values.len()) => None,
            Cow::Borrowed(values) => ArrayView2::from_shape((columns, rows), values).ok().map(CowArray::from),
            Cow::Owned(values) => Array2::from_shape_vec((columns, rows), values).ok().map(CowArray::from),
        };
        transpose.map(|transpose| Self { transpose }).ok_or("a matrix does not match its dimensions")
    }
}

impl Serialize for Matrix<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored { rows: self.rows(), columns: self.columns(), values: self.values().into() }.serialize(serializer)
    }
}

const LAYOUT: &str = "a matrix keeps the layout that it was made with";

impl<'a> Matrix<'a> {
    pub fn new(rows: usize, columns: usize, values: impl Into<Cow<'a, [f64]>>) -> Self {
        Self::try_from(Stored { rows, columns, values: values.into() }).expect("a matrix must match its dimensions")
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

    #[inline(always)]
    pub fn rows(&self) -> usize {
        let (_, rows) = self.transpose.dim();
        rows
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        let (columns, _) = self.transpose.dim();
        columns
    }

    pub fn array(&self) -> ArrayView2<'_, f64> {
        self.transpose.t()
    }

    pub fn array_mut(&mut self) -> ArrayViewMut2<'_, f64> {
        self.transpose.view_mut().reversed_axes()
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        self.transpose.as_slice().expect(LAYOUT)
    }

    #[inline]
    pub fn values_mut(&mut self) -> &mut [f64] {
        self.transpose.view_mut().into_slice().expect(LAYOUT)
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.transpose[(column, row)]
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values()[column * self.rows()..][..self.rows()]
    }

    #[inline]
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        let rows = self.rows();
        &mut self.values_mut()[column * rows..][..rows]
    }

    /// Nothing, if there are no rows.
    pub fn each_column_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [f64]> {
        let rows = self.rows().max(1);
        self.values_mut().chunks_exact_mut(rows)
    }

    pub fn each_column(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        let values = self.values();
        let rows = self.rows();
        (0..self.columns()).map(move |column| &values[column * rows..][..rows])
    }

    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = f64> {
        (0..self.columns()).map(move |column| self.at(row, column))
    }

    /// The mean of the columns.
    pub fn mean_column(&self) -> Vec<f64> {
        let mut mean = vec![0.0; self.rows()];
        self.each_column().for_each(|column| super::vector::add_scaled(&mut mean, 1.0 / self.columns() as f64, column));
        mean
    }

    pub fn view(&self) -> Matrix<'_> {
        Matrix { transpose: self.transpose.view().into() }
    }

    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Matrix<'static> {
        Matrix::from_fn(rows.len(), columns.len(), |row, column| self.at(rows[row], columns[column]))
    }

    pub fn select_rows(&self, rows: &[usize]) -> Matrix<'static> {
        Matrix::from_fn(rows.len(), self.columns(), |row, column| self.at(rows[row], column))
    }

    pub fn transposed(&self) -> Matrix<'static> {
        self.rows_as_columns(&(0..self.rows()).collect::<Vec<_>>())
    }

    /// The transpose of the given rows.
    pub fn rows_as_columns(&self, rows: &[usize]) -> Matrix<'static> {
        const TILE: usize = 16;
        let width = self.columns();
        let mut values = vec![0.0; rows.len() * width];
        for (rows, tile) in rows.chunks(TILE).zip(values.chunks_mut((TILE * width).max(1))) {
            for (column, source) in self.each_column().enumerate() {
                for (place, &row) in rows.iter().enumerate() {
                    tile[place * width + column] = source[row];
                }
            }
        }
        Matrix::new(width, rows.len(), values)
    }

    /// The matrix with zero in place of NaN and infinities. It is copied only if it has any.
    #[must_use]
    pub fn finite_or_zero(mut self) -> Self {
        if !super::vector::all(self.values(), f64::is_finite) {
            self.values_mut().iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        }
        self
    }
}

/// A rectangle of an array. It stands in for ndarray's slicing macro, which expands to unsafe code.
pub fn block<S: RawData>(
    array: ArrayBase<S, Ix2>,
    rows: impl Into<Slice>,
    columns: impl Into<Slice>,
) -> ArrayBase<S, Ix2> {
    array.slice_axis_move(Axis(0), rows.into()).slice_axis_move(Axis(1), columns.into())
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
