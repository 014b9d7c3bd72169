//! Numerical building blocks that know nothing of spectra.

pub mod brent;
pub mod cholesky;
pub mod components;
pub mod decompose;
pub mod distance;
pub mod exponential;
pub mod interpolate;
pub mod join;
pub mod kernel;
pub mod least_squares;
pub mod linkage;
pub mod loess;
pub mod lowess;
pub mod matrix;
pub mod minimise;
pub mod nearest;
pub mod order;
pub mod product;
pub mod range_minimum;
pub mod roots;
pub mod rounding;
pub mod spline;
pub mod steps;
pub mod supersmoother;
pub mod sweep;
pub mod vector;
