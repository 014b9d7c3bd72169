//! Reduces each spectrum to what its features need of it, so that a study need never be in memory as raw points.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::copies::signature;
use super::profile::{Profile, conditioned_peak_width};
use super::signal::Signal;
use crate::formats::Scan;
use crate::formats::read::{Reading, identify};
use crate::formats::search::Source;
use crate::formats::units::{Units, YUnit};
use crate::numeric::vector::{all, divide, is_constant, sum};
use crate::peaks::detection::Detection;
use crate::pipeline::ftir::absorbance::{Axis, to_absorbance};
use crate::pipeline::maldi::condition::{Conditioning, Workspace};
use crate::runtime::{Error, Result, Task, ensure};
use crate::signal::normalise::median_quotient;
use crate::signal::spectrum::{Intensities, Spectrum, SpectrumView};

/// The scans of one file that are held at once, to be shared among the threads.
const SCANS_AT_ONCE: usize = 32;

/// Stored models hold this, so the names of released fields never change.
#[derive(Debug, Deserialize)]
pub struct Reduction {
    pub conditioning: Conditioning,
    /// Of the peaks that become features, and of those that align if they are found differently.
    pub detection: Detection,
    pub landmarks: Option<Detection>,
    /// Points outside these masses are ignored, or they would change the scale of the rest.
    pub window: [f64; 2],
    /// The spectra against which each one's probabilistic quotient is wanted.
    pub typical: Vec<Spectrum>,
    /// Whether continuous spectra are kept whole, and not taken for mass spectra. `None` leaves it to their units.
    pub curves: Option<bool>,
    /// Whether profile mass spectra are kept as bins, and not as peaks.
    pub binned: bool,
    /// How files are read. Its `centroided` applies to other spectra too.
    #[serde(default)]
    pub reading: Reading,
    /// Whether bins follow the width of the raw peaks. Models of format 2 measure it after the conditioning.
    #[serde(default)]
    pub raw_width: bool,
    #[serde(default)]
    pub axis: Axis,
    /// Whether a flat curve is kept, and not taken for unusable.
    #[serde(default)]
    pub keeps_flat: bool,
}

/// What a spectrum says that it is.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub centroided: bool,
    pub units: Units,
}

/// A `range` is the least and the greatest place on the axis, and the `signature` is that of the raw values.
#[derive(Debug, Serialize)]
#[serde(tag = "form", rename_all = "snake_case")]
pub enum Reduced {
    /// It stands for a file that could not be read.
    Unread {
        problem: String,
    },
    Unusable {
        problem: String,
    },
    /// The peaks came as a list.
    PeakList {
        range: Vec<f64>,
        signature: Vec<f64>,
        peaks: Spectrum,
    },
    /// The peaks were found in a profile.
    Peaks {
        range: Vec<f64>,
        signature: Vec<f64>,
        peaks: Spectrum,
        landmarks: Option<Spectrum>,
        quotients: Vec<f64>,
        /// The whole conditioned spectrum, if that was asked for.
        conditioned: Option<Spectrum>,
        signal: Option<Signal>,
    },
    Profile {
        range: Vec<f64>,
        signature: Vec<f64>,
        profile: Profile,
        signal: Option<Signal>,
    },
    Curve {
        range: Vec<f64>,
        signature: Vec<f64>,
        curve: Spectrum,
        /// What its values are, once converted.
        quantity: Option<YUnit>,
    },
}

/// A spectrum of a file. The scan has lost its points.
#[derive(Debug, Serialize)]
pub struct FromFile {
    pub scan: Scan,
    pub reduced: Reduced,
}

#[derive(Default)]
pub struct Buffers {
    raw: Vec<f64>,
    peak_finder: PeakFinder,
}

/// Holds one conditioned spectrum at a time.
#[derive(Default)]
struct PeakFinder {
    workspace: Workspace,
    spectrum: Spectrum,
}

impl PeakFinder {
    fn condition(&mut self, conditioning: Conditioning, mass: &[f64], intensity: &[f64], task: &Task) -> Result<()> {
        let Self { workspace, spectrum } = self;
        let raw = SpectrumView { mass, intensity: Intensities::Real(intensity) };
        spectrum.intensity.resize(mass.len(), 0.0);
        let kept = conditioning.apply(raw, &mut spectrum.intensity, workspace, |message| {
            task.warn(format!("in some spectra: {message}"))
        })?;

        spectrum.mass.clear();
        spectrum.mass.extend_from_slice(&kept);
        spectrum.intensity.truncate(kept.len());
        Ok(())
    }

    fn find(&mut self, detection: Detection) -> Result<Spectrum> {
        let peaks = detection.find(&self.spectrum.mass, &self.spectrum.intensity, &mut self.workspace.scratch)?;
        Ok(Spectrum { mass: peaks.mass, intensity: peaks.intensity })
    }

    fn quotient(&mut self, typical: &Spectrum, task: &Task) -> f64 {
        let Spectrum { mass, intensity } = &self.spectrum;
        let quotient = median_quotient(mass, intensity, typical, &mut self.workspace.scratch);
        if quotient.is_normal() {
            return quotient;
        }
        task.warn("some spectra have no probabilistic quotient, and stay scaled by their total ion current");
        1.0
    }
}

impl Reduction {
    /// With `keep`, the whole conditioned spectrum comes too.
    pub fn of_spectrum(
        &self,
        raw: SpectrumView,
        form: Form,
        keep: bool,
        buffers: &mut Buffers,
        task: &Task,
    ) -> Reduced {
        self.reduce(raw, form, keep, buffers, task)
            .unwrap_or_else(|error| Reduced::Unusable { problem: error.to_string() })
    }

    fn reduce(&self, raw: SpectrumView, form: Form, keep: bool, buffers: &mut Buffers, task: &Task) -> Result<Reduced> {
        ensure!(!raw.mass.is_empty(), "it is empty");
        raw.check_axis()?;
        let Buffers { raw: buffer, peak_finder } = buffers;
        let signature = signature(raw.intensity.reals(buffer));
        let is_centroided = self.reading.centroided.unwrap_or(form.centroided);

        if !is_centroided && self.curves.unwrap_or(form.units.are_of_light()) {
            let mut curve = finite_curve(raw.mass, raw.intensity.reals(buffer), task)?;
            ensure!(self.keeps_flat || !is_constant(&curve.intensity), "it is flat");
            let quantity = to_absorbance(&mut curve, form.units, self.axis, task)?;
            return Ok(Reduced::Curve { range: ends(&curve.mass), signature, curve, quantity });
        }
        if !is_centroided && self.curves.is_none() && looks_like_light(raw, buffer) {
            task.warn(
                "spectra without units were taken for mass spectra, although their even axis and small values suggest \
                 infrared or Raman spectra; say which they are with `technique`",
            );
        }

        let range = ends(raw.mass);
        let [low, high] = self.window;
        let inside = raw.mass.partition_point(|&mass| mass < low)..raw.mass.partition_point(|&mass| mass <= high);
        ensure!(!inside.is_empty(), "it lies outside the mass range of the training spectra");
        let mass = &raw.mass[inside.clone()];

        if is_centroided {
            let mut intensity = raw.checked(buffer)?[inside].to_vec();
            let total = sum(&intensity);
            ensure!(total > 0.0 && total.is_finite(), "its peaks have no height");
            divide(&mut intensity, total);
            return Ok(Reduced::PeakList { range, signature, peaks: Spectrum { mass: mass.to_vec(), intensity } });
        }

        let intensity = &raw.intensity.reals(buffer)[inside];
        ensure!(!is_constant(intensity), "it is flat");
        let signal = Signal::of(mass, intensity);
        if self.binned && self.raw_width {
            return Ok(Reduced::Profile { range, signature, profile: Profile::new(mass, intensity, None)?, signal });
        }

        peak_finder.condition(self.conditioning, mass, intensity, task)?;
        let peaks = peak_finder.find(self.detection)?;
        ensure!(!peaks.mass.is_empty(), "it has no peak above the noise");
        if self.binned {
            let width = conditioned_peak_width(&peak_finder.spectrum, &peaks);
            return Ok(Reduced::Profile {
                range,
                signature,
                profile: Profile::new(mass, intensity, Some(width))?,
                signal,
            });
        }

        Ok(Reduced::Peaks {
            range,
            signature,
            peaks,
            landmarks: self.landmarks.map(|detection| peak_finder.find(detection)).transpose()?,
            quotients: self.typical.iter().map(|typical| peak_finder.quotient(typical, task)).collect(),
            conditioned: keep.then(|| peak_finder.spectrum.clone()),
            signal,
        })
    }

    /// The MS1 spectra of a file, of which those at the positions `keep` are kept whole. A file that cannot be read is
    /// one spectrum with a problem.
    pub fn of_file(
        &self,
        source: &Source,
        keep: &[usize],
        buffers: &mut Buffers,
        task: &Task,
    ) -> Result<Vec<FromFile>> {
        let mut done = Vec::new();
        let mut waiting = Vec::new();
        let reduce = |buffers: &mut Buffers, (position, scan): (usize, Scan), task: &Task| {
            let view = SpectrumView { mass: &scan.mass, intensity: Intensities::Real(&scan.intensity) };
            let form = Form { centroided: scan.centroided, units: scan.about.units };
            let reduced = self.of_spectrum(view, form, keep.contains(&position), buffers, task);
            Ok(FromFile { scan: Scan { mass: Vec::new(), intensity: Vec::new(), snr: None, ..scan }, reduced })
        };
        let take = |scan| {
            waiting.push((done.len() + waiting.len(), scan));
            if waiting.len() == SCANS_AT_ONCE {
                done.extend(task.part(0.0, |task| task.map_with(waiting.par_drain(..), Buffers::default, reduce))?);
            }
            Ok(())
        };
        match (Reading { ms_levels: Some(vec![1]), empty_is_broken: true, ..self.reading.clone() })
            .read(source, take, task)
        {
            Err(Error::Invalid(problem)) => {
                let scan = Scan { about: identify(source), ..Scan::default() };
                let reduced = Reduced::Unread { problem: format!("it cannot be read: {problem}") };
                return Ok(vec![FromFile { scan, reduced }]);
            }
            outcome => outcome?,
        }
        waiting.into_iter().try_for_each(|scan| reduce(buffers, scan, task).map(|one| done.push(one)))?;
        Ok(done)
    }
}

fn ends(axis: &[f64]) -> Vec<f64> {
    vec![axis[0], axis[axis.len() - 1]]
}

/// Flight times give masses whose steps grow, and a detector's counts go far beyond a percentage.
fn looks_like_light(raw: SpectrumView, buffer: &mut Vec<f64>) -> bool {
    const WAVENUMBERS: RangeInclusive<f64> = 10.0..=13_000.0;
    const GREATEST_VALUE: f64 = 150.0;
    let [first, second, .., last_but_one, last] = *raw.mass else { return false };
    let is_even = ((last - last_but_one) / (second - first) - 1.0).abs() < 0.05 && second - first >= 0.1;
    let is_within = WAVENUMBERS.contains(&first) && WAVENUMBERS.contains(&last);
    is_even && is_within && all(raw.intensity.reals(buffer), |value| value <= GREATEST_VALUE)
}

fn finite_curve(x: &[f64], y: &[f64], task: &Task) -> Result<Spectrum> {
    let (mass, intensity): (Vec<f64>, Vec<f64>) = x.iter().zip(y).filter(|(_, y)| y.is_finite()).unzip();
    ensure!(!intensity.is_empty(), "it is flat");
    if mass.len() < x.len() {
        task.warn("in some spectra: points with a missing or infinite intensity were dropped");
    }
    Ok(Spectrum { mass, intensity })
}
