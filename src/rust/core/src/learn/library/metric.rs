//! The inner product by which a library compares spectra.
//!
//! It is that of (I + Z'Z)⁻¹, where Z'Z is a weighted sum of the scatter within classes and between
//! them: the covariance normalisation of Hatch, Kajarekar and Stolcke (2006), shrunk to the identity.
//! That equals I - A'A for a matrix A of as many rows as Z, so nothing grows with the square of the
//! columns. The weights did best on eleven real collections.

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::references::References;
use crate::learn::groups::sort_into;
use crate::learn::learner::{intact, intact_weights};
use crate::numeric::cholesky::Inverse;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::gram;
use crate::numeric::vector::{add_scaled, all, dot, evenly};
use crate::runtime::{Result, Task, invalid};

const WITHIN: f64 = 10.0;
const BETWEEN: f64 = 0.2;
/// The share of the mean that is taken off. With all of it, whatever lies opposite to most classes
/// would match the odd one out.
const CENTRING: f64 = 0.8;
/// It is learnt from at most so many rows, in classes of at least so many if they have them.
const MOST_ROWS: usize = 600;
const ROWS_PER_CLASS: usize = 4;
/// Rows of unit length that vary less are all the same.
const LEAST_VARIANCE: f64 = 1e-10;
/// Keeps a length of nothing but rounding from blowing that up.
const LEAST_LENGTH: f64 = 1e-6;

/// Libraries hold this, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Metric {
    pub centre: Vec<f64>,
    /// A, with a column for each feature.
    shrunk: Matrix<'static>,
}

/// The same, ready for products.
pub struct Products(Array2<f32>);

impl Metric {
    /// From a sample of the `rows`, of which there is at least one.
    pub fn learn(references: &References, rows: &[usize], task: &Task) -> Result<Self> {
        let classes = sample(references, rows);
        let mut scatter = references.seen(&classes.concat(), task)?;
        let mean = scatter.mean_column();
        scatter.each_column_mut().for_each(|row| add_scaled(row, -1.0, &mean));
        let variance = dot(scatter.values(), scatter.values()) / scatter.columns() as f64;
        let scale = if variance > LEAST_VARIANCE { variance.sqrt().recip() } else { 0.0 };

        // Within a class the deviations sum to 0, so one row serves for both kinds of scatter.
        let mut rest = scatter.values_mut();
        for class in &classes {
            let own;
            (own, rest) = rest.split_at_mut(class.len() * references.columns);
            let middle = Matrix::new(references.columns, class.len(), &*own).mean_column();
            for (value, middle) in own.iter_mut().zip(middle.iter().cycle()) {
                *value = scale * (WITHIN.sqrt() * (*value - middle) + BETWEEN.sqrt() * middle);
            }
        }

        let inverse = Inverse::new(gram(scatter.array(), task)?, 1.0, task)?;
        let inverse = inverse.ok_or_else(|| invalid!("the references have values that are not finite"))?;
        let shrunk = inverse.factor_times(&scatter.transposed(), task)?;
        Ok(Self { centre: mean.iter().map(|mean| CENTRING * mean).collect(), shrunk })
    }

    pub fn validate(&self, columns: usize) -> Result<()> {
        intact(self.centre.len() == columns && all(&self.centre, f64::is_finite), "its mean does not match its axis")?;
        intact_weights(&self.shrunk, self.shrunk.rows(), columns)
    }

    pub fn products(&self) -> Products {
        Products(self.shrunk.array().mapv(|value| value as f32))
    }
}

/// The rows of some classes.
fn sample(references: &References, rows: &[usize]) -> Vec<Vec<usize>> {
    let mut classes = sort_into(&references.kinds.of_row, references.members.len(), rows);
    classes.retain(|own| !own.is_empty());
    let count_with = |most: usize| classes.iter().map(|own| own.len().min(most)).sum::<usize>();
    let most = (ROWS_PER_CLASS..MOST_ROWS).find(|&most| count_with(most + 1) > MOST_ROWS).unwrap_or(MOST_ROWS);

    let taken = (classes.len() * MOST_ROWS / count_with(most).max(MOST_ROWS)).max(1);
    evenly(&(0..classes.len()).collect::<Vec<_>>(), taken)
        .into_iter()
        .map(|class| evenly(&classes[class], most))
        .collect()
}

impl Products {
    /// Of each column of the centred `points`.
    pub fn lengths(&self, points: ArrayView2<f32>) -> Vec<f64> {
        Self::lengths_with(points, &self.0.dot(&points))
    }

    fn lengths_with(points: ArrayView2<f32>, along: &Array2<f32>) -> Vec<f64> {
        let square = |values: ndarray::ArrayView1<f32>| values.fold(0.0, |sum, &value| sum + f64::from(value).powi(2));
        let pairs = points.columns().into_iter().zip(along.columns());
        pairs.map(|(point, along)| (square(point) - square(along)).max(0.0).sqrt().max(LEAST_LENGTH)).collect()
    }

    /// Makes each column such that its plain product with a reference is their cosine, times the
    /// reference's length.
    pub fn prepare(&self, mut points: Array2<f32>) -> Array2<f32> {
        let along = self.0.dot(&points);
        let lengths = Self::lengths_with(points.view(), &along);
        general_mat_mul(-1.0, &self.0.t(), &along, 1.0, &mut points);
        points.columns_mut().into_iter().zip(lengths).for_each(|(mut point, length)| point /= length as f32);
        points
    }
}
