//! Thermo OMNIC: `.spa` has one spectrum and `.spg` several, as keyed blocks in a directory.

use std::collections::{BTreeMap, HashSet};

use super::bytes::{Bytes, even_axis};
use super::paths::stem;
use super::units::{Units, XUnit, YUnit};
use super::{About, Scan, Sink};
use crate::runtime::{Result, ensure, invalid};

pub const MAGIC: &[u8] = b"Spectral Data File";
const ENTRY_COUNT: usize = 294;
const DIRECTORY: usize = 304;
const ENTRY_BYTES: usize = 16;
const TITLE_BYTES: usize = 256;

const HEADER: usize = 2;
const VALUES: usize = 3;
const TITLE: usize = 107;

/// The blocks of one spectrum.
#[derive(Default)]
struct Parts<'a> {
    header: Option<Bytes<'a>>,
    values: Option<Bytes<'a>>,
    title: Option<Bytes<'a>>,
}

pub fn read(file: Bytes, name: &str, sink: &mut dyn Sink) -> Result<()> {
    let directory = file.part(DIRECTORY, ENTRY_BYTES * file.u16(ENTRY_COUNT)?)?;
    let mut spectra: BTreeMap<usize, Parts> = BTreeMap::new();
    let mut seen = HashSet::new();
    let mut unread = file.len();
    for at in (0..directory.len()).step_by(ENTRY_BYTES) {
        let key = directory.u16(at)?;
        let offset = directory.u32(at + 2)?;
        let length = directory.u32(at + 6)?;
        if ![HEADER, VALUES, TITLE].contains(&key) {
            file.check_block(offset, length, sink)?;
            continue;
        }
        let block = Some(file.part(offset, length)?);
        let number = directory.u16(at + 10)?;
        ensure!(seen.insert((key, number)) && length <= unread, "its directory lists a block twice, so it is damaged");
        unread -= length;
        let parts = spectra.entry(number).or_default();
        *match key {
            HEADER => &mut parts.header,
            VALUES => &mut parts.values,
            _ => &mut parts.title,
        } = block;
    }
    ensure!(
        !spectra.is_empty(),
        "it is an OMNIC file without a spectrum, such as a map; export its spectra as .spa or .spg"
    );

    let is_group = spectra.len() > 1;
    for (number, parts) in spectra {
        let title = parts.title.and_then(|block| block.part(0, TITLE_BYTES).ok()).map(Bytes::text);
        let numbered = || format!("{}_{}", stem(name), number + 1);
        let name = is_group.then(|| title.filter(|title| !title.is_empty()).unwrap_or_else(numbered));
        sink.scan(Scan { name, ..spectrum(&parts)? })?;
    }
    Ok(())
}

fn spectrum(parts: &Parts) -> Result<Scan> {
    let lacking = || invalid!("a spectrum lacks its header or its values, so it is damaged");
    let (header, values) = parts.header.zip(parts.values).ok_or_else(lacking)?;
    let count = header.u32(4)?;
    ensure!(values.len() / 4 == count, "a spectrum has {} values, but declares {count}", values.len() / 4);
    Ok(Scan {
        mass: even_axis(header.f32(16)?, header.f32(20)?, count)?,
        intensity: values.floats(0, count)?,
        about: About { units: units(header.u32(8)?, header.u32(12)?), ..About::default() },
        ..Scan::default()
    })
}

fn units(x_code: usize, y_code: usize) -> Units {
    let x = match x_code {
        1 | 32 => Some(XUnit::PerCentimetre),
        3 => Some(XUnit::Nanometre),
        4 => Some(XUnit::Micrometre),
        _ => None,
    };
    let y = match (x_code, y_code) {
        (2, _) => Some(YUnit::Interferogram),
        (32, _) | (_, 31) => Some(YUnit::RamanIntensity),
        (_, 11) => Some(YUnit::PercentReflectance),
        (_, 12) => Some(YUnit::LogReflectance),
        (_, 15) => Some(YUnit::SingleBeam),
        (_, 16) => Some(YUnit::PercentTransmittance),
        (_, 17) => Some(YUnit::Absorbance),
        (_, 20) => Some(YUnit::KubelkaMunk),
        _ => None,
    };
    Units { x, y }
}
