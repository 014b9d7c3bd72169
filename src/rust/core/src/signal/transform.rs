//! Variance-stabilising transforms.

use serde::Deserialize;

use crate::runtime::simd::{greater, vectorised};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Transform {
    Sqrt,
    Log,
    Log2,
    Log10,
}

impl Transform {
    /// Transforms intensities that are not negative. The logarithm of a value below 1 is taken to be 0.
    pub fn apply(self, intensity: &[f64], out: &mut [f64]) {
        let pairs = out.iter_mut().zip(intensity);
        match self {
            Self::Sqrt => vectorised!(pairs.for_each(|(out, value)| *out = value.sqrt())),
            Self::Log => pairs.for_each(|(out, &value)| *out = greater(value, 1.0).ln()),
            Self::Log2 => pairs.for_each(|(out, &value)| *out = greater(value, 1.0).log2()),
            Self::Log10 => pairs.for_each(|(out, &value)| *out = greater(value, 1.0).log10()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_stop_at_zero() {
        let mut out = [9.0; 3];
        Transform::Log2.apply(&[0.0, 0.5, 8.0], &mut out);
        assert_eq!(out, [0.0, 0.0, 3.0]);
    }
}
