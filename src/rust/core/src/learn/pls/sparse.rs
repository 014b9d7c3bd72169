//! Sparse partial least squares for classes (Lê Cao, Boitard and Besse 2011).
//!
//! The features are never deflated. Each new score is instead made orthogonal to the earlier ones, which is the same.

use crate::learn::data::{Sample, Subset};
use crate::learn::scaling::Scaling;
use crate::numeric::decompose::symmetric_eigen;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::descending_order;
use crate::numeric::product::{cross_product, times, transposed_times};
use crate::numeric::vector::{add_scaled, divide, dot, mean, norm, soft_threshold, standard_deviation};
use crate::runtime::Result;

const MAX_ITERATIONS: usize = 500;
const TOLERANCE: f64 = 1e-8;

#[derive(Debug, Clone)]
pub struct Component {
    /// Of unit length, and zero for the features that are left out.
    pub weights: Vec<f64>,
    /// The regressions of the features and of the class indicators on the score.
    x_loadings: Vec<f64>,
    y_loadings: Vec<f64>,
    scores: Vec<f64>,
}

impl Component {
    /// Takes out of the scores for later `weights` what this component's scores of the same rows already tell.
    fn deflate(&self, own_scores: &[f64], weights: &[f64], scores: &mut [f64]) {
        add_scaled(scores, -dot(&self.x_loadings, weights), own_scores);
    }
}

/// How a class indicator is centred and scaled.
#[derive(Debug)]
struct Indicator {
    mean: f64,
    unit: f64,
}

/// A model that grows by one component at a time.
#[derive(Debug)]
pub struct Pls {
    scaling: Scaling,
    x: Matrix<'static>,
    indicators: Vec<Indicator>,
    /// The features times the class indicators, less what the components explain.
    covariance: Matrix<'static>,
    /// The length below which a covariance is only rounding.
    negligible: f64,
    pub components: Vec<Component>,
}

impl Pls {
    /// Centres the features and the class indicators, and if `scale`, gives both unit variance.
    pub fn new(sample: Sample, scale: bool) -> Result<Self> {
        let scaling = Scaling::standardise(sample.x)?;
        let scaling = if scale { scaling } else { scaling.only_centring() };
        let x = scaling.apply(sample.x, 0);
        let y = sample.indicators();
        let unit = |column| Some(standard_deviation(column)).filter(|&spread| scale && spread > 0.0).unwrap_or(1.0);
        let indicator = |column| Indicator { mean: mean(column), unit: unit(column) };
        let indicators: Vec<Indicator> = y.each_column().map(indicator).collect();
        let y = Matrix::from_fn(y.rows(), y.columns(), |i, k| (y.at(i, k) - indicators[k].mean) / indicators[k].unit);
        let covariance = cross_product(&x, &y);
        let negligible = 1e-10 * norm(covariance.values());
        Ok(Self { scaling, x, indicators, covariance, negligible, components: Vec::new() })
    }

    /// The next component, on `keep` features. `None` if nothing is left to explain.
    pub fn next_component(&self, keep: usize) -> Option<Component> {
        (norm(self.covariance.values()) > self.negligible).then_some(())?;
        let (_, eigenvectors) = symmetric_eigen(&cross_product(&self.covariance, &self.covariance))?;
        let mut direction = eigenvectors.column(0).to_vec();
        let mut weights = vec![0.0; self.x.columns()];
        for _ in 0..MAX_ITERATIONS {
            let mut change = std::mem::replace(&mut weights, sparse_unit(times(&self.covariance, &direction), keep));
            add_scaled(&mut change, -1.0, &weights);
            if norm(&change) < TOLERANCE {
                break;
            }
            direction = transposed_times(&self.covariance, &weights);
        }

        let mut scores = times(&self.x, &weights);
        for earlier in &self.components {
            earlier.deflate(&earlier.scores, &weights, &mut scores);
        }
        let size = Some(dot(&scores, &scores)).filter(|&size| size > 0.0)?;
        let mut x_loadings = transposed_times(&self.x, &scores);
        let mut y_loadings = transposed_times(&self.covariance, &weights);
        divide(&mut x_loadings, size);
        divide(&mut y_loadings, size);
        Some(Component { weights, x_loadings, y_loadings, scores })
    }

    /// Adds [`Pls::next_component`], if there is one.
    pub fn extend(&mut self, keep: usize) {
        let Some(component) = self.next_component(keep) else { return };
        let size = dot(&component.scores, &component.scores);
        for (class, loading) in component.y_loadings.iter().enumerate() {
            add_scaled(self.covariance.column_mut(class), -size * loading, &component.x_loadings);
        }
        self.components.push(component);
    }

    /// New rows, centred and scaled as the training rows were.
    pub fn scaled(&self, x: Subset) -> Matrix<'static> {
        self.scaling.apply(x, 0)
    }

    /// The fitted class indicators of scaled rows, from the model's components and perhaps one more.
    pub fn predict(&self, x: &Matrix, further: Option<&Component>) -> Matrix<'static> {
        let mut fitted = Matrix::from_fn(x.rows(), self.indicators.len(), |_, class| self.indicators[class].mean);
        let mut earlier: Vec<(&Component, Vec<f64>)> = Vec::new();
        for component in self.components.iter().chain(further) {
            let mut scores = times(x, &component.weights);
            for (other, theirs) in &earlier {
                other.deflate(theirs, &component.weights, &mut scores);
            }
            for (class, (loading, indicator)) in component.y_loadings.iter().zip(&self.indicators).enumerate() {
                add_scaled(fitted.column_mut(class), loading * indicator.unit, &scores);
            }
            earlier.push((component, scores));
        }
        fitted
    }
}

/// Shrinks the values by the largest magnitude that is not kept, and scales them to unit length.
fn sparse_unit(mut values: Vec<f64>, keep: usize) -> Vec<f64> {
    if keep < values.len() {
        let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        let (larger, &mut cut, _) = sizes.select_nth_unstable_by(keep, |a, b| b.total_cmp(a));
        if larger.iter().any(|&size| size > cut) {
            values.iter_mut().for_each(|value| *value = soft_threshold(*value, cut));
        } else {
            // More than `keep` copies of the best feature would cancel out, so the first of them stand.
            let order = descending_order(&values.iter().map(|value| value.abs()).collect::<Vec<_>>());
            order[keep..].iter().for_each(|&j| values[j] = 0.0);
        }
    }
    let length = norm(&values);
    divide(&mut values, length);
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::least_squares::Basis;
    use crate::testing::{assert_close, planted};

    #[test]
    fn as_many_components_as_features_give_least_squares() {
        let (data, labels) = planted(1, 31, 4, 3);
        let sample = Sample::new(&data, &labels).unwrap();
        let mut basis = Basis::default();
        data.x().each_column().chain([&[1.0; 31][..]]).for_each(|column| drop(basis.extend(column.to_vec())));
        for (scale, keep) in [(true, 4), (false, 2)] {
            let mut pls = Pls::new(sample, scale).unwrap();
            (0..6).for_each(|_| pls.extend(keep));
            let mut indicator = sample.indicators().column(1).to_vec();
            basis.remove_from(&mut indicator);
            add_scaled(&mut indicator, 1.0, pls.predict(&pls.scaled(sample.x), None).column(1));
            assert_eq!(pls.components.len(), 4);
            assert_close(&indicator, sample.indicators().column(1), 1e-9);
        }
    }

    #[test]
    fn thresholding_keeps_the_largest() {
        assert_close(&sparse_unit(vec![4.0, 1.0, -5.0, 0.5], 2), &[0.6, 0.0, -0.8, 0.0], 1e-15);
        assert_eq!(sparse_unit(vec![1.0, -2.0, 2.0], 1), [0.0, -1.0, 0.0]);
    }
}
