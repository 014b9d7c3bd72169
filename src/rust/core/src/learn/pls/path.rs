//! Partial least squares for one quantity (Wold, Sjöström and Eriksson 2001), on many subsets of the samples at once.
//!
//! It takes the kernel form of Rännar et al. (1994), so the features are never deflated or copied. A subset's residuals are
//! zero where it leaves a sample out, so one product gives a component of all subsets, with the scores of those samples.

use crate::numeric::matrix::Matrix;
use crate::numeric::product::{cross_product, gram, multiply};
use crate::numeric::vector::{add_scaled, divide, dot, sum};
use crate::runtime::{Result, Task};

/// A score that keeps less than this share of its square beside the earlier ones is rounding, and so is a squared
/// covariance below this share of the first.
const NEGLIGIBLE: f64 = 1e-12;
const NEGLIGIBLE_COVARIANCE: f64 = 1e-20;
/// Up to so many samples, their inner products are worth keeping if they are fewer than the features.
const MOST_FOR_GRAM: usize = 2000;

/// The centred samples, each a column.
pub struct Samples {
    pub points: Matrix<'static>,
    gram: Option<Matrix<'static>>,
}

impl Samples {
    pub fn new(points: Matrix<'static>, task: &Task) -> Result<Self> {
        let is_worth = points.columns() <= points.rows().min(MOST_FOR_GRAM);
        let gram = is_worth.then(|| task.part(0.0, |task| gram(points.array(), task))).transpose()?;
        Ok(Self { points, gram })
    }

    /// Gives each path one more component.
    pub fn extend(&self, paths: &mut [Path], values: &[f64]) {
        let residuals: Vec<Vec<f64>> = paths.iter().map(|path| path.residuals(values)).collect();
        let first = self.gram.as_ref().unwrap_or(&self.points);
        let mut scores = Matrix::zeros(first.rows(), paths.len());
        multiply(first, &residuals.concat(), scores.values_mut());
        if self.gram.is_none() {
            scores = cross_product(&self.points, &scores);
        }

        for ((path, scores), residuals) in paths.iter_mut().zip(scores.each_column()).zip(&residuals) {
            path.extend(scores, residuals);
        }
    }
}

/// A model that grows by one component at a time.
pub struct Path {
    /// 1 for the samples that it learns from, and 0 for the others.
    mask: Vec<f64>,
    /// For all samples.
    pub fitted: Vec<f64>,
    /// The coefficients are the sum of the samples with these weights.
    pub dual: Vec<f64>,
    components: Vec<Component>,
    first_covariance: f64,
}

struct Component {
    /// Of all samples. Over those that are learnt from they have a mean of 0 and a length of 1.
    scores: Vec<f64>,
    /// The weights of the samples whose sum gives those scores, but for a constant.
    dual: Vec<f64>,
}

impl Path {
    pub fn new(values: &[f64], left_out: &[usize]) -> Self {
        let mut mask = vec![1.0; values.len()];
        left_out.iter().for_each(|&row| mask[row] = 0.0);
        let fitted = vec![dot(values, &mask) / sum(&mask); values.len()];
        Self { mask, fitted, dual: vec![0.0; values.len()], components: Vec::new(), first_covariance: 0.0 }
    }

    fn masked(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.mask).map(|(value, mask)| value * mask).collect()
    }

    fn residuals(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.fitted).zip(&self.mask).map(|((value, fitted), mask)| (value - fitted) * mask).collect()
    }

    /// Adds the component with the given scores, unless nothing is left to explain.
    fn extend(&mut self, scores: &[f64], residuals: &[f64]) {
        let covariance = dot(scores, residuals);
        self.first_covariance = self.first_covariance.max(covariance);
        let centre = dot(scores, &self.mask) / sum(&self.mask);
        let mut scores: Vec<f64> = scores.iter().map(|score| score - centre).collect();
        let mut dual = residuals.to_vec();

        let whole = self.masked(&scores);
        for earlier in &self.components {
            let overlap = dot(&earlier.scores, &whole);
            add_scaled(&mut scores, -overlap, &earlier.scores);
            add_scaled(&mut dual, -overlap, &earlier.dual);
        }
        let size = dot(&scores, &self.masked(&scores));
        if !(size > NEGLIGIBLE * dot(&whole, &whole) && covariance > NEGLIGIBLE_COVARIANCE * self.first_covariance) {
            return;
        }

        divide(&mut scores, size.sqrt());
        divide(&mut dual, size.sqrt());
        let loading = dot(&scores, residuals);
        add_scaled(&mut self.fitted, loading, &scores);
        add_scaled(&mut self.dual, loading, &dual);
        self.components.push(Component { scores, dual });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::least_squares::Basis;
    use crate::numeric::product::times;
    use crate::testing::{assert_close, noise};

    /// With its coefficients.
    fn grown(x: &Matrix, values: &[f64], left_out: &[usize], components: usize) -> (Path, Vec<f64>) {
        let samples = Samples::new(x.transposed(), &Task::default()).unwrap();
        let mut paths = [Path::new(values, left_out)];
        (0..components).for_each(|_| samples.extend(&mut paths, values));
        let [path] = paths;
        let coefficients = times(&samples.points, &path.dual);
        (path, coefficients)
    }

    #[test]
    fn as_many_components_as_features_give_least_squares_and_more_add_nothing() {
        let (x, values) = (Matrix::new(31, 4, noise(1, 124)), noise(2, 31));
        let mut basis = Basis::default();
        x.each_column().chain([&[1.0; 31][..]]).for_each(|column| drop(basis.extend(column.to_vec())));
        let mut residuals = values.clone();
        basis.remove_from(&mut residuals);

        let (path, _) = grown(&x, &values, &[], 7);
        assert_close(&path.residuals(&values), &residuals, 1e-9);
        assert_eq!(path.components.len(), 4);
    }

    /// Of 18 features, the 20 samples keep no inner products and the 17 do.
    #[test]
    fn samples_that_are_left_out_are_predicted_by_a_fit_of_the_others() {
        let (x, values) = (Matrix::new(20, 18, noise(1, 360)), noise(2, 20));
        let (masked, found) = grown(&x, &values, &[17, 18, 19], 3);
        let (alone, expected) = grown(&x.select_rows(&(0..17).collect::<Vec<_>>()), &values[..17], &[], 3);
        assert_close(&found, &expected, 1e-10);

        let products = times(&x, &expected);
        assert_close(&[masked.fitted[19]], &[alone.fitted[0] + products[19] - products[0]], 1e-10);
    }
}
