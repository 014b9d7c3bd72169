//! Centring and scaling, learnt on training rows.

use serde::{Deserialize, Serialize};

use super::data::Subset;
use super::learner::intact;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{divide, gather, is_constant, mean, standard_deviation};
use crate::runtime::{Result, ensure};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Scaling {
    centre: Vec<f64>,
    scale: Vec<f64>,
}

impl Scaling {
    /// Gives each column mean 0 and variance 1. A constant column is only centred.
    pub fn standardise(x: Subset) -> Result<Self> {
        let moments = |position: usize| {
            let values = gather(x.column(position), x.rows);
            let spread = standard_deviation(&values);
            let centre = if is_constant(&values) { values[0] } else { mean(&values) };
            let scale = if spread == 0.0 || values.len() < 2 { 1.0 } else { spread };
            (centre, scale)
        };
        let (centre, scale): (Vec<f64>, Vec<f64>) = (0..x.columns.len()).map(moments).unzip();
        ensure!(
            scale.iter().all(|scale| scale.is_finite()),
            "the features are too large for their variance to be computed"
        );
        Ok(Self { centre, scale })
    }

    /// Like [`Scaling::standardise`], with the variance taken over n rather than n - 1.
    pub fn standardise_population(x: Subset) -> Result<Self> {
        let mut scaling = Self::standardise(x)?;
        let n = x.rows.len().max(2) as f64;
        divide(&mut scaling.scale, (n / (n - 1.0)).sqrt());
        Ok(scaling)
    }

    #[must_use]
    pub fn only_centring(mut self) -> Self {
        self.scale.fill(1.0);
        self
    }

    /// The scaled values, followed by `ones` columns of ones.
    pub fn apply(&self, x: Subset, ones: usize) -> Matrix<'static> {
        let mut values = Vec::with_capacity(x.rows.len() * (x.columns.len() + ones));
        for (position, (centre, scale)) in self.centre.iter().zip(&self.scale).enumerate() {
            let column = x.column(position);
            values.extend(x.rows.iter().map(|&row| (column[row] - centre) / scale));
        }
        values.resize(values.len() + ones * x.rows.len(), 1.0);
        Matrix::new(x.rows.len(), x.columns.len() + ones, values)
    }

    /// The scaled values and a column of ones, whose weight is the intercept.
    pub fn design(&self, x: Subset) -> Matrix<'static> {
        self.apply(x, 1)
    }

    pub fn validate(&self, columns: usize) -> Result<()> {
        intact(self.centre.len() == columns && self.scale.len() == columns, "its scaling does not match its features")?;
        let is_usable = |(centre, scale): (&f64, &f64)| centre.is_finite() && scale.is_finite() && *scale > 0.0;
        intact(self.centre.iter().zip(&self.scale).all(is_usable), "its scaling is not finite and positive")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::Dataset;

    #[test]
    fn new_rows_use_the_training_moments() {
        let data = Dataset::new(Matrix::new(4, 2, vec![1.0, 3.0, 5.0, 9.0, 0.1, 0.1, 0.1, 1.1]));
        let scaling = Scaling::standardise(Subset { rows: &[0, 1, 2], ..data.all() }).unwrap();
        assert_eq!(scaling.design(Subset { rows: &[0, 3], ..data.all() }).values(), [-1.0, 3.0, 0.0, 1.0, 1.0, 1.0]);
    }
}
