//! Galactic SPC (GRAMS), in its new and its old layout: a header, and then subfiles of one spectrum each.

use super::bytes::{Bytes, even_axis};
use super::paths::stem;
use super::units::{Units, XUnit, YUnit};
use super::{About, Scan, Sink};
use crate::runtime::{Result, ensure};

const NEW: u8 = 0x4b;
const BIG_ENDIAN: u8 = 0x4c;
const OLD: u8 = 0x4d;
const NEW_HEADER: usize = 512;
const OLD_HEADER: usize = 224;
const SUBHEADER: usize = 32;
const ENTRY_BYTES: usize = 12;
/// In place of an exponent.
const FLOATS: i32 = -128;

const SHORT_VALUES: usize = 0x01;
const SEVERAL: usize = 0x04;
const OWN_AXES: usize = 0x40;
const STORED_AXIS: usize = 0x80;

/// The format has no magic number, only its version.
pub fn has_version(start: &[u8]) -> bool {
    matches!(start, [_, NEW | BIG_ENDIAN | OLD, ..])
}

struct Header {
    flags: usize,
    is_old: bool,
    exponent: i32,
    units: Units,
    /// Shared by the subfiles, unless each has its own.
    axis: Vec<f64>,
    count: usize,
    first_subfile: usize,
    /// Where the offsets of the subfiles are listed.
    directory: Option<usize>,
}

pub fn read(file: Bytes, name: &str, sink: &mut dyn Sink) -> Result<()> {
    let version = file.u8(1)? as u8;
    ensure!(
        version != BIG_ENDIAN,
        "it is a big-endian SPC file, which is not read; save it again in GRAMS, or as text"
    );
    let header = if version == OLD { Header::old(file, sink)? } else { Header::new(file)? };
    ensure!(header.count > 0, "it has no whole spectrum, so it is truncated or damaged");
    let mut next = header.first_subfile;
    let mut unread = file.len();
    for index in 0..header.count {
        let start = header.directory.map_or(Ok(next), |directory| file.u32(directory + ENTRY_BYTES * index))?;
        let (mut scan, length) = header.subfile(file, start)?;
        ensure!(length <= unread, "its directory lists a spectrum twice, so it is damaged");
        unread -= length;
        next = start + length;
        if header.count > 1 {
            scan.name = Some(format!("{}_{}", stem(name), index + 1));
            scan.about.fields.push(["z".to_owned(), (file.f32(start + 4)? as f32).to_string()]);
        }
        sink.scan(scan)?;
    }
    Ok(())
}

impl Header {
    fn new(file: Bytes) -> Result<Self> {
        let header = file.part(0, NEW_HEADER)?;
        let flags = header.u8(0)?;
        let points = header.u32(4)?;
        // The log is not read, but if it is not there the file has been cut.
        file.part(header.u32(248)?, 0)?;
        let mut first_subfile = NEW_HEADER;
        let axis = if flags & OWN_AXES != 0 {
            Vec::new()
        } else if flags & STORED_AXIS != 0 {
            first_subfile += 4 * points;
            file.floats(NEW_HEADER, points)?
        } else {
            file.part(NEW_HEADER, 2 * points)?;
            even_axis(header.f64(8)?, header.f64(16)?, points)?
        };
        Ok(Self {
            flags,
            is_old: false,
            exponent: header.i8(3)?,
            units: units(header.u8(28)?, header.u8(29)?),
            axis,
            count: if flags & SEVERAL != 0 { header.u32(24)? } else { 1 },
            first_subfile,
            directory: (flags & OWN_AXES != 0 && points > 0).then_some(points),
        })
    }

    /// This layout does not store the number of its spectra.
    fn old(file: Bytes, sink: &mut dyn Sink) -> Result<Self> {
        let header = file.part(0, OLD_HEADER)?;
        let flags = header.u8(0)? & (SHORT_VALUES | SEVERAL);
        let points = header.f32(4)?;
        ensure!(points >= 1.0 && points.fract() == 0.0, "it declares {points} points, so it is damaged");
        let value_bytes: usize = if flags & SHORT_VALUES != 0 { 2 } else { 4 };
        let subfile = SUBHEADER + file.part(OLD_HEADER, value_bytes.saturating_mul(points as usize))?.len();
        let room = file.len() - OLD_HEADER;
        if flags & SEVERAL != 0 && room > subfile && room % subfile != 0 {
            sink.warn("it ends within a spectrum, which was left out, so it may be truncated");
        }
        Ok(Self {
            flags,
            is_old: true,
            exponent: header.i16(2)?,
            units: units(header.u8(16)?, header.u8(17)?),
            axis: even_axis(header.f32(8)?, header.f32(12)?, points as usize)?,
            count: if flags & SEVERAL != 0 { room / subfile } else { 1 },
            first_subfile: OLD_HEADER,
            directory: None,
        })
    }

    /// The spectrum that starts at an offset, and the bytes that it takes.
    fn subfile(&self, file: Bytes, start: usize) -> Result<(Scan, usize)> {
        let subheader = file.part(start, SUBHEADER)?;
        let mut at = start + SUBHEADER;
        let mut mass = self.axis.clone();
        if self.flags & OWN_AXES != 0 {
            mass = file.floats(at, subheader.u32(16)?)?;
            at += 4 * mass.len();
        }
        // Files of one spectrum leave the subfile's exponent at 0.
        let has_own_exponent = self.flags & SEVERAL != 0 && self.exponent != FLOATS;
        let exponent = if has_own_exponent { subheader.i8(1)? } else { self.exponent };
        let is_short = self.flags & SHORT_VALUES != 0 && exponent != FLOATS;
        let scale = 2_f64.powi(exponent - if is_short { 16 } else { 32 });
        let intensity = if exponent == FLOATS {
            file.floats(at, mass.len())
        } else if is_short {
            file.array(at, mass.len(), |bytes| scale * f64::from(i16::from_le_bytes(bytes)))
        } else if self.is_old {
            // The upper half comes first.
            file.array(at, mass.len(), |[a, b, c, d]| scale * f64::from(i32::from_le_bytes([c, d, a, b])))
        } else {
            file.array(at, mass.len(), |bytes| scale * f64::from(i32::from_le_bytes(bytes)))
        }?;
        let length = at + mass.len() * if is_short { 2 } else { 4 } - start;
        let about = About { units: self.units, ..About::default() };
        Ok((Scan { mass, intensity, about, ..Scan::default() }, length))
    }
}

fn units(x_code: usize, y_code: usize) -> Units {
    let x = match x_code {
        1 | 13 => Some(XUnit::PerCentimetre),
        2 => Some(XUnit::Micrometre),
        3 => Some(XUnit::Nanometre),
        _ => None,
    };
    let y = match (x_code, y_code) {
        (13, _) => Some(YUnit::RamanIntensity),
        (_, 1) => Some(YUnit::Interferogram),
        (_, 2) => Some(YUnit::Absorbance),
        (_, 3) => Some(YUnit::KubelkaMunk),
        (_, 4) => Some(YUnit::Counts),
        (_, 10) => Some(YUnit::LogReflectance),
        (_, 128) => Some(YUnit::Transmittance),
        (_, 129) => Some(YUnit::Reflectance),
        _ => None,
    };
    Units { x, y }
}
