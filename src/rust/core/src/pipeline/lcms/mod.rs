//! From the scans of LC-MS runs to ion traces, to features, and to a table over runs (Yu et al. 2009).
//!
//! Times are in seconds.

pub mod align;
mod centroid;
pub mod clock;
pub mod consensus;
pub mod drift;
pub mod features;
pub mod groups;
mod hills;
mod points;
pub mod recover;
pub mod run;
pub mod scans;
pub mod simulate;
mod study;
pub mod traces;
