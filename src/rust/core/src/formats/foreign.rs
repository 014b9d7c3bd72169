//! Formats that are known and not read. Each has a name, and a way to its spectra.

use std::fmt;

use super::kind::{extension, is_archive, plain_name};
use crate::runtime::{Error, invalid};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Foreign {
    what: &'static str,
    way_out: &'static str,
}

const CONVERT: &str = "convert it to mzML with ProteoWizard's msconvert";
const EXPORT: &str = "export the spectra from its software as text, JCAMP-DX or SPC";
const SAVE_AS_XLSX: &str = "save it as .xlsx or CSV";

const fn foreign(what: &'static str, way_out: &'static str) -> Foreign {
    Foreign { what, way_out }
}

impl Foreign {
    pub const IMAGING: Self =
        foreign("imzML, a format for imaging", "read it with Cardinal or MALDIquantForeign, and pass on the spectra");
    pub const COMPOUND: Self =
        foreign("an old .xls workbook, or one with a password", "save it as .xlsx without a password, or as CSV");
    pub const SHIMADZU: Self = foreign("a Shimadzu .spc file, unrelated to Galactic's", EXPORT);
    pub const OMNIC_SERIES: Self = foreign("an OMNIC series or map", "export its spectra as .spa or .spg");
    const MZDATA: Self = foreign("mzData", "convert it to mzML with OpenMS's FileConverter");
    const CIPHERGEN: Self = foreign("Ciphergen XML", "export the spectra as CSV, or read it with MALDIquantForeign");
    const NESTED_ARCHIVE: Self = foreign("an archive", "unpack it, or name it among the paths");

    pub fn of_name(path: &str) -> Option<Self> {
        Some(match extension(&plain_name(path)) {
            _ if is_archive(path) => Self::NESTED_ARCHIVE,
            "imzml" => Self::IMAGING,
            "mzdata" => Self::MZDATA,
            "btmsp" => foreign("a Biotyper library of main spectra (.btmsp)", "read the raw spectra that it came from"),
            "xls" => foreign("an old Excel workbook (.xls)", SAVE_AS_XLSX),
            "xlsb" | "ods" | "numbers" => foreign("a workbook that is not .xlsx", SAVE_AS_XLSX),
            "raw" => foreign("a Thermo .raw file", CONVERT),
            "wiff" | "wiff2" | "t2d" => foreign("a Sciex file", CONVERT),
            "lcd" => foreign("a Shimadzu .lcd file", CONVERT),
            "mz5" | "mzmlb" => foreign("mz5 or mzMLb", CONVERT),
            "wdf" => foreign("a Renishaw .wdf file", EXPORT),
            "l6s" | "l6m" | "ngs" => foreign("a Horiba LabSpec file", EXPORT),
            "srs" | "map" => Self::OMNIC_SERIES,
            "fsm" => foreign("a PerkinElmer image (.fsm)", EXPORT),
            "ispd" => foreign("a Shimadzu .ispd file", EXPORT),
            "wip" => foreign("a WITec project", EXPORT),
            "jws" => foreign("a JASCO .jws file", EXPORT),
            "7z" | "rar" | "bz2" | "xz" => foreign("an archive that is neither zip nor tar.gz", "unpack it"),
            _ => return None,
        })
    }

    /// Instruments keep some runs as folders.
    pub fn of_folder(name: &str) -> Option<Self> {
        match extension(&plain_name(name)) {
            "d" => Some(foreign("a Bruker or Agilent .d folder", CONVERT)),
            "raw" => Some(foreign("a Waters .raw folder", CONVERT)),
            _ => None,
        }
    }

    /// By the root of an XML document.
    pub fn of_root(root: &[u8]) -> Option<Self> {
        match root {
            b"mzData" => Some(Self::MZDATA),
            b"spectrum" => Some(Self::CIPHERGEN),
            _ => None,
        }
    }

    /// By the start of a file whose name ends in `.xml`, as those of settings do too.
    pub fn of_xml(start: &[u8]) -> Option<Self> {
        let mut tags = start.split(|&byte| byte == b'<').skip(1);
        let root = tags.find(|tag| tag.first().is_some_and(u8::is_ascii_alphabetic));
        match root?.split(|byte| !byte.is_ascii_alphanumeric()).next()? {
            b"mzML" | b"indexedmzML" | b"mzXML" => Some(foreign("mzML or mzXML", "give it that extension")),
            root => Self::of_root(root),
        }
    }

    /// Why a file could not be read: its format, if its name has one of these, and otherwise `error`.
    pub fn blame(path: &str, error: Error) -> Error {
        match (Self::of_name(path), error) {
            (Some(foreign), Error::Invalid(_)) => foreign.refusal(),
            (_, error) => error,
        }
    }

    pub fn refusal(self) -> Error {
        invalid!("it is {}, which is not read; {}", self.what, self.way_out)
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}; {}", self.what, self.way_out)
    }
}
