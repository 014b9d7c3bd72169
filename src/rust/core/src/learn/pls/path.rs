//! Partial least squares for one quantity (Wold, Sjöström and Eriksson 2001), on many subsets of the rows at once.
//!
//! The features are never deflated or copied. A subset's residuals are zero in the rows that it leaves out, so a component
//! of all subsets is two matrix products, and the scores of the rows left out come with it.

use crate::numeric::matrix::Matrix;
use crate::numeric::product::{cross_product, multiply};
use crate::numeric::vector::{add_scaled, divide, dot, norm, sum};
use crate::runtime::{Result, Task};

/// A score that keeps less than this share of its square beside the earlier ones is rounding, and so is a covariance
/// below this share of the first.
const NEGLIGIBLE: f64 = 1e-12;

/// A model that grows by one component at a time.
pub struct Path {
    /// 1 in the rows that it learns from, and 0 in the others.
    mask: Vec<f64>,
    /// For all rows.
    pub fitted: Vec<f64>,
    pub coefficients: Vec<f64>,
    components: Vec<Component>,
    first_covariance: f64,
}

struct Component {
    /// Of all rows. Over those that are learnt from they have a mean of 0 and a length of 1.
    scores: Vec<f64>,
    /// What the features are multiplied by to give them, but for a constant.
    rotation: Vec<f64>,
}

impl Path {
    pub fn new(values: &[f64], left_out: &[usize], columns: usize) -> Self {
        let mut mask = vec![1.0; values.len()];
        left_out.iter().for_each(|&row| mask[row] = 0.0);
        let fitted = vec![dot(values, &mask) / sum(&mask); values.len()];
        Self { mask, fitted, coefficients: vec![0.0; columns], components: Vec::new(), first_covariance: 0.0 }
    }

    fn masked(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.mask).map(|(value, mask)| value * mask).collect()
    }

    fn residuals(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.fitted).zip(&self.mask).map(|((value, fitted), mask)| (value - fitted) * mask).collect()
    }

    /// Adds the component with the given weights and scores, unless nothing is left to explain.
    fn extend(&mut self, weights: &[f64], scores: &[f64], residuals: &[f64]) {
        let covariance = norm(weights);
        self.first_covariance = self.first_covariance.max(covariance);
        let centre = dot(scores, &self.mask) / sum(&self.mask);
        let mut scores: Vec<f64> = scores.iter().map(|score| score - centre).collect();
        let mut rotation = weights.to_vec();

        let whole = self.masked(&scores);
        for earlier in &self.components {
            let overlap = dot(&earlier.scores, &whole);
            add_scaled(&mut scores, -overlap, &earlier.scores);
            add_scaled(&mut rotation, -overlap, &earlier.rotation);
        }
        let size = dot(&scores, &self.masked(&scores));
        if !(size > NEGLIGIBLE * dot(&whole, &whole) && covariance > NEGLIGIBLE * self.first_covariance) {
            return;
        }

        divide(&mut scores, size.sqrt());
        divide(&mut rotation, size.sqrt());
        let loading = dot(&scores, residuals);
        add_scaled(&mut self.fitted, loading, &scores);
        add_scaled(&mut self.coefficients, loading, &rotation);
        self.components.push(Component { scores, rotation });
    }
}

/// Gives each path one more component. `x` has a row for each of the `values`.
pub fn extend_all(paths: &mut [Path], x: &Matrix, values: &[f64], task: &Task) -> Result<()> {
    task.check()?;
    let residuals: Vec<Vec<f64>> = paths.iter().map(|path| path.residuals(values)).collect();
    let weights = cross_product(x, &Matrix::from_columns(x.rows(), &residuals));
    let mut scores = Matrix::zeros(x.rows(), paths.len());
    multiply(x, weights.values(), scores.values_mut());

    for (index, path) in paths.iter_mut().enumerate() {
        path.extend(weights.column(index), scores.column(index), &residuals[index]);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::least_squares::Basis;
    use crate::numeric::product::times;
    use crate::testing::{assert_close, noise};

    fn grown(x: &Matrix, values: &[f64], left_out: &[usize], components: usize) -> Path {
        let mut paths = [Path::new(values, left_out, x.columns())];
        (0..components).for_each(|_| extend_all(&mut paths, x, values, &Task::default()).unwrap());
        let [path] = paths;
        path
    }

    #[test]
    fn as_many_components_as_features_give_least_squares_and_more_add_nothing() {
        let (x, values) = (Matrix::new(31, 4, noise(1, 124)), noise(2, 31));
        let mut basis = Basis::default();
        x.each_column().chain([&[1.0; 31][..]]).for_each(|column| drop(basis.extend(column.to_vec())));
        let mut residuals = values.clone();
        basis.remove_from(&mut residuals);

        let path = grown(&x, &values, &[], 7);
        assert_close(&path.residuals(&values), &residuals, 1e-9);
        assert_eq!(path.components.len(), 4);
    }

    #[test]
    fn rows_that_are_left_out_are_predicted_by_a_fit_of_the_others() {
        let (x, values) = (Matrix::new(20, 30, noise(1, 600)), noise(2, 20));
        let masked = grown(&x, &values, &[17, 18, 19], 3);
        let alone = grown(&x.select_rows(&(0..17).collect::<Vec<_>>()), &values[..17], &[], 3);
        assert_close(&masked.coefficients, &alone.coefficients, 1e-10);

        let products = times(&x, &alone.coefficients);
        assert_close(&[masked.fitted[19]], &[alone.fitted[0] + products[19] - products[0]], 1e-10);
    }
}
