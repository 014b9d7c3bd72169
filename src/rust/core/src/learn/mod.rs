//! Learners, and the resampling that tunes them.

pub mod balance;
pub mod boost;
pub mod data;
pub mod elastic_net;
pub mod ensemble;
pub mod folds;
pub mod forest;
pub mod groups;
pub mod kinds;
pub mod lars;
pub mod layout;
pub mod learner;
pub mod library;
pub mod multinomial;
pub mod network;
pub mod pls;
pub mod scaling;
pub mod smote;
pub mod softmax;
pub mod standard;
pub mod subspace;
pub mod svm;
pub mod tree;
pub mod tune;
pub mod typicality;
pub mod view;
