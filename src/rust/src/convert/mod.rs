//! Conversions between R objects and the core's types.
//!
//! Options, models and small results go through serde, so a struct of the core is a named list in R with no code
//! here. Bulk data is borrowed from R, or written straight into vectors that R owns.

mod allocate;
mod bulk;
mod read;
mod write;

pub use allocate::{OutOfMemory, copied};
pub use bulk::{Doubles, SpectrumBuffers, bytes, columns, make_room, matrices, matrix, open, pairs, reals, spectra};
pub use read::{field, from_r};
pub use write::to_r;

use std::fmt::Display;

use ferrospec_core::runtime::Error;

/// For a value that could not be converted and is part of a stored model.
pub fn damaged(error: Error) -> Error {
    Error::DamagedModel(error.to_string())
}

/// Why a value could not be converted.
#[derive(Debug)]
struct Mismatch(String);

impl Display for Mismatch {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Mismatch {}

impl serde::de::Error for Mismatch {
    fn custom<T: Display>(message: T) -> Self {
        Self(message.to_string())
    }
}

impl serde::ser::Error for Mismatch {
    fn custom<T: Display>(message: T) -> Self {
        Self(message.to_string())
    }
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Invalid(mismatch.0)
    }
}
