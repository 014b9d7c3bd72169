//! Tests, error rates and measures of classification.

pub mod confusion;
pub mod ensemble;
pub mod tails;
