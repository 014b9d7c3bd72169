//! Learners, and the resampling that tunes them.

pub mod balance;
pub mod data;
pub mod folds;
pub mod forest;
pub mod kinds;
pub mod learner;
pub mod multinomial;
pub mod scaling;
pub mod smote;
pub mod softmax;
pub mod subspace;
pub mod tune;
