//! What is learnt from the training rows together, and turns any rows into a table.

pub mod axis;
pub mod domain;
pub mod peak_bins;
pub mod peak_grid;
pub mod scatter;
pub mod shift;
pub mod steps;
