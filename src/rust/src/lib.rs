//! The bridge between R and `ferrospec-core`, and the only Rust that knows R.
//!
//! Every function here converts its arguments, runs one job of the core, and converts the result. Indices are
//! zero-based on both sides of it.

mod classify;
mod collections;
mod convert;
mod curves;
mod features;
mod files;
mod fit;
mod ftir;
mod gridded;
mod lcms;
mod library;
mod maldi;
mod memory;
mod outcome;
mod pages;
mod peptides;
mod runtime;
mod select;
mod sheets;
mod study;

use extendr_api::prelude::*;

extendr_module! {
    mod ferrospec;
    use classify;
    use collections;
    use curves;
    use files;
    use peptides;
    use gridded;
    use ftir;
    use lcms;
    use study;
    use features;
    use fit;
    use outcome;
    use library;
    use maldi;
    use runtime;
    use select;
    use sheets;
}
