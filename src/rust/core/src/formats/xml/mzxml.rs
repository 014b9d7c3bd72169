//! mzXML (Pedrioli et al. 2004), in which fragment scans may be nested within their parent.

use super::binary::{Compression, Numbers, decode};
use super::handler::{Handler, Tag, parse};
use crate::formats::excerpt::excerpt;
use crate::formats::limits::parse_points;
use crate::formats::{About, Polarity, Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

/// What one `peaks` element holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Pairs,
    Masses,
    Intensities,
}

#[derive(Debug, Default)]
pub struct Mzxml {
    centroided_by_default: bool,
    /// The scan that is being read, and its number of points. It is complete when it ends or another starts.
    scan: Option<(Scan, usize)>,
    /// The content, the coding and the compression of the open `peaks` element.
    peaks: Option<(Content, Numbers, Compression)>,
    text: Vec<u8>,
}

fn flag(tag: &Tag, key: &str) -> Result<Option<bool>> {
    Ok(tag.get(key)?.map(|value| value == "1" || value == "true"))
}

/// The seconds of an XML duration such as `PT1M30.5S` or `P0Y0M0DT0H1M30S`.
fn seconds(duration: &str) -> Option<f64> {
    const DAY: f64 = 86_400.0;
    let (sign, rest) = duration.strip_prefix('-').map_or((1.0, duration), |rest| (-1.0, rest));
    let rest = rest.strip_prefix('P').filter(|rest| !rest.is_empty())?;
    let (date, time) = rest.split_once('T').unwrap_or((rest, ""));
    let total = |text: &str, units: [(char, f64); 3]| {
        let part = |part: &str| {
            units.iter().find_map(|(letter, unit)| Some(part.strip_suffix(*letter)?.parse::<f64>().ok()? * unit))
        };
        text.split_inclusive(units.map(|(letter, _)| letter)).map(part).sum::<Option<f64>>()
    };
    let days = total(date, [('Y', 365.0 * DAY), ('M', 30.0 * DAY), ('D', DAY)])?;
    Some(sign * (days + total(time, [('H', 3600.0), ('M', 60.0), ('S', 1.0)])?))
}

impl Mzxml {
    fn flush(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let Some((scan, count)) = self.scan.take() else { return Ok(()) };
        let is_whole = scan.mass.len() == count && scan.intensity.len() == count;
        ensure!(is_whole, "a scan declares {count} points, and lacks them");
        sink.scan(scan)
    }

    fn start_scan(&mut self, tag: &Tag, sink: &mut dyn Sink) -> Result<()> {
        self.flush(sink)?;
        let time = |text: &str| seconds(text).ok_or_else(|| invalid!("{} is not a duration", excerpt(text)));
        let about = About {
            ms_level: tag.get("msLevel")?.map(|level| parse(&level, "an MS level")).transpose()?,
            retention_time: tag.get("retentionTime")?.map(|text| time(&text)).transpose()?,
            polarity: tag.get("polarity")?.and_then(|sign| Polarity::named(&sign)),
            ..About::default()
        };
        let centroided = flag(tag, "centroided")?.unwrap_or(self.centroided_by_default);
        let scan = Scan { centroided, about, ..Scan::default() };
        let count = parse_points(&tag.require("peaksCount")?)?;
        self.scan = sink.wants(scan.about.ms_level).then_some((scan, count));
        Ok(())
    }

    fn start_peaks(&mut self, tag: &Tag) -> Result<()> {
        let unknown =
            |what: &str, value: &str| Err(invalid!("peaks with the {what} {} are not supported", excerpt(value)));
        let content = match tag.get("contentType")?.or(tag.get("pairOrder")?).as_deref() {
            None | Some("m/z-int") => Content::Pairs,
            Some("m/z") => Content::Masses,
            Some("intensity") => Content::Intensities,
            Some(_) => return Ok(()),
        };
        let numbers = match (tag.get("precision")?.as_deref(), tag.get("byteOrder")?.as_deref()) {
            (None | Some("32"), None | Some("network")) => Numbers::BigEndian32,
            (Some("64"), None | Some("network")) => Numbers::BigEndian64,
            (_, Some(order)) if order != "network" => return unknown("byte order", order),
            (precision, _) => return unknown("precision", precision.unwrap_or_default()),
        };
        let compression = match tag.get("compressionType")?.as_deref() {
            None | Some("none") => Compression::None,
            Some("zlib") => Compression::Zlib,
            Some(other) => return unknown("compression", other),
        };
        self.peaks = Some((content, numbers, compression));
        self.text.clear();
        Ok(())
    }
}

impl Handler for Mzxml {
    fn start(&mut self, tag: &Tag, sink: &mut dyn Sink) -> Result<()> {
        match tag.name() {
            b"dataProcessing" => self.centroided_by_default |= flag(tag, "centroided")? == Some(true),
            b"scan" => self.start_scan(tag, sink)?,
            b"peaks" if self.scan.as_ref().is_some_and(|(_, count)| *count > 0) => self.start_peaks(tag)?,
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &[u8], sink: &mut dyn Sink, task: &Task) -> Result<()> {
        if name == b"scan" {
            return self.flush(sink);
        }
        if let (Some((content, numbers, compression)), Some((scan, count))) = (self.peaks.take(), &mut self.scan) {
            let per_point = if content == Content::Pairs { 2 } else { 1 };
            let values = decode(&mut self.text, compression, numbers, *count * per_point, task)?;
            match content {
                Content::Pairs => {
                    (scan.mass, scan.intensity) = values.chunks_exact(2).map(|pair| (pair[0], pair[1])).unzip()
                }
                Content::Masses => scan.mass = values,
                Content::Intensities => scan.intensity = values,
            }
        }
        Ok(())
    }

    fn text(&mut self) -> Option<&mut Vec<u8>> {
        self.peaks.map(|_| &mut self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_have_several_units() {
        assert_eq!(
            ["PT1.5S", "PT1H2M3S", "P1DT1M", "P0Y0M0DT0H1M30S", "12", "PT5"].map(seconds),
            [Some(1.5), Some(3723.0), Some(86_460.0), Some(90.0), None, None]
        );
    }
}
