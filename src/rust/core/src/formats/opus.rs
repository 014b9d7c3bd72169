//! Bruker OPUS: a directory of typed blocks. Each block of data has a block of parameters that describes it.

use std::collections::HashMap;

use super::bytes::{Bytes, even_axis};
use super::excerpt::excerpt;
use super::paths::stem;
use super::units::{Units, XUnit, YUnit};
use super::{About, Scan, Sink};
use crate::numeric::vector::range;
use crate::runtime::{Result, ensure, invalid};

pub const MAGIC: &[u8] = b"\x0a\x0a\xfe\xfe";
const ENTRY_BYTES: usize = 12;
/// Added to the type of a block of data, this gives that of its description.
const DESCRIPTION: usize = 16;
/// Of two results, the one with this bit is the earlier and unprocessed.
const SUPERSEDED: usize = 1 << 30;
const SERIES: usize = 2;
/// How far the extremes may lie from those that the file states, as a share of their range.
const LEEWAY: f64 = 1e-3;

const SAMPLE: usize = 1;
const REFERENCE: usize = 2;
const RESULT: usize = 3;
/// The channels and quantities that are a spectrum, the most wanted first.
const SPECTRA: [(usize, usize, YUnit); 9] = [
    (RESULT, 4, YUnit::Absorbance),
    (RESULT, 5, YUnit::Transmittance),
    (RESULT, 6, YUnit::KubelkaMunk),
    (RESULT, 10, YUnit::RamanIntensity),
    (RESULT, 12, YUnit::Reflectance),
    (RESULT, 15, YUnit::LogReflectance),
    (SAMPLE, 10, YUnit::RamanIntensity),
    (SAMPLE, 1, YUnit::SingleBeam),
    (REFERENCE, 1, YUnit::SingleBeam),
];

#[derive(Debug, Clone, Copy)]
struct Entry {
    kind: usize,
    length: usize,
    offset: usize,
}

impl Entry {
    fn bits(self, lowest: usize, count: usize) -> usize {
        (self.kind >> lowest) & ((1 << count) - 1)
    }

    fn is_data(self) -> bool {
        self.bits(4, 6) == 0
    }

    /// Reports can have the same mark, but no quantity.
    fn is_series(self) -> bool {
        self.is_data() && self.bits(19, 3) == SERIES && self.bits(10, 7) != 0
    }

    /// Its place in [`SPECTRA`], unless it is a derivative, a report or the like.
    fn rank(self) -> Option<usize> {
        let is_it = |&(channel, quantity, _): &(usize, usize, YUnit)| {
            self.bits(2, 2) == channel && self.bits(10, 7) == quantity
        };
        SPECTRA.iter().position(is_it).filter(|_| self.is_data() && self.bits(17, 13) == 0)
    }
}

/// The number at the end of a file's `name` counts the measurements of one sample.
pub fn read(file: Bytes, name: &str, sink: &mut dyn Sink) -> Result<()> {
    let entries = directory(file, sink)?;
    let descriptions: HashMap<usize, Entry> = entries.iter().map(|&entry| (entry.kind, entry)).collect();
    let described = entries.iter().filter_map(|&data| Some((data, *descriptions.get(&(data.kind + DESCRIPTION))?)));
    ensure!(
        !entries.iter().any(|entry| entry.is_series()),
        "it is an OPUS series of spectra, which is not read; extract them in OPUS as single files"
    );
    let ranked = described.rev().filter_map(|(data, description)| Some((data.rank()?, data, description)));
    let best = ranked.min_by_key(|(rank, data, _)| (*rank, data.kind & SUPERSEDED));
    let (rank, data, description) = best.ok_or_else(|| invalid!("it is an OPUS file without a spectrum"))?;
    let (channel, _, y_unit) = SPECTRA[rank];
    if y_unit == YUnit::SingleBeam {
        let whose = if channel == SAMPLE { "sample" } else { "background" };
        sink.note(&format!("there is no result, so the single beam of the {whose} was read"));
    }

    let parameters = Parameters::new(file.part(description.offset, description.length)?)?;
    let intensity = parameters.values(file.part(data.offset, data.length)?, sink)?;
    let mass = even_axis(parameters.number("FXV")?, parameters.number("LXV")?, intensity.len())?;
    let is_numbered = name.rsplit_once('.').is_some_and(|(_, extension)| extension.parse::<u64>().is_ok());
    let about = About {
        sample_name: Some(stem(name).to_owned()),
        units: Units { x: parameters.x_unit(sink), y: Some(y_unit) },
        ..About::default()
    };
    sink.scan(Scan { mass, intensity, name: is_numbered.then(|| name.to_owned()), about, ..Scan::default() })
}

fn directory(file: Bytes, sink: &mut dyn Sink) -> Result<Vec<Entry>> {
    let directory = file.part(file.u32(12)?, ENTRY_BYTES.saturating_mul(file.u32(20)?))?;
    let mut entries = Vec::new();
    for at in (0..directory.len()).step_by(ENTRY_BYTES) {
        let kind = directory.u32(at)?;
        let length = 4 * directory.u32(at + 4)?;
        let offset = directory.u32(at + 8)?;
        if offset > 0 {
            file.check_block(offset, length, sink)?;
            entries.push(Entry { kind, length, offset });
        }
    }
    Ok(entries)
}

/// The kind and the bytes of each value.
struct Parameters<'a>(HashMap<&'a [u8], (usize, Bytes<'a>)>);

impl<'a> Parameters<'a> {
    fn new(block: Bytes<'a>) -> Result<Self> {
        let mut values = HashMap::new();
        let mut at = 0;
        while at < block.len() && block.part(at, 3)?.0 != b"END" {
            let value = block.part(at + 8, 2 * block.u16(at + 6)?)?;
            values.insert(block.part(at, 3)?.0, (block.u16(at + 4)?, value));
            at += 8 + value.len();
        }
        Ok(Self(values))
    }

    fn number(&self, name: &str) -> Result<f64> {
        match self.0.get(name.as_bytes()) {
            Some((0, value)) => Ok(value.i32(0)? as f64),
            Some((1, value)) => value.f64(0),
            _ => Err(invalid!("its spectrum lacks the number {name}, so it is damaged")),
        }
    }

    fn x_unit(&self, sink: &mut dyn Sink) -> Option<XUnit> {
        match self.0.get(&b"DXU"[..])?.1.text().as_str() {
            "WN" => Some(XUnit::PerCentimetre),
            "MI" => Some(XUnit::Micrometre),
            "PNT" => None,
            other => {
                sink.warn(&format!("the unit {} of its axis is unknown", excerpt(other)));
                None
            }
        }
    }

    /// The block is often longer than the spectrum.
    fn values(&self, data: Bytes, sink: &mut dyn Sink) -> Result<Vec<f64>> {
        let count = self.number("NPT")?;
        ensure!(count >= 1.0, "its spectrum has {count} points, so it is damaged");
        let mut values = match self.number("DPF").unwrap_or(1.0) {
            1.0 => data.floats(0, count as usize)?,
            2.0 => data.array(0, count as usize, |bytes| i32::from_le_bytes(bytes).into())?,
            other => return Err(invalid!("its numbers have the format {other}, which is unknown")),
        };
        let factor = self.number("CSF").unwrap_or(1.0);
        values.iter_mut().for_each(|value| *value *= factor);
        if let (Ok(least), Ok(greatest)) = (self.number("MNY"), self.number("MXY")) {
            let (low, high) = range(values.iter().copied());
            if least < greatest && (low - least).abs().max((high - greatest).abs()) > LEEWAY * (greatest - least) {
                sink.warn("its values do not have the extremes that it states, so it may be damaged");
            }
        }
        Ok(values)
    }
}
