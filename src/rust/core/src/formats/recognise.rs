//! Finds the reader of a file. Contents go before names, which often mislead.

use super::bytes::{Bytes, truncated};
use super::foreign::Foreign;
use super::input::{Input, read_start};
use super::kind::{Format, is_archive};
use super::paths::locate;
use super::table::document::COMPOUND;
use super::text::line_export;
use super::{Sink, agilent, jcamp, mgf, msp, omnic, opus, perkin_elmer, spc};
use crate::runtime::{Result, Task, invalid};

/// Takes a whole file, and its name.
pub type BinaryReader = fn(Bytes, &str, &mut dyn Sink) -> Result<()>;
pub type TextReader = fn(&str, &mut dyn Sink, &Task) -> Result<()>;

pub enum Contents {
    Binary(BinaryReader),
    Xml,
    Netcdf,
    /// Text of any kind, or a workbook.
    Document,
}

const BINARY: [(&[u8], Format, BinaryReader); 3] = [
    (opus::MAGIC, Format::Opus, opus::read),
    (omnic::MAGIC, Format::Omnic, omnic::read),
    (perkin_elmer::MAGIC, Format::PerkinElmer, perkin_elmer::read),
];

impl Contents {
    /// By the first bytes of a file, and the format that its name suggests.
    pub fn of(start: &[u8], named: Option<Format>) -> Result<Self> {
        // A text can start with a word such as PEPE, but has no zeros.
        let is_binary = start.contains(&0);
        for (magic, format, reader) in BINARY {
            if start.starts_with(magic) && (is_binary || named == Some(format)) {
                return Ok(Self::Binary(reader));
            } else if named == Some(format) && magic.starts_with(start) {
                return Err(truncated());
            }
        }
        let tag: Vec<u8> = start.iter().copied().filter(u8::is_ascii_graphic).take(2).collect();
        match named {
            _ if start.starts_with(b"Spectral Exte File") => Err(Foreign::OMNIC_SERIES.refusal()),
            Some(Format::Spc) if start.starts_with(COMPOUND) => Err(Foreign::SHIMADZU.refusal()),
            Some(Format::Spc) if start.len() < 2 => Err(truncated()),
            Some(Format::Spc) if spc::has_version(start) => Ok(Self::Binary(spc::read)),
            _ if tag == b"<?" || (tag.first() == Some(&b'<') && named.is_none()) => Ok(Self::Xml),
            _ if matches!(start, [b'C', b'D', b'F', 1 | 2 | 5, ..]) => Ok(Self::Netcdf),
            Some(Format::Xml) => Ok(Self::Xml),
            Some(Format::Netcdf) => Ok(Self::Netcdf),
            Some(Format::Omnic | Format::Spc | Format::PerkinElmer) if is_binary => {
                Err(invalid!("it does not start as files of its extension do, so it is damaged or of another maker"))
            }
            _ => Ok(Self::Document),
        }
    }
}

/// `None` for a table.
pub fn text_reader(text: &str, named: Option<Format>) -> Option<TextReader> {
    Some(match named {
        _ if jcamp::is_jcamp(text, named == Some(Format::Jcamp)) => jcamp::read,
        _ if perkin_elmer::is_text(text) => perkin_elmer::read_text,
        _ if named == Some(Format::Mgf) || mgf::is_mgf(text) => mgf::read,
        _ if named == Some(Format::Msp) || msp::is_msp(text) => msp::read,
        _ if named == Some(Format::Agilent) || agilent::is_asp(text) => agilent::read,
        _ if line_export::is_line_export(text) => line_export::read,
        _ => return None,
    })
}

/// Whether a path may be that of one table, and not of a folder, an archive or an instrument's file.
pub fn may_be_table(path: &str, task: &Task) -> bool {
    let location = locate(path);
    let named = Format::of_name(path);
    let is_document = |start: Vec<u8>| {
        let is_table = text_reader(&String::from_utf8_lossy(&start), named).is_none() && !start.starts_with(b"##TITLE");
        matches!(Contents::of(&start, named), Ok(Contents::Document)) && is_table
    };
    !location.is_dir() && !is_archive(path) && read_start(Input::Disk(&location), task).map_or(true, is_document)
}
