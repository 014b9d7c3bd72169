//! Matrix products.
//!
//! They are ndarray's, except those of a large matrix with a narrow one. ndarray first copies its operands into blocks,
//! which a few columns do not repay, so there the large one is read once and in order. The example `products` times
//! both.

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, NdFloat, ShapeBuilder};
use rayon::prelude::*;

use super::matrix::{Matrix, block};
use super::vector::{add_scaled, dot};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task};

/// The most columns for which the loops here are the faster, with the large matrix as it is and transposed.
const NARROW: usize = 4;
const NARROW_CROSS: usize = 2;
/// The columns of the large matrix that are used together.
const GROUP: usize = 8;
/// The columns of a result that one thread computes at a time.
const PANEL: usize = 128;

/// Single precision is more than twice as fast, and serves where results are only compared with each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

fn as_array(rows: usize, columns: usize, values: &[f64]) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((rows, columns).f(), values).expect("an operand must match its dimensions")
}

fn as_array_mut<T>(rows: usize, columns: usize, values: &mut [T]) -> ArrayViewMut2<'_, T> {
    ArrayViewMut2::from_shape((rows, columns).f(), values).expect("a result must match its dimensions")
}

/// `a * b`. An element comes out the same whatever other rows and columns there are.
pub fn product(a: ArrayView2<f64>, b: ArrayView2<f64>) -> Matrix<'static> {
    let mut out = Matrix::zeros(a.nrows(), b.ncols());
    general_mat_mul(1.0, &a, &b, 0.0, &mut out.array_mut());
    out
}

/// [`product`], shared among the threads.
pub fn product_in_parallel(a: ArrayView2<f64>, b: ArrayView2<f64>, task: &Task) -> Result<Matrix<'static>> {
    let mut out = Matrix::zeros(a.nrows(), b.ncols());
    in_panels(out.values_mut(), a.nrows(), task, |first, mut panel| {
        general_mat_mul(1.0, &a, &block(b, .., first..first + panel.ncols()), 0.0, &mut panel);
    })?;
    Ok(out)
}

/// `transpose(points) * points`: the inner products of the columns.
pub fn gram(points: ArrayView2<f64>, task: &Task) -> Result<Matrix<'static>> {
    let mut out = Matrix::zeros(points.ncols(), points.ncols());
    add_lower_gram(points, &mut out, task)?;
    mirror_lower(out.values_mut(), points.ncols());
    Ok(out)
}

/// [`gram`] in single precision, of points that are not far longer than 1.
pub fn rough_gram(points: &Matrix, task: &Task) -> Result<Matrix<'static>> {
    let size = points.columns();
    let single = single_gram(points.array().mapv(|value| value as f32).view(), task)?;
    Ok(Matrix::new(size, size, single.into_iter().map(f64::from).collect::<Vec<_>>()))
}

/// [`gram`] of points in single precision, column by column.
pub fn single_gram(points: ArrayView2<f32>, task: &Task) -> Result<Vec<f32>> {
    let size = points.ncols();
    let mut out = vec![0.0; size * size];
    add_to_lower(points, &mut out, task)?;
    mirror_lower(&mut out, size);
    Ok(out)
}

/// Adds the Gram matrix of `points` to the lower triangle of `out`. What stands above the diagonal loses its meaning.
pub fn add_lower_gram(points: ArrayView2<f64>, out: &mut Matrix, task: &Task) -> Result<()> {
    add_to_lower(points, out.values_mut(), task)
}

fn add_to_lower<T: NdFloat>(points: ArrayView2<T>, out: &mut [T], task: &Task) -> Result<()> {
    in_panels(out, points.ncols(), task, |first, panel| {
        let own = block(points, .., first..first + panel.ncols());
        let from_own_on = block(points, .., first..);
        general_mat_mul(T::one(), &from_own_on.t(), &own, T::one(), &mut block(panel, first.., ..));
    })
}

/// Copies the lower triangle of a square matrix into the upper.
pub fn mirror_lower<T: Copy>(values: &mut [T], size: usize) {
    const TILE: usize = 16;
    for first in (0..size).step_by(TILE) {
        for row in first..size {
            for column in first..row.min(first + TILE) {
                values[row * size + column] = values[column * size + row];
            }
        }
    }
}

/// `work` gets each panel of columns, and the position of its first.
fn in_panels<T: Send>(
    out: &mut [T],
    rows: usize,
    task: &Task,
    work: impl Fn(usize, ArrayViewMut2<T>) + Sync,
) -> Result<()> {
    let rows = rows.max(1);
    task.map(out.par_chunks_mut(rows * PANEL).enumerate(), |(index, panel), _| {
        work(index * PANEL, as_array_mut(rows, panel.len() / rows, panel));
        Ok(())
    })?;
    Ok(())
}

/// `out = x * weights`. Both `weights` and `out` are column-major.
pub fn multiply(x: &Matrix, weights: &[f64], out: &mut [f64]) {
    let width = weights.len() / x.columns().max(1);
    if width <= NARROW {
        return multiply_narrow(x, weights, out);
    }
    let weights = as_array(x.columns(), width, weights);
    general_mat_mul(1.0, &x.array(), &weights, 0.0, &mut as_array_mut(x.rows(), width, out));
}

/// [`multiply`], with the same bits on every processor.
pub fn multiply_narrow(x: &Matrix, weights: &[f64], out: &mut [f64]) {
    let n = x.rows();
    let p = x.columns();
    out.fill(0.0);
    if n == 0 || p == 0 {
        return;
    }
    let grouped = p - p % GROUP;
    for first in (0..grouped).step_by(GROUP) {
        for (out, weights) in out.chunks_exact_mut(n).zip(weights.chunks_exact(p)) {
            add_group(&x.values()[first * n..], std::array::from_fn(|j| weights[first + j]), out);
        }
    }
    for (out, weights) in out.chunks_exact_mut(n).zip(weights.chunks_exact(p)) {
        (grouped..p).for_each(|j| add_scaled(out, weights[j], x.column(j)));
    }
}

fn add_group(columns: &[f64], weights: [f64; GROUP], out: &mut [f64]) {
    vectorised!({
        let n = out.len();
        let columns: [&[f64]; GROUP] = std::array::from_fn(|j| &columns[j * n..][..n]);
        for (i, out) in out.iter_mut().enumerate() {
            let term = |j: usize| weights[j] * columns[j][i];
            *out += ((term(0) + term(1)) + (term(2) + term(3))) + ((term(4) + term(5)) + (term(6) + term(7)));
        }
    });
}

/// `out = transpose(x) * y`. Both `y` and `out` are column-major.
pub fn cross_multiply(x: &Matrix, y: &[f64], out: &mut [f64]) {
    let width = y.len() / x.rows().max(1);
    if width <= NARROW_CROSS {
        return cross_multiply_narrow(x, y, out);
    }
    let y = as_array(x.rows(), width, y);
    general_mat_mul(1.0, &x.array().t(), &y, 0.0, &mut as_array_mut(x.columns(), width, out));
}

/// [`cross_multiply`], with the same bits on every processor.
pub fn cross_multiply_narrow(x: &Matrix, y: &[f64], out: &mut [f64]) {
    let n = x.rows();
    let p = x.columns();
    for (j, column) in x.each_column().enumerate() {
        for k in 0..out.len() / p {
            out[k * p + j] = dot(column, &y[k * n..][..n]);
        }
    }
}

/// `x * vector`.
pub fn times(x: &Matrix, vector: &[f64]) -> Vec<f64> {
    let mut out = vec![0.0; x.rows()];
    multiply(x, vector, &mut out);
    out
}

/// `transpose(x) * vector`.
pub fn transposed_times(x: &Matrix, vector: &[f64]) -> Vec<f64> {
    x.each_column().map(|column| dot(column, vector)).collect()
}

/// `transpose(x) * y`.
pub fn cross_product(x: &Matrix, y: &Matrix) -> Matrix<'static> {
    let mut out = Matrix::zeros(x.columns(), y.columns());
    cross_multiply(x, y.values(), out.values_mut());
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn by_definition(a: &Matrix, b: &Matrix) -> Matrix<'static> {
        Matrix::from_fn(a.rows(), b.columns(), |i, k| (0..a.columns()).map(|j| a.at(i, j) * b.at(j, k)).sum())
    }

    #[test]
    fn products_agree_with_the_definition() {
        let x = Matrix::new(21, 19, noise(1, 21 * 19));
        for width in [2, NARROW + 1, PANEL + 5] {
            let weights = Matrix::new(19, width, noise(2, 19 * width));
            let expected = by_definition(&x, &weights);
            let mut out = vec![9.0; 21 * width];
            multiply(&x, weights.values(), &mut out);
            assert_close(&out, expected.values(), 1e-12);
            cross_multiply(&x.transposed(), weights.values(), &mut out);
            assert_close(&out, expected.values(), 1e-12);
            let shared = product_in_parallel(x.array(), weights.array(), &Task::default()).unwrap();
            assert_close(shared.values(), expected.values(), 1e-12);
            let inner = gram(weights.array(), &Task::default()).unwrap();
            assert_close(inner.values(), by_definition(&weights.transposed(), &weights).values(), 1e-12);
            assert_close(rough_gram(&weights, &Task::default()).unwrap().values(), inner.values(), 1e-4);
        }
    }

    #[test]
    fn a_column_of_a_product_is_the_same_alone() {
        let a = Matrix::new(37, 700, noise(1, 37 * 700));
        let b = Matrix::new(700, 23, noise(2, 700 * 23));
        let whole = product(a.array(), b.array());
        for column in [0, 9, 22] {
            assert_eq!(product(a.array(), block(b.array(), .., column..=column)).values(), whole.column(column));
        }
    }
}
