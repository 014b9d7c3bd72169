//! Every computation of ferrospec, in plain Rust that knows nothing of R.
//!
//! The modules are listed from the bottom up, and each uses only those before it.

#![forbid(unsafe_code)]

pub mod runtime;

pub mod numeric;

pub mod signal;

pub mod peaks;

pub mod stats;

pub mod learn;

pub mod select;

pub mod formats;

pub mod pipeline;

#[cfg(test)]
mod testing;
