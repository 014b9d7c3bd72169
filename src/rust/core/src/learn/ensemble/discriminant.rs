//! Turns a linear ridge on class indicators into a shrunken linear discriminant (Hastie, Tibshirani and
//! Buja 1994), which scores a class by the cosine to its mean once the scatter within classes is
//! evened out.
//!
//! A ridge favours the classes that lie far out, and among hundreds of small ones those mask the
//! rest. With W the residual products Y'(Y - fit), the discriminant's scores are the ridge's times
//! W⁻¹, and the squared length of the mean of a class of n rows is its diagonal element less 1/n.
//! Leaving a group out changes W by a matrix of that group's rank, so this too needs no refit.

use std::ops::Range;

use super::ridge::Solution;
use crate::numeric::cholesky::Inverse;
use crate::numeric::matrix::{Matrix, block};
use crate::numeric::product::{gram, product};
use crate::numeric::vector::{add_scaled, divide, mean, sum};
use crate::runtime::{Result, Task};

/// Keeps a group's block invertible where the group is all of its class.
const JITTER: f64 = 1e-7;

pub struct Discriminant {
    inverse: Matrix<'static>,
    sizes: Vec<f64>,
    /// The usual length of a class's mean, by which a score of 1 is usual for the class's own rows.
    unit: f64,
}

impl Discriminant {
    /// `sizes` has the rows of each class. `None` if the ridge was not finite.
    pub fn new(mut residual: Matrix<'static>, sizes: Vec<f64>, task: &Task) -> Result<Option<Self>> {
        for class in (0..sizes.len()).filter(|&class| sizes[class] == 0.0) {
            residual.column_mut(class)[class] = 1.0;
        }
        let Some(inverse) = Inverse::new(residual, 0.0, task)? else { return Ok(None) };
        let inverse = task.part(0.0, |task| gram(inverse.factor().array(), task))?;

        let lengths: Vec<f64> = (0..sizes.len()).map(|class| length(inverse.at(class, class), sizes[class])).collect();
        let unit = mean(&lengths);
        Ok(unit.is_normal().then_some(Self { inverse, sizes, unit }))
    }

    fn scaled(&self, score: f64, diagonal: f64, size: f64) -> f64 {
        let length = length(diagonal, size);
        if length > 0.0 { score / (length * self.unit) } else { 0.0 }
    }

    /// From the coefficients of the ridge.
    pub fn coefficients(&self, ridge: &Matrix) -> Matrix<'static> {
        self.normalised(product(ridge.array(), self.inverse.array()))
    }

    fn normalised(&self, mut whitened: Matrix<'static>) -> Matrix<'static> {
        for (class, column) in whitened.each_column_mut().enumerate() {
            divide(column, self.scaled(1.0, self.inverse.at(class, class), self.sizes[class]).recip());
        }
        whitened
    }
}

fn length(diagonal: f64, size: f64) -> f64 {
    if size > 0.0 { (diagonal - size.recip()).max(0.0).sqrt() } else { 0.0 }
}

/// The discriminant of an exact `ridge`, whose penalised kernel has the given `inverse`.
pub fn from_ridge(
    ridge: &Solution,
    (inverse, penalty): (&Inverse, f64),
    targets: &Matrix,
    groups: &[Range<usize>],
    task: &Task,
) -> Result<Option<Solution>> {
    let sizes: Vec<f64> = targets.each_column().map(sum).collect();
    let coefficients = ridge.coefficients.transposed();
    let mut residual = Matrix::zeros(sizes.len(), sizes.len());
    for (products, indicator) in residual.each_column_mut().zip(targets.each_column()) {
        for (own, _) in coefficients.each_column().zip(indicator).filter(|(_, is_in)| **is_in > 0.0) {
            add_scaled(products, penalty, own);
        }
    }
    let Some(whole) = Discriminant::new(residual, sizes, task)? else { return Ok(None) };

    // Like the coefficients, these have a column for each row.
    let whitened = product(whole.inverse.array(), coefficients.array());
    let mut scores = product(whole.inverse.array(), ridge.held_out.array().t());
    for group in groups {
        let own = block(whitened.array(), .., group.clone());
        let mut rest = inverse.block(group.clone());
        divide(rest.values_mut(), penalty);
        let jitter = JITTER * rest.at(0, 0);
        rest.array_mut().scaled_add(-1.0, &own.t().dot(&block(coefficients.array(), .., group.clone())));
        let Some(rest) = Inverse::new(rest, jitter, task)? else { return Ok(None) };

        let change = own.dot(&rest.factor().array().t());
        let along = change.t().dot(&block(ridge.held_out.array(), group.clone(), ..).t());
        let mut scores = block(scores.array_mut(), .., group.clone());
        scores += &change.dot(&along);
        for (class, (mut scores, change)) in scores.rows_mut().into_iter().zip(change.rows()).enumerate() {
            let diagonal = whole.inverse.at(class, class) + change.dot(&change);
            let size = whole.sizes[class] - sum(&targets.column(class)[group.clone()]);
            scores *= whole.scaled(1.0, diagonal, size);
        }
    }

    let coefficients = whole.normalised(whitened.transposed());
    Ok(Some(Solution { coefficients, held_out: scores.transposed() }))
}
