//! The kernels, composed into the steps that users run.

pub mod maldi;
pub mod peptides;
