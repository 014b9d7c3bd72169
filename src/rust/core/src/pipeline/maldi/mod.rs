//! MALDI-TOF spectra, from raw intensities to binned peaks.

pub mod condition;
pub mod find_peaks;
pub mod process;
pub mod simulate;

use crate::runtime::Error;

/// Puts the number of a spectrum before its error.
fn in_spectrum(index: usize) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("spectrum {}", index + 1))
}
