//! The splits of a validation, and the comparison of new rows with those that a fit keeps.

pub mod batches;
pub mod similarity;
