//! From raw spectra to a validated model, in four stages. Each uses only those before it.
//!
//! The [`study`] needs one spectrum at a time, so it runs once. The [`features`] are learnt from many,
//! so each [`fit`] learns them anew. Only the [`outcome`] knows what is predicted.

pub mod features;
pub mod fit;
pub mod outcome;
pub mod study;
