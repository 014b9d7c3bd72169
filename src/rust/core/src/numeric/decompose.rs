//! Decompositions of small dense matrices, by nalgebra.

use nalgebra::DMatrix;

use super::matrix::Matrix;
use super::order::descending_order;
use super::vector::gather;

const MAX_SWEEPS: usize = 10_000;

fn to_nalgebra(x: &Matrix) -> DMatrix<f64> {
    DMatrix::from_column_slice(x.rows(), x.columns(), x.values())
}

/// The eigenvalues of a symmetric matrix from the largest down, and its eigenvectors as columns in that order.
/// `None` if the matrix is not finite.
pub fn symmetric_eigen(x: &Matrix) -> Option<(Vec<f64>, Matrix<'static>)> {
    let eigen = x.values().iter().all(|value| value.is_finite()).then(|| to_nalgebra(x))?;
    let eigen = eigen.try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS * x.rows())?;
    let order = descending_order(eigen.eigenvalues.as_slice());
    let vectors = Matrix::from_fn(x.rows(), x.rows(), |row, column| eigen.eigenvectors[(row, order[column])]);
    Some((gather(eigen.eigenvalues.as_slice(), &order), vectors))
}

/// Solves `a * x = b`. `None` unless `a` is positive definite.
pub fn solve_positive_definite(a: &Matrix, b: &Matrix) -> Option<Matrix<'static>> {
    let solution = to_nalgebra(a).cholesky()?.solve(&to_nalgebra(b));
    Some(Matrix::new(b.rows(), b.columns(), solution.as_slice().to_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_matrix_with_known_factors() {
        let a = Matrix::new(2, 2, vec![2.0, 1.0, 1.0, 2.0]);
        let (values, vectors) = symmetric_eigen(&a).unwrap();
        assert_close(&values, &[3.0, 1.0], 1e-14);
        assert_close(&[vectors.at(0, 0) * vectors.at(1, 0)], &[0.5], 1e-14);
        let solution = solve_positive_definite(&a, &Matrix::new(2, 1, vec![4.0, 5.0])).unwrap();
        assert_close(solution.values(), &[1.0, 2.0], 1e-14);
    }
}
