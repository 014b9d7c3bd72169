//! Partial least squares: for one quantity, and sparse for classes.

mod calibration;
mod path;
mod sparse;

pub use calibration::Calibration;
pub use sparse::{Component, Pls};
