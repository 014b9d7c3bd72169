//! Files and sheets, and each spectrum reduced on its own.

pub mod copies;
pub mod profile;
pub mod ranges;
pub mod reduce;
pub mod sheet;
pub mod signal;
pub mod table;
