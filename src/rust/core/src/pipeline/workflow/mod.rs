//! The steps from raw spectra to the features of a classifier, divided by what they learn.
//!
//! [`reduce`] needs one spectrum at a time, so it runs once. [`library`] is learnt from many, so it is learnt anew in
//! each fold. Training and prediction both go through both.

pub mod library;
pub mod novelty;
pub mod reduce;
