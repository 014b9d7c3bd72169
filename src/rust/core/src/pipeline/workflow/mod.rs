//! The steps from raw spectra to the features of a classifier, divided by what they learn.
//!
//! [`reduce`] needs one spectrum at a time, so it runs once. The bins of [`library`], [`scatter`] and [`profile`], and
//! the [`axis`], are learnt from many, so they are learnt anew in each fold. Training and prediction go through both.

pub mod axis;
pub mod batches;
pub mod library;
pub mod markers;
pub mod novelty;
pub mod profile;
pub mod reduce;
pub mod replicates;
pub mod scatter;
pub mod sheet;
