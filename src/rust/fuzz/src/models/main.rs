//! Each part of a stored classifier that Rust decodes, damaged and then used as the bridge uses it. Postcard stands in
//! for R's lists, since both are decoded through serde.
//!
//! If `FERROSPEC_SEEDS` names a folder, sound parts of every kind are first written there.

#![no_main]

mod samples;
mod seeds;
mod stored;

use ferrospec_fuzz::{prepare, small_task};
use stored::Stored;

libfuzzer_sys::fuzz_target!(
    init: {
        prepare();
        if let Some(folder) = std::env::var_os("FERROSPEC_SEEDS") {
            seeds::write(folder.as_ref());
        }
    },
    |input: &[u8]| {
        if let Ok(stored) = postcard::from_bytes::<Stored>(input) {
            drop(stored.apply(&small_task()));
        }
    }
);
