//! A wide design in a basis of its rows. Penalised weights lie in their span, so the fit is the same and smaller.

use crate::numeric::cholesky::Inverse;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::{gram, product, product_in_parallel};
use crate::runtime::{Result, Task};

/// Rows may depend on each other, so this share of their mean squared length is added to the diagonal.
const JITTER: f64 = 1e-9;

pub struct RowSpan {
    /// A row for each direction.
    basis: Matrix<'static>,
    pub design: Matrix<'static>,
}

impl RowSpan {
    /// `None` unless the design has clearly more columns than rows.
    pub fn of(design: &Matrix, task: &Task) -> Result<Option<Self>> {
        if 3 * design.columns() < 4 * design.rows() {
            return Ok(None);
        }
        let products = gram(design.array().t(), task)?;
        let jitter = JITTER * products.array().diag().sum() / design.rows() as f64;
        let Some(inverse) = Inverse::new(products.clone(), jitter, task)? else { return Ok(None) };
        let factor = inverse.factor().array();
        Ok(Some(Self {
            basis: product_in_parallel(factor, design.array(), task)?,
            design: product_in_parallel(products.array(), factor.t(), task)?,
        }))
    }

    /// Weights for the columns of the original design, from those for the basis.
    pub fn widen(&self, weights: &Matrix) -> Matrix<'static> {
        product(self.basis.array().t(), weights.array())
    }
}
