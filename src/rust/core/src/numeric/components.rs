//! The leading principal components, by subspace iteration. It costs a few passes over the data, where the whole
//! decomposition would cost one for each column.

use ndarray::ArrayView2;
use serde::Serialize;

use super::decompose::symmetric_eigen;
use super::least_squares::Basis;
use super::matrix::Matrix;
use super::product::{cross_product, product_in_parallel, times};
use super::vector::{add_scaled, dot, mean, position_of_max};
use crate::runtime::{Result, Seed, Task, invalid, random::normal};

/// Further directions, which make the wanted ones settle sooner.
const SPARE: usize = 6;
const ITERATIONS: usize = 25;

#[derive(Debug, Serialize)]
pub struct Components {
    /// A column for each component. Those beyond the rank of the data are zero.
    pub scores: Matrix<'static>,
    /// Each one's share of the variance.
    pub share: Vec<f64>,
    /// A row's scores are its values less `centre`, times these. They have a column for each component.
    pub loadings: Matrix<'static>,
    pub centre: Vec<f64>,
}

/// A component's sign makes its largest loading positive.
pub fn principal_components(mut x: Matrix, count: usize, task: &Task) -> Result<Components> {
    let centre = centre_columns(&mut x);
    components_of_centred(&x, centre, count, task)
}

/// Returns the means that it took off.
pub fn centre_columns(x: &mut Matrix) -> Vec<f64> {
    let centre: Vec<f64> = x.each_column().map(mean).collect();
    for (column, centre) in x.each_column_mut().zip(&centre) {
        column.iter_mut().for_each(|value| *value -= centre);
    }
    centre
}

pub fn components_of_centred(x: &Matrix, centre: Vec<f64>, count: usize, task: &Task) -> Result<Components> {
    let mut rng = Seed::new(0).rng();
    let mut loadings = Matrix::from_fn(x.columns(), count + SPARE, |_, _| normal(&mut rng));
    // The threads share out the columns of a product, so each is taken as its transpose.
    let narrow = |wide: ArrayView2<f64>, few: &Matrix| {
        task.part(0.0, |task| product_in_parallel(few.array().t(), wide.t(), task)).map(|found| found.transposed())
    };
    for _ in 0..ITERATIONS {
        task.advance(1.0 / ITERATIONS as f64)?;
        let scores = orthonormal(&narrow(x.array(), &loadings)?);
        loadings = orthonormal(&narrow(x.array().t(), &scores)?);
    }

    let within = narrow(x.array(), &loadings)?;
    let (variances, rotation) = symmetric_eigen(&cross_product(&within, &within))
        .ok_or_else(|| invalid!("the values are too large to square"))?;
    let mut scores = Matrix::zeros(x.rows(), count);
    let mut turned = Matrix::zeros(x.columns(), count);
    for (component, turn) in rotation.each_column().take(count).enumerate() {
        let loading = times(&loadings, turn);
        let sign = loading[position_of_max(loading.iter().map(|value| value.abs()))].signum();
        add_scaled(turned.column_mut(component), sign, &loading);
        add_scaled(scores.column_mut(component), sign, &times(&within, turn));
    }

    let total = dot(x.values(), x.values()).max(f64::MIN_POSITIVE);
    let share = variances.iter().take(count).map(|variance| variance.max(0.0) / total).collect();
    Ok(Components { scores, share, loadings: turned, centre })
}

/// A basis of the columns, filled up with zeros to the same shape.
fn orthonormal(x: &Matrix) -> Matrix<'static> {
    let mut basis = Basis::default();
    for column in x.each_column() {
        basis.extend(column.to_vec());
    }
    let mut values = basis.vectors().concat();
    values.resize(x.values().len(), 0.0);
    Matrix::new(x.rows(), x.columns(), values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn points_on_a_line_have_one_component() {
        let x = Matrix::new(3, 2, vec![0.0, 3.0, 6.0, 1.0, 5.0, 9.0]);
        let found = principal_components(x, 2, &Task::default()).unwrap();
        assert_close(found.scores.values(), &[-5.0, 0.0, 5.0, 0.0, 0.0, 0.0], 1e-12);
        assert_close(&found.share, &[1.0, 0.0], 1e-12);
        assert_close(found.loadings.column(0), &[0.6, 0.8], 1e-12);
        assert_eq!(found.centre, [3.0, 5.0]);
    }
}
