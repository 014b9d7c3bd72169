//! What stands for a value that was not detected.
//!
//! Tables have 0 there. That is near the least amount that can be measured, but among logarithms it is
//! far from every value, and the pattern of gaps then drowns the amounts.

use serde::{Deserialize, Serialize};

use crate::learn::learner::intact;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{all, mean, range, standard_deviation};
use crate::runtime::Result;

/// Peaks above a threshold start about one deviation above 0. From this many, or among negative values,
/// 0 is no amount.
const APART: f64 = 2.0;
/// Fewer zeros may be chance.
const LEAST_SHARE: f64 = 0.005;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fill {
    /// For what fell below a limit.
    Least,
    Zero,
    /// For what is missing at random.
    Mean,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Gaps {
    pub fill: Fill,
    /// For each column.
    values: Vec<f64>,
}

impl Gaps {
    /// The fillings that are worth trying, the likeliest first. There are none if the zeros of `x` go
    /// on from its small values.
    pub fn candidates(x: &Matrix) -> Vec<Self> {
        let zeros = x.values().iter().filter(|&&value| value == 0.0).count();
        if (zeros as f64) < LEAST_SHARE * x.values().len() as f64 {
            return Vec::new();
        }

        let (mut least, mut means, mut distances) = (Vec::new(), Vec::new(), Vec::new());
        let mut measured = Vec::new();
        for column in x.each_column() {
            measured.clear();
            measured.extend(column.iter().filter(|&&value| value != 0.0));
            let (low, middle) =
                if measured.is_empty() { (0.0, 0.0) } else { (range(measured.iter().copied()).0, mean(&measured)) };
            let spread = if measured.len() > 2 { standard_deviation(&measured) } else { 0.0 };
            if measured.len() < column.len() && spread > 0.0 {
                distances.push(if low < 0.0 { 2.0 * APART } else { low / spread });
            }
            least.push(low);
            means.push(middle);
        }

        let are_apart = !distances.is_empty() && median_in_place(&mut distances) > APART;
        if !are_apart || !all(&means, f64::is_finite) {
            return Vec::new();
        }
        let fills = [(Fill::Least, least), (Fill::Zero, vec![0.0; x.columns()]), (Fill::Mean, means)];
        fills.map(|(fill, values)| Self { fill, values }).to_vec()
    }

    /// `x` has a row for each sample.
    pub fn filled<'a>(gaps: Option<&Self>, x: &'a Matrix) -> Matrix<'a> {
        let mut x = x.view();
        let Some(gaps) = gaps.filter(|gaps| gaps.fill != Fill::Zero) else { return x };
        for (column, &fill) in x.each_column_mut().zip(&gaps.values) {
            column.iter_mut().filter(|value| **value == 0.0).for_each(|value| *value = fill);
        }
        x
    }

    pub fn validate(&self, columns: usize) -> Result<()> {
        let is_whole = self.values.len() == columns && all(&self.values, f64::is_finite);
        intact(is_whole, "its values for what was not detected do not match its features")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_among_logarithms_are_gaps_and_those_among_amounts_are_not() {
        let logarithms = Matrix::new(4, 1, vec![12.0, 0.0, 10.0, 11.0]);
        let candidates = Gaps::candidates(&logarithms);
        let fills: Vec<f64> = candidates.iter().map(|gaps| Gaps::filled(Some(gaps), &logarithms).at(1, 0)).collect();
        assert_eq!(fills, [10.0, 0.0, 11.0]);

        assert!(Gaps::candidates(&Matrix::new(4, 1, vec![120.0, 0.0, 1.0, 11.0])).is_empty());
        assert!(Gaps::candidates(&Matrix::new(4, 1, vec![1.0, 0.0, 1.0, 1.0])).is_empty());
    }
}
