//! mMass's `.msd` (Strohalm et al. 2010): one profile, and the peaks that were picked from it.

use super::binary::{Compression, Numbers, decode_at_most};
use super::handler::{Handler, Tag, parse};
use crate::formats::excerpt::excerpt;
use crate::formats::{Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

/// An array does not declare its length. Deflate cannot pack more numbers than this into a character of base64.
const NUMBERS_PER_CHARACTER: usize = 200;
const MOST_POINTS: usize = 20_000_000;

#[derive(Debug, Default)]
pub struct Mmass {
    profile: Scan,
    peaks: Scan,
    ratios: Vec<f64>,
    /// The coding of the open array.
    array: Option<(Numbers, Compression)>,
    text: Vec<u8>,
}

fn coding(tag: &Tag) -> Result<(Numbers, Compression)> {
    let is_big = tag.get("endian")?.is_some_and(|order| order == "big" || order == "network");
    let numbers = match (tag.get("precision")?.as_deref(), is_big) {
        (None | Some("32"), false) => Numbers::Float32,
        (None | Some("32"), true) => Numbers::BigEndian32,
        (Some("64"), false) => Numbers::Float64,
        (Some("64"), true) => Numbers::BigEndian64,
        (Some(other), _) => return Err(invalid!("the precision {} is unknown", excerpt(other))),
    };
    match tag.get("compression")?.as_deref() {
        None | Some("none" | "None") => Ok((numbers, Compression::None)),
        Some("zlib" | "gz") => Ok((numbers, Compression::Zlib)),
        Some(other) => Err(invalid!("the compression {} is unknown", excerpt(other))),
    }
}

impl Mmass {
    fn add_peak(&mut self, tag: &Tag) -> Result<()> {
        self.peaks.mass.push(parse(&tag.require("mz")?, "a mass")?);
        self.peaks.intensity.push(parse(&tag.require("intensity")?, "an intensity")?);
        self.ratios.push(tag.get("sn")?.and_then(|ratio| ratio.parse().ok()).unwrap_or(f64::NAN));
        Ok(())
    }

    fn finish(self, sink: &mut dyn Sink) -> Result<()> {
        let masses = self.profile.mass.len();
        let intensities = self.profile.intensity.len();
        ensure!(masses == intensities, "it has {masses} masses and {intensities} intensities");
        if self.peaks.mass.is_empty() {
            return sink.scan(self.profile);
        }
        if masses == 0 {
            return sink.scan(Scan { centroided: true, snr: Some(self.ratios), ..self.peaks });
        }
        sink.note("the profile was read, and the peaks that were picked from it were left out");
        sink.scan(self.profile)
    }
}

impl Handler for Mmass {
    fn start(&mut self, tag: &Tag, _: &mut dyn Sink) -> Result<()> {
        match tag.name() {
            b"mzArray" | b"intArray" => {
                self.array = Some(coding(tag)?);
                self.text.clear();
            }
            b"peak" => self.add_peak(tag)?,
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &[u8], sink: &mut dyn Sink, task: &Task) -> Result<()> {
        if let Some((numbers, compression)) = self.array.take().filter(|_| !self.text.trim_ascii().is_empty()) {
            let most = (NUMBERS_PER_CHARACTER * self.text.len()).min(MOST_POINTS);
            let target = if name == b"mzArray" { &mut self.profile.mass } else { &mut self.profile.intensity };
            *target = decode_at_most(&mut self.text, compression, numbers, most, task)?;
        }
        if name == b"mSD" { std::mem::take(self).finish(sink) } else { Ok(()) }
    }

    fn text(&mut self) -> Option<&mut Vec<u8>> {
        self.array.map(|_| &mut self.text)
    }
}
