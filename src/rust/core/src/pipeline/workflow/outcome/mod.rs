//! What depends on the thing predicted: its errors, its markers, and one answer for replicates.

pub mod accuracy;
pub mod correlations;
pub mod errors;
pub mod intervals;
pub mod markers;
pub mod replicates;
pub mod thresholds;
