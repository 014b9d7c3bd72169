//! Operations on the intensities of a spectrum.

pub mod average;
pub mod baseline;
pub mod filter;
pub mod noise;
pub mod normalise;
pub mod spectrum;
pub mod transform;
pub mod wavelet;
