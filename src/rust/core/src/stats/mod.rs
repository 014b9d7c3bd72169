//! Tests, error rates and measures of classification.

pub mod confusion;
pub mod ensemble;
pub mod fdr;
pub mod held_out;
pub mod moderated;
pub mod outliers;
pub mod silhouette;
pub mod tails;
pub mod univariate;
