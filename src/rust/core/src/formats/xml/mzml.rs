//! mzML (Martens et al. 2011). Terms are known by their accessions, because their names vary.

use std::collections::HashMap;

use super::binary::{Compression, Numbers, decode};
use super::handler::{Handler, Tag, parse};
use super::numpress::Numpress;
use crate::formats::excerpt::excerpt;
use crate::formats::foreign::Foreign;
use crate::formats::limits::parse_points;
use crate::formats::{Polarity, Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

/// The terms that matter here.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Term {
    Level(u32),
    Centroided(bool),
    Polarity(Polarity),
    /// A spectrum of light, or its array of wavelengths.
    Light,
    /// In seconds.
    StartTime(f64),
    Masses,
    Intensities,
    Precision(Numbers),
    Compressed(Compression),
    /// And the compression that follows.
    Numpress(Numpress, Compression),
}

impl Term {
    fn new(tag: &Tag, sink: &mut dyn Sink) -> Result<Option<Self>> {
        Ok(Some(match &*tag.get("accession")?.unwrap_or_default() {
            "MS:1000511" => {
                return tag.get("value")?.map(|level| parse(&level, "an MS level").map(Self::Level)).transpose();
            }
            "MS:1000016" => {
                let Some(time) = tag.get("value")? else { return Ok(None) };
                Self::StartTime(parse::<f64>(&time, "a time")? * seconds_in_unit(tag, sink)?)
            }
            "MS:1000130" => Self::Polarity(Polarity::Positive),
            "MS:1000129" => Self::Polarity(Polarity::Negative),
            "MS:1000127" => Self::Centroided(true),
            "MS:1000128" => Self::Centroided(false),
            "MS:1000804" | "MS:1000805" | "MS:1000806" | "MS:1000617" => Self::Light,
            "MS:1000514" => Self::Masses,
            "MS:1000515" => Self::Intensities,
            "MS:1000521" => Self::Precision(Numbers::Float32),
            "MS:1000523" => Self::Precision(Numbers::Float64),
            "MS:1000519" => Self::Precision(Numbers::Integer32),
            "MS:1000522" => Self::Precision(Numbers::Integer64),
            "MS:1000576" => Self::Compressed(Compression::None),
            // The second has had its last digits zeroed, which need not be undone.
            "MS:1000574" | "MS:1003088" => Self::Compressed(Compression::Zlib),
            "MS:1003780" => Self::Compressed(Compression::Zstd),
            "MS:1003781" => Self::Compressed(Compression::ShuffledZstd),
            "MS:1002312" => Self::Numpress(Numpress::Linear, Compression::None),
            "MS:1002313" => Self::Numpress(Numpress::Pic, Compression::None),
            "MS:1002314" => Self::Numpress(Numpress::Slof, Compression::None),
            "MS:1002746" => Self::Numpress(Numpress::Linear, Compression::Zlib),
            "MS:1002747" => Self::Numpress(Numpress::Pic, Compression::Zlib),
            "MS:1002748" => Self::Numpress(Numpress::Slof, Compression::Zlib),
            "MS:1003783" => Self::Numpress(Numpress::Linear, Compression::Zstd),
            "MS:1003784" => Self::Numpress(Numpress::Pic, Compression::Zstd),
            "MS:1003785" => Self::Numpress(Numpress::Slof, Compression::Zstd),
            _ => return Ok(None),
        }))
    }

    fn compression(&self) -> Option<Compression> {
        match *self {
            Self::Compressed(compression) | Self::Numpress(_, compression) => Some(compression),
            _ => None,
        }
    }

    fn numpress(&self) -> Option<Numbers> {
        if let Self::Numpress(method, _) = *self { Some(Numbers::Numpress(method)) } else { None }
    }

    fn precision(&self) -> Option<Numbers> {
        if let Self::Precision(numbers) = *self { Some(numbers) } else { None }
    }
}

fn seconds_in_unit(tag: &Tag, sink: &mut dyn Sink) -> Result<f64> {
    match tag.get("unitAccession")?.or(tag.get("unitName")?).as_deref() {
        Some("UO:0000010" | "MS:1000039" | "second") => Ok(1.0),
        Some("UO:0000031" | "MS:1000038" | "minute") => Ok(60.0),
        Some("UO:0000028" | "millisecond") => Ok(1e-3),
        Some("UO:0000032" | "hour") => Ok(3600.0),
        Some(other) => Err(invalid!("the unit of time {} is unknown", excerpt(other))),
        None => {
            sink.warn("retention times without a unit were taken for seconds");
            Ok(1.0)
        }
    }
}

#[derive(Debug, Default)]
struct Array {
    length: usize,
    terms: Vec<Term>,
}

#[derive(Debug, Default)]
struct Pending {
    scan: Scan,
    length: usize,
    is_light: bool,
    scans_seen: usize,
    /// The depth within precursors and products, whose terms describe other spectra.
    aside: usize,
    array: Option<Array>,
}

impl Pending {
    fn is_wanted(&self, sink: &dyn Sink) -> bool {
        !self.is_light && sink.wants(self.scan.about.ms_level)
    }

    fn finish(self, sink: &mut dyn Sink) -> Result<()> {
        let Self { scan, length, .. } = self;
        let masses = scan.mass.len();
        let intensities = scan.intensity.len();
        let is_whole = masses == intensities && (masses > 0 || length == 0);
        ensure!(is_whole, "a spectrum of {length} points has {masses} masses and {intensities} intensities");
        sink.scan(scan)
    }

    fn apply(&mut self, term: Term) {
        match (term, &mut self.array) {
            _ if self.aside > 0 => {}
            (Term::Light, _) => self.is_light = true,
            (_, Some(array)) if !array.terms.contains(&term) => array.terms.push(term),
            (Term::Level(level), None) => self.scan.about.ms_level = Some(level),
            (Term::Polarity(polarity), None) => self.scan.about.polarity = Some(polarity),
            (Term::Centroided(centroided), None) => self.scan.centroided = centroided,
            (Term::StartTime(time), None) if self.scans_seen <= 1 => self.scan.about.retention_time = Some(time),
            _ => {}
        }
    }

    fn finish_array(&mut self, Array { length, terms }: Array, text: &mut Vec<u8>, task: &Task) -> Result<()> {
        let target = match terms.iter().find(|term| matches!(term, Term::Masses | Term::Intensities)) {
            Some(Term::Masses) => &mut self.scan.mass,
            Some(_) => &mut self.scan.intensity,
            None => return Ok(()),
        };
        // The term of zlib may stand beside one of numpress alone.
        let named = terms.iter().filter_map(Term::compression).max_by_key(|&one| one != Compression::None);
        let Some(compression) = named.or(text.trim_ascii().is_empty().then_some(Compression::None)) else {
            return Err(invalid!("an array names no compression that is known, nor that it has none"));
        };
        let numbers = terms.iter().find_map(Term::numpress).or(terms.iter().find_map(Term::precision));
        let numbers = numbers.ok_or_else(|| invalid!("an array does not say what kind of numbers it holds"))?;
        *target = decode(text, compression, numbers, length, task)?;
        Ok(())
    }
}

#[derive(Debug, Default)]
pub struct Mzml {
    groups: HashMap<String, Vec<Term>>,
    open_group: Option<(String, Vec<Term>)>,
    spectrum: Option<Pending>,
    text: Vec<u8>,
    is_in_binary: bool,
    has_spectra: bool,
    has_chromatograms: bool,
}

impl Handler for Mzml {
    fn start(&mut self, tag: &Tag, sink: &mut dyn Sink) -> Result<()> {
        match (tag.name(), &mut self.spectrum) {
            (b"cvParam", Some(spectrum)) => Term::new(tag, sink)?.into_iter().for_each(|term| spectrum.apply(term)),
            (b"cvParam", None) => {
                if tag.get("accession")?.is_some_and(|accession| accession.starts_with("IMS:")) {
                    return Err(Foreign::IMAGING.refusal());
                }
                if let Some((_, terms)) = &mut self.open_group {
                    terms.extend(Term::new(tag, sink)?);
                    ensure!(terms.len() <= 100, "a parameter group repeats its terms");
                }
            }
            (b"referenceableParamGroup", _) => self.open_group = Some((tag.require("id")?.into_owned(), Vec::new())),
            (b"referenceableParamGroupRef", Some(spectrum)) => {
                let id = tag.require("ref")?;
                let undefined = || invalid!("the parameter group {} is not defined", excerpt(&id));
                let terms = self.groups.get(&*id).ok_or_else(undefined)?;
                terms.iter().for_each(|&term| spectrum.apply(term));
            }
            (b"chromatogram", None) => self.has_chromatograms = true,
            (b"spectrum", None) => {
                self.has_spectra = true;
                let length = parse_points(&tag.require("defaultArrayLength")?)?;
                self.spectrum = Some(Pending { length, ..Pending::default() });
            }
            (b"spectrum", Some(_)) => return Err(invalid!("a spectrum starts within another")),
            (b"scan", Some(spectrum)) => spectrum.scans_seen += 1,
            (b"precursorList" | b"productList", Some(spectrum)) => spectrum.aside += 1,
            (b"binaryDataArray", Some(spectrum)) => {
                let length = tag.get("arrayLength")?.map_or(Ok(spectrum.length), |text| parse_points(&text))?;
                spectrum.array = Some(Array { length, terms: Vec::new() });
                self.text.clear();
            }
            (b"binary", Some(spectrum)) => self.is_in_binary = sink.wants(spectrum.scan.about.ms_level),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &[u8], sink: &mut dyn Sink, task: &Task) -> Result<()> {
        match (name, &mut self.spectrum) {
            (b"referenceableParamGroup", _) => self.groups.extend(self.open_group.take()),
            (b"precursorList" | b"productList", Some(spectrum)) => spectrum.aside = spectrum.aside.saturating_sub(1),
            (b"mzML", _) if self.has_chromatograms && !self.has_spectra => {
                sink.warn("there are only chromatograms, which are left out, and no spectra");
            }
            (b"binary", _) => self.is_in_binary = false,
            (b"binaryDataArray", Some(spectrum)) => {
                if let Some(array) = spectrum.array.take().filter(|_| spectrum.is_wanted(sink)) {
                    spectrum.finish_array(array, &mut self.text, task)?;
                }
            }
            (b"spectrum", spectrum) => {
                if let Some(spectrum) = spectrum.take().filter(|spectrum| spectrum.is_wanted(sink)) {
                    spectrum.finish(sink)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self) -> Option<&mut Vec<u8>> {
        self.is_in_binary.then_some(&mut self.text)
    }
}
