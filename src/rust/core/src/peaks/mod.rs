//! Finding peaks, and bringing the peaks of many spectra together.

pub mod anchors;
pub mod binning;
pub mod detection;
pub mod matching;
pub mod mixture;
mod pool;
pub mod ridges;
pub mod similarity;
pub mod table;
pub mod turns;
pub mod warping;

use serde::Serialize;

/// The peaks of one spectrum, by ascending mass.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Peaks {
    pub mass: Vec<f64>,
    pub intensity: Vec<f64>,
    /// The ratio of signal to noise.
    pub snr: Vec<f64>,
}

#[cfg(test)]
impl Peaks {
    pub(crate) fn from_pairs(pairs: &[(f64, f64)]) -> Self {
        let (mass, intensity): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
        Self { mass, snr: intensity.clone(), intensity }
    }
}
