//! What the name of a file says of it.

use super::paths::{file_name, without_gz};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A `fid`.
    Bruker,
    /// The `acqu` or `acqus` beside it.
    BrukerParameters,
    /// The `runInfo.json` of a Biotyper run, or the `info` of one of its samples.
    BiotyperNames,
    /// mzML, mzXML or mMass.
    Xml,
    Jcamp,
    Netcdf,
    Mgf,
    Msp,
    /// Its extension is a number.
    Opus,
    Omnic,
    Spc,
    PerkinElmer,
    Agilent,
    Workbook,
    Text,
}

/// A file's name in lower case, without `.gz`.
pub fn plain_name(path: &str) -> String {
    without_gz(file_name(path)).to_ascii_lowercase()
}

pub fn extension(plain_name: &str) -> &str {
    plain_name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

impl Format {
    pub fn of_name(path: &str) -> Option<Self> {
        let name = plain_name(path);
        match (name.as_str(), extension(&name)) {
            ("fid", _) => Some(Self::Bruker),
            ("acqu" | "acqus", _) => Some(Self::BrukerParameters),
            ("runinfo.json" | "info", _) => Some(Self::BiotyperNames),
            (_, "mzml" | "mzxml" | "msd") => Some(Self::Xml),
            (_, "cdf" | "nc") => Some(Self::Netcdf),
            (_, "jdx" | "dx" | "jcm") => Some(Self::Jcamp),
            (_, "mgf") => Some(Self::Mgf),
            (_, "msp") => Some(Self::Msp),
            (_, "spa" | "spg") => Some(Self::Omnic),
            (_, "spc") => Some(Self::Spc),
            (_, "sp") => Some(Self::PerkinElmer),
            (_, "asp") => Some(Self::Agilent),
            (_, "opus") => Some(Self::Opus),
            (_, number) if !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit()) => Some(Self::Opus),
            (_, "xlsx" | "xlsm") => Some(Self::Workbook),
            (_, "csv" | "tsv" | "txt" | "ascii" | "tab" | "dpt" | "asc" | "prn") => Some(Self::Text),
            _ => None,
        }
    }

    /// Whether such a file only describes others.
    pub fn is_companion(self) -> bool {
        matches!(self, Self::BrukerParameters | Self::BiotyperNames)
    }
}

pub fn is_archive(path: &str) -> bool {
    [".zip", ".tar.gz", ".tgz", ".tar"].iter().any(|extension| path.to_ascii_lowercase().ends_with(extension))
}

/// Whether a search ignores a file or folder: hidden ones, macOS's metadata, Excel's locks and Bruker's processed
/// copies.
pub fn is_ignored(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$") || name == "__MACOSX" || name == "pdata"
}
