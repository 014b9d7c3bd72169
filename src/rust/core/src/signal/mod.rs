//! Operations on the intensities of a spectrum.

pub mod asymmetric;
pub mod average;
pub mod baseline;
pub mod daubechies;
pub mod filter;
mod lattice;
pub mod local_polynomial;
pub mod noise;
pub mod normalise;
pub mod snip;
pub mod spectrum;
pub mod spikes;
pub mod transform;
pub mod wavelet;
