//! The files that instruments and people write.
//!
//! [`search`] turns paths into a list of files, and each reader hands the spectra of a file to a sink, one at a time.
//! No reader allocates from a length that a file merely claims; [`limits`] bounds the rest.

mod archive;
mod bruker;
mod input;
mod jcamp;
pub mod limits;
mod netcdf;
pub mod read;
pub mod search;
pub mod table;
pub mod text;
pub mod write;
mod xml;

pub use input::with_text;
use serde::Serialize;

use crate::runtime::Result;

/// One spectrum of a file, with what the file says about it.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Scan {
    pub mass: Vec<f64>,
    pub intensity: Vec<f64>,
    /// Each point's ratio of signal to noise, where a peak list gives it.
    pub snr: Option<Vec<f64>>,
    pub centroided: bool,
    pub ms_level: Option<u32>,
    /// In seconds.
    pub retention_time: Option<f64>,
    /// Where the format has a better one than the file's.
    pub name: Option<String>,
    /// The unit of the axis, if it is one of light: "1/cm", "nm" or "um".
    pub x_unit: Option<&'static str>,
}

/// Where a reader sends what it finds.
pub trait Sink {
    /// Whether scans of a level are worth decoding.
    fn wants(&self, ms_level: Option<u32>) -> bool;

    fn scan(&mut self, scan: Scan) -> Result<()>;

    fn warn(&mut self, message: &str);
}

#[cfg(test)]
#[derive(Debug, Default)]
struct Collected {
    scans: Vec<Scan>,
    warnings: Vec<String>,
}

#[cfg(test)]
impl Sink for Collected {
    fn wants(&self, _: Option<u32>) -> bool {
        true
    }

    fn scan(&mut self, scan: Scan) -> Result<()> {
        self.scans.push(scan);
        Ok(())
    }

    fn warn(&mut self, message: &str) {
        self.warnings.push(message.to_owned());
    }
}
