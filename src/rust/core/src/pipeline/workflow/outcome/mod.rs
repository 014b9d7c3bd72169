//! What depends on the question: the errors and markers of a prediction, one answer for replicates, the quality of
//! spectra and their clusters.

pub mod accuracy;
pub mod clusters;
pub mod correlations;
pub mod errors;
pub mod intervals;
pub mod markers;
pub mod quality;
pub mod replicates;
pub mod thresholds;
