//! Random forests (Breiman 2001) for classes, class probabilities and numbers.
//!
//! One engine grows every kind. [`Growth`] says how, and hands each tree to a visitor while its out-of-bag rows are
//! at hand, so that importances and error rates need not keep the trees.

mod bag;
mod engine;
mod grow;
mod growth;
pub mod importance;
mod lanes;
mod model;
mod ordered;
mod split;
mod table;

pub use growth::{Growth, SplitRule};
pub use model::{Forest, ForestLearner};
