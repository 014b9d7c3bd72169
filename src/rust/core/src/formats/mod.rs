//! The files that instruments and people write.
//!
//! [`search`] turns paths into a list of files, and each reader hands the spectra of a file to a sink, one at a time.
//! No reader allocates from a length that a file merely claims; [`limits`] bounds the rest.

mod agilent;
mod archive;

pub mod bruker;
mod bytes;
mod encoding;
pub mod excerpt;
mod foreign;
mod input;
mod jcamp;
mod kind;
pub mod limits;
mod listing;
mod mgf;
mod msp;
mod netcdf;
mod omnic;
mod opus;
pub mod paths;
mod perkin_elmer;
pub mod read;
pub mod recognise;
pub mod search;
mod spc;
pub mod table;
pub mod text;
pub mod units;
mod workbook;
pub mod write;
mod xml;

pub use input::{Input, with_text};
use serde::{Deserialize, Serialize};

use crate::runtime::Result;
use units::Units;

/// One spectrum of a file.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Scan {
    pub mass: Vec<f64>,
    pub intensity: Vec<f64>,
    /// Each point's ratio of signal to noise, where a peak list gives it.
    pub snr: Option<Vec<f64>>,
    pub centroided: bool,
    /// Where the format has a better one than the file's.
    pub name: Option<String>,
    pub about: About,
}

/// What a file says about a spectrum, under the names that it has in R's metadata.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct About {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ms_level: Option<u32>,
    /// In seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retention_time: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polarity: Option<Polarity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spot: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acquisition_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub analyte_uid: Option<String>,
    #[serde(skip_serializing_if = "Units::are_unknown")]
    pub units: Units,
    /// The other cells of its row in a table, or the other lines of its record, each after its heading.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<[String; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Polarity {
    Positive,
    Negative,
}

impl Polarity {
    /// From a sign, or from words in lower case.
    fn named(text: &str) -> Option<Self> {
        match text {
            _ if text == "+" || text.starts_with("positive") => Some(Self::Positive),
            _ if text == "-" || text.starts_with("negative") => Some(Self::Negative),
            _ => None,
        }
    }
}

/// Where a reader sends what it finds.
pub trait Sink {
    /// Whether scans of a level are worth decoding.
    fn wants(&self, ms_level: Option<u32>) -> bool;

    fn scan(&mut self, scan: Scan) -> Result<()>;

    fn warn(&mut self, message: &str);

    /// Says what was guessed.
    fn note(&mut self, message: &str);
}

#[cfg(test)]
#[derive(Debug, Default)]
struct Collected {
    scans: Vec<Scan>,
    warnings: Vec<String>,
    notes: Vec<String>,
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

    fn note(&mut self, message: &str) {
        self.notes.push(message.to_owned());
    }
}
