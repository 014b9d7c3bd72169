//! The kernels, composed into the steps that users run.

pub mod ftir;
pub mod gridded;
pub mod lcms;
pub mod maldi;
pub mod peptides;
pub mod workflow;
