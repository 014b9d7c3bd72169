//! Bruker flex: counts in `fid`, and in `acqu` the calibration that turns flight times into masses.
//!
//! With u the square root of m/z and t the flight time in ns, `t = ML2 + B u + ML3 u^2 + A u^3`, where
//! `B = sqrt(1e12 / ML1)` and A is zero unless the calibration is cubic.

mod biotyper;
mod place;

use std::collections::HashMap;

use encoding_rs::WINDOWS_1252;

use super::excerpt::excerpt;
use super::limits::parse_points;
use super::paths::absolute;
use super::table::number::parse_finite;
use super::{About, Scan, Sink};
use crate::numeric::vector::all;
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, ensure, invalid};
pub use biotyper::{Analyte, Analytes};
pub use place::Place;

const CUBIC_BLOCK: &str = "V1.0CTOF2CalibrationConstants";
const NEWTON_STEPS: usize = 6;

/// Whose spectrum a `fid` is, as far as that is known without reading it.
pub fn identify(path: &str, analyte: Option<&Analyte>) -> About {
    let place = Place::of_file(&absolute(path));
    About {
        sample_name: analyte.and_then(|analyte| analyte.id.clone()).or(Some(place.sample)),
        spot: place.spot.or_else(|| analyte?.spot.clone()),
        analyte_uid: analyte.and_then(|analyte| analyte.uid.clone()),
        ..About::default()
    }
}

pub fn read(fid: &[u8], parameters: &[u8], path: &str, analyte: Option<&Analyte>, sink: &mut dyn Sink) -> Result<()> {
    let text = WINDOWS_1252.decode(parameters).0;
    let acqu = Parameters::new(&text)?;
    let is_set = |key| acqu.number_or_zero(key) != 0.0;
    let is_lift = acqu.number_or_zero("SPType") == 2.0 || is_set("TLift") || (is_set("Lift1") && is_set("Lift2"));
    ensure!(!is_lift, "it is a LIFT (fragment) spectrum, whose calibration is not public");

    let declared = parse_points(acqu.text("TD")?)?;
    let decode = if acqu.number("BYTORDA")? == 0.0 { i32::from_le_bytes } else { i32::from_be_bytes };
    let counts = pulp::as_arrays::<4, _>(fid).0;
    let intensity: Vec<f64> = counts.iter().take(declared).map(|&bytes| decode(bytes).max(0).into()).collect();
    let mut mass = Calibration::new(&acqu, sink)?.masses(intensity.len())?;
    correct_with_hpc(&acqu, &mut mass)?;

    if counts.len() != declared {
        let comparison = if counts.len() < declared { "fewer" } else { "more" };
        sink.warn(&format!("the fid has {comparison} points than acqu declares, and those that both have were read"));
    }
    if acqu.number("NoSHOTS") == Ok(0.0) {
        sink.warn("the spot was never fired at");
    }
    if acqu.text("END").is_err() {
        sink.warn("acqu has no end mark, so it may be truncated");
    }
    let written = |key| acqu.text(key).ok().filter(|text| !text.is_empty()).map(str::to_owned);
    let mut about = identify(path, analyte);
    about.spot = written("SPOTNO").or_else(|| written("PATCHNO")).or(about.spot);
    about.acquisition_date = written("AQ_DATE");
    // The name is spelt as MALDIquantForeign spells it.
    let sample = Place::of_file(&absolute(path)).sample;
    let sample = sample.replace(|c: char| c.is_ascii_punctuation() || c.is_whitespace(), "_");
    let name = written("PATCHNO").map_or(sample.clone(), |patch| format!("{sample}.{patch}"));
    sink.scan(Scan { mass, intensity, name: Some(name), about, ..Scan::default() })
}

struct Parameters<'a>(HashMap<&'a str, &'a str>);

impl<'a> Parameters<'a> {
    fn new(text: &'a str) -> Result<Self> {
        let starts_a_line = |&at: &usize| at == 0 || matches!(text.as_bytes()[at - 1], b'\n' | b'\r');
        let marks = memchr::memmem::find_iter(text.as_bytes(), "##");
        let starts: Vec<usize> = marks.filter(starts_a_line).chain([text.len()]).collect();
        let mut values = HashMap::new();
        for (key, value) in starts.windows(2).filter_map(|span| text[span[0] + 2..span[1]].split_once('=')) {
            let key = key.trim_start_matches('$');
            let value = value.trim_start();
            let value = match value.strip_prefix('<').map(|string| string.rsplit_once('>')) {
                Some(Some((inside, _))) => inside,
                Some(None) if key == "NTBCal" => return Err(invalid!("its acqu is cut off within the calibration")),
                _ => value.split(['\n', '\r']).next().unwrap_or_default(),
            };
            values.insert(key, value.trim());
        }
        Ok(Self(values))
    }

    fn text(&self, key: &str) -> Result<&'a str> {
        self.0.get(key).copied().ok_or_else(|| invalid!("its acqu lacks {key}"))
    }

    fn number(&self, key: &str) -> Result<f64> {
        let text = self.text(key)?;
        parse_finite(text).ok_or_else(|| invalid!("its acqu has {} for {key}, which is not a number", excerpt(text)))
    }

    fn number_or_zero(&self, key: &str) -> f64 {
        self.number(key).unwrap_or(0.0)
    }
}

/// The numbers that follow a word.
fn numbers_after(text: &str, word: &str) -> Vec<f64> {
    text.split_whitespace().skip_while(|&own| own != word).skip(1).map_while(parse_finite).collect()
}

#[derive(Debug, Clone, Copy)]
struct Calibration {
    delay: f64,
    step: f64,
    ml1: f64,
    ml2: f64,
    ml3: f64,
    cubic: f64,
    offset: f64,
}

impl Calibration {
    fn new(acqu: &Parameters, sink: &mut dyn Sink) -> Result<Self> {
        let blocks = acqu.text("NTBCal").unwrap_or_default();
        if blocks.contains(CUBIC_BLOCK) {
            // The block's own delay has a fraction that the key DELAY has lost.
            let [delay, step, ml2, ml1, ml3, cubic, offset, _, ..] = numbers_after(blocks, CUBIC_BLOCK)[..] else {
                return Err(invalid!("the cubic calibration in its acqu is incomplete"));
            };
            return Ok(Self { delay, step, ml1, ml2, ml3, cubic, offset });
        }
        let is_unknown =
            |word: &&str| word.ends_with("CalibrationConstants") && !word.ends_with("CTOFCalibrationConstants");
        if let Some(kind) = blocks.split_whitespace().find(is_unknown) {
            let kind = excerpt(kind);
            sink.warn(&format!(
                "the calibration {kind} is unknown, so the quadratic one was used and masses may be off"
            ));
        }
        let [delay, step, ml1, ml2, ml3] = ["DELAY", "DW", "ML1", "ML2", "ML3"].map(|key| acqu.number(key));
        Ok(Self { delay: delay?, step: step?, ml1: ml1?, ml2: ml2?, ml3: ml3?, cubic: 0.0, offset: 0.0 })
    }

    fn masses(self, count: usize) -> Result<Vec<f64>> {
        let Self { delay, step, ml1, ml2, ml3, cubic, offset } = self;
        ensure!(ml1 > 0.0 && step > 0.0, "it is not calibrated: ML1 and the sampling step must be positive");
        let b = (1e12 / ml1).sqrt();
        let miss = move |u: f64, time: f64| ((cubic * u + ml3) * u + b) * u - time;
        let mut values: Vec<f64> = (0..count as u32).map(|i| delay + f64::from(i) * step - ml2).collect();
        vectorised!(values.iter_mut().for_each(move |value| {
            let time = *value;
            let u = if cubic == 0.0 {
                2.0 * time / (b + (b * b + 4.0 * ml3 * time).sqrt())
            } else {
                (0..NEWTON_STEPS).fold(time / b, |u, _| u - miss(u, time) / ((3.0 * cubic * u + 2.0 * ml3) * u + b))
            };
            // Times before ML2 have no mass. The sign keeps the axis rising there.
            *value = if miss(u, time).abs() < 1e-6 { u * u.abs() - offset } else { f64::NAN };
        }));
        ensure!(all(&values, f64::is_finite), "its calibration gives no mass for some flight times");
        Ok(values)
    }
}

/// High precision calibration: a polynomial correction within a range of masses.
fn correct_with_hpc(acqu: &Parameters, masses: &mut [f64]) -> Result<()> {
    let [order, low, high] = ["HPClOrd", "HPClBLo", "HPClBHi"].map(|key| acqu.number_or_zero(key));
    if acqu.text("HPClUse") != Ok("yes") || order <= 0.0 || low <= 0.0 || high <= 0.0 {
        return Ok(());
    }
    let numbers = numbers_after(acqu.text("HPCStr")?, "V1.0VectorDouble");
    let incomplete = || invalid!("the high precision calibration in its acqu is incomplete");
    let counted = numbers.split_first().filter(|(count, _)| (1.0..=100.0).contains(*count));
    let coefficients = counted.and_then(|(&count, rest)| rest.get(..count as usize)).ok_or_else(incomplete)?;
    for mass in masses.iter_mut().filter(|mass| (low..=high).contains(*mass)) {
        *mass -= coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * *mass + coefficient);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn masses_rise_even_before_the_time_offset() {
        for cubic in [0.0, 4e-4] {
            let calibration =
                Calibration { delay: 0.0, step: 50.0, ml1: 2.2e6, ml2: 300.0, ml3: -0.1, cubic, offset: 0.0 };
            let masses = calibration.masses(2000).unwrap();
            assert!(masses.is_sorted_by(|a, b| a < b) && masses[6] == 0.0);
        }
    }
}
