//! Products of a large matrix with a narrow one, which read the large one once and in order.

use super::matrix::Matrix;
use super::vector::{add_scaled, dot};
use crate::runtime::simd::vectorised;

/// The columns of the large matrix that are used together.
const GROUP: usize = 8;

/// `out = x * weights`. Both `weights` and `out` are column-major.
pub fn multiply(x: &Matrix, weights: &[f64], out: &mut [f64]) {
    let (n, p) = (x.rows(), x.columns());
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
    let (n, p) = (x.rows(), x.columns());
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

    #[test]
    fn products_agree_with_the_definition() {
        let (x, weights) = (Matrix::new(21, 19, noise(1, 21 * 19)), Matrix::new(19, 3, noise(2, 57)));
        let expected = Matrix::from_fn(21, 3, |i, k| (0..19).map(|j| x.at(i, j) * weights.at(j, k)).sum());
        let mut out = [9.0; 63];
        multiply(&x, weights.values(), &mut out);
        assert_close(&out, expected.values(), 1e-12);
        cross_multiply(&x.transposed(), weights.values(), &mut out);
        assert_close(&out, expected.values(), 1e-12);
    }
}
