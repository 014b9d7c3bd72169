//! Estimates of the noise against which peaks are judged.

use serde::Deserialize;

use crate::numeric::order::{median, median_by};
use crate::numeric::supersmoother::supersmooth;

/// Makes the median absolute deviation of normal values equal their standard deviation.
const MAD_TO_SD: f64 = 1.4826;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum NoiseMethod {
    #[serde(rename = "MAD")]
    Mad,
    SuperSmoother,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Noise {
    Constant(f64),
    ByPoint(Vec<f64>),
}

impl Noise {
    pub fn estimate(method: NoiseMethod, mass: &[f64], intensity: &[f64], scratch: &mut Vec<f64>) -> Self {
        match method {
            NoiseMethod::Mad => Self::Constant(mad(intensity, scratch)),
            NoiseMethod::SuperSmoother => Self::ByPoint(supersmooth(mass, intensity)),
        }
    }

    #[inline]
    pub fn at(&self, point: usize) -> f64 {
        match self {
            Self::Constant(level) => *level,
            Self::ByPoint(levels) => levels[point],
        }
    }
}

/// The scaled median absolute deviation.
pub fn mad(values: &[f64], scratch: &mut Vec<f64>) -> f64 {
    let centre = median(values, scratch);
    MAD_TO_SD * median_by(values, |value| (value - centre).abs(), scratch)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mad_ignores_an_outlier() {
        assert_eq!(mad(&[1.0, 2.0, 3.0, 4.0, 1e9], &mut Vec::new()), MAD_TO_SD);
    }
}
