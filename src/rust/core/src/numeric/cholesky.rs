//! The inverse of a large positive definite matrix, held as the inverse of its Cholesky factor.
//!
//! The factor is found and inverted half by half (Gustavson 1997), so nearly all of the work is matrix products.

use std::ops::Range;

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, Axis, NdFloat};

use super::matrix::{Matrix, block};
use super::product::{cross_multiply, multiply, product};
use super::vector::{add_scaled, dot};
use crate::runtime::{Result, Task};

/// The largest block that is worked element by element.
const SMALL: usize = 16;

#[derive(Debug)]
pub struct Inverse {
    /// Lower triangular. The inverse is `transpose(factor) * factor`.
    factor: Matrix<'static>,
}

impl Inverse {
    /// The inverse of `matrix` with `shift` added to its diagonal, or `None` unless that is positive definite. Only the
    /// lower triangle is read.
    pub fn new(mut matrix: Matrix<'static>, shift: f64, task: &Task) -> Result<Option<Self>> {
        matrix.array_mut().diag_mut().mapv_inplace(|value| value + shift);
        Ok(invert(matrix.array_mut(), task)?.then_some(Self { factor: matrix }))
    }

    /// [`Inverse::new`] in single precision, for a matrix that is well conditioned.
    pub fn rough(mut matrix: Matrix<'static>, shift: f64, task: &Task) -> Result<Option<Self>> {
        matrix.array_mut().diag_mut().mapv_inplace(|value| value + shift);
        let mut single = matrix.array().mapv(|value| value as f32);
        let has_inverse = invert(single.view_mut(), task)?;
        matrix.array_mut().zip_mut_with(&single, |double, &single| *double = single.into());
        Ok(has_inverse.then_some(Self { factor: matrix }))
    }

    pub fn factor(&self) -> &Matrix<'static> {
        &self.factor
    }

    pub fn times(&self, b: &Matrix) -> Matrix<'static> {
        if b.columns() > SMALL && b.values().iter().filter(|&&value| value != 0.0).count() <= b.rows() {
            return self.times_sparse(b);
        }
        let mut half_way = vec![0.0; b.values().len()];
        multiply(&self.factor, b.values(), &mut half_way);
        let mut out = Matrix::zeros(b.rows(), b.columns());
        cross_multiply(&self.factor, &half_way, out.values_mut());
        out
    }

    /// For a wide `b` that is nearly all zeros, such as the indicators of many classes.
    fn times_sparse(&self, b: &Matrix) -> Matrix<'static> {
        let mut half_way = Matrix::zeros(b.rows(), b.columns());
        for (out, column) in half_way.each_column_mut().zip(b.each_column()) {
            for (row, &value) in column.iter().enumerate().filter(|(_, value)| **value != 0.0) {
                add_scaled(&mut out[row..], value, &self.factor.column(row)[row..]);
            }
        }

        let mut out = Matrix::zeros(b.rows(), b.columns());
        for span in panels(b.rows()) {
            let columns = block(self.factor.array(), span.start.., span.clone());
            let rest = block(half_way.array(), span.start.., ..);
            general_mat_mul(1.0, &columns.t(), &rest, 0.0, &mut block(out.array_mut(), span, ..));
        }
        out
    }

    /// `factor * b`, shared among the threads.
    pub fn factor_times(&self, b: &Matrix, task: &Task) -> Result<Matrix<'static>> {
        const COLUMNS: usize = 256;
        let firsts: Vec<usize> = (0..b.columns()).step_by(COLUMNS).collect();
        let parts = task.part(0.0, |task| {
            task.map(firsts, |first, task| {
                let own = block(b.array(), .., first..b.columns().min(first + COLUMNS));
                let mut out = Matrix::zeros(own.nrows(), own.ncols());
                multiply_lower(1.0, self.factor.array(), own, out.array_mut(), task).map(|()| out)
            })
        })?;
        Ok(Matrix::new(b.rows(), b.columns(), parts.iter().map(Matrix::values).collect::<Vec<_>>().concat()))
    }

    pub fn diagonal(&self, position: usize) -> f64 {
        let column = &self.factor.column(position)[position..];
        dot(column, column)
    }

    /// A square block on the diagonal.
    pub fn block(&self, span: Range<usize>) -> Matrix<'static> {
        if span.len() <= SMALL / 4 {
            let column = |offset: usize| &self.factor.column(span.start + offset)[span.start..];
            return Matrix::from_fn(span.len(), span.len(), |i, j| dot(column(i), column(j)));
        }
        let columns = block(self.factor.array(), span.start.., span);
        product(columns.t(), columns)
    }
}

/// Replaces the matrix by the inverse of its factor, and returns whether it has one.
fn invert<T: NdFloat>(matrix: ArrayViewMut2<T>, task: &Task) -> Result<bool> {
    if matrix.nrows() <= SMALL {
        return Ok(invert_small(matrix));
    }
    let half = (matrix.nrows() / 2).next_multiple_of(8);
    let (top, bottom) = matrix.split_at(Axis(0), half);
    let (mut first, mut above) = top.split_at(Axis(1), half);
    let (mut below, mut second) = bottom.split_at(Axis(1), half);
    if !invert(first.view_mut(), task)? {
        return Ok(false);
    }
    // For a while `above` is the transpose of the factor's lower left quarter.
    multiply_lower(T::one(), first.view(), below.t(), above.view_mut(), task)?;
    for span in panels(second.nrows()) {
        task.check()?;
        let rest = block(above.view(), .., span.start..);
        let own = block(above.view(), .., span.clone());
        general_mat_mul(-T::one(), &rest.t(), &own, T::one(), &mut block(second.view_mut(), span.start.., span));
    }
    if !invert(second.view_mut(), task)? {
        return Ok(false);
    }
    for span in panels(half) {
        task.check()?;
        let left = block(above.view(), span.start.., ..);
        let right = block(first.view(), span.start.., span.clone());
        general_mat_mul(T::one(), &left.t(), &right, T::zero(), &mut block(below.view_mut(), .., span));
    }
    multiply_lower(-T::one(), second.view(), below.view(), above.view_mut().reversed_axes(), task)?;
    below.assign(&above.t());
    above.fill(T::zero());
    Ok(true)
}

/// A triangle is multiplied a panel at a time, which passes over most of its zeros.
fn panels(size: usize) -> impl Iterator<Item = Range<usize>> {
    let width = size.div_ceil(4).clamp(48, 256).next_multiple_of(8);
    (0..size).step_by(width).map(move |start| start..size.min(start + width))
}

/// `out = sign * lower * other`.
fn multiply_lower<T: NdFloat>(
    sign: T,
    lower: ArrayView2<T>,
    other: ArrayView2<T>,
    mut out: ArrayViewMut2<T>,
    task: &Task,
) -> Result<()> {
    for span in panels(lower.nrows()) {
        task.check()?;
        let rows = block(lower, span.clone(), ..span.end);
        general_mat_mul(sign, &rows, &block(other, ..span.end, ..), T::zero(), &mut block(out.view_mut(), span, ..));
    }
    Ok(())
}

fn invert_small<T: NdFloat>(mut matrix: ArrayViewMut2<T>) -> bool {
    let size = matrix.nrows();
    let mut inverse = [[T::zero(); SMALL]; SMALL];
    for i in 0..size {
        let solve = |j: usize| (0..=j).fold(T::zero(), |sum, k| sum + inverse[j][k] * matrix[(i, k)]);
        let factor_row: [T; SMALL] = std::array::from_fn(|j| if j < i { solve(j) } else { T::zero() });
        let pivot = matrix[(i, i)] - factor_row.iter().fold(T::zero(), |sum, &value| sum + value * value);
        if !(pivot > T::zero() && pivot.is_finite()) {
            return false;
        }
        let mut row = [T::zero(); SMALL];
        row[i] = T::one();
        for (earlier, amount) in inverse[..i].iter().zip(factor_row) {
            row.iter_mut().zip(earlier).for_each(|(value, &earlier)| *value -= amount * earlier);
        }
        let scale = pivot.sqrt().recip();
        inverse[i] = row.map(|value| scale * value);
    }
    matrix.indexed_iter_mut().for_each(|((i, j), value)| *value = inverse[i][j]);
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::decompose::solve_positive_definite;
    use crate::numeric::product::gram;
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_inverse_agrees_with_nalgebra() {
        let task = Task::default();
        for size in [1, 7, 16, 17, 131] {
            let singular = gram(Matrix::new(9, size, noise(1, 9 * size)).array(), &task).unwrap();
            let identity = Matrix::from_fn(size, size, |i, j| f64::from(i == j));
            let shifted = Matrix::from_fn(size, size, |i, j| singular.at(i, j) + 0.5 * identity.at(i, j));
            let expected = solve_positive_definite(&shifted, &identity).unwrap();

            let inverse = Inverse::new(singular, 0.5, &task).unwrap().unwrap();
            assert_close(inverse.times(&identity).values(), expected.values(), 1e-11);
            assert_close(&[inverse.diagonal(size / 2)], &[expected.at(size / 2, size / 2)], 1e-11);
            let span: Vec<usize> = (size / 2..size).collect();
            assert_close(inverse.block(size / 2..size).values(), expected.select(&span, &span).values(), 1e-11);
        }
    }

    #[test]
    fn other_matrices_have_none() {
        for last in [-1.0, f64::NAN, f64::INFINITY] {
            let matrix = Matrix::from_fn(40, 40, |i, j| if i + j == 78 { last } else { f64::from(i == j) });
            assert!(Inverse::new(matrix, 0.0, &Task::default()).unwrap().is_none());
        }
    }
}
