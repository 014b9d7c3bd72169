//! Reduces each spectrum to what a classifier needs of it, so that a study need never be in memory as raw points.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::profile::Profile;
use crate::formats::Scan;
use crate::formats::read::{Reading, identify};
use crate::formats::search::Source;
use crate::formats::units::{Units, YUnit};
use crate::numeric::vector::{all, divide, is_constant, sum};
use crate::peaks::detection::Detection;
use crate::pipeline::ftir::absorbance::to_absorbance;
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
}

/// What a spectrum says that it is.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub centroided: bool,
    pub units: Units,
}

#[derive(Debug, Default, Serialize)]
pub struct Reduced {
    /// Why it cannot be used.
    pub problem: Option<String>,
    /// Whether it stands for a file that could not be read.
    pub is_unread: bool,
    pub centroided: bool,
    /// Its least and greatest mass.
    pub range: Vec<f64>,
    pub peaks: Spectrum,
    pub landmarks: Option<Spectrum>,
    pub quotients: Vec<f64>,
    /// The whole conditioned spectrum, if that was asked for.
    pub conditioned: Option<Spectrum>,
    /// Either of these takes the place of the peaks.
    pub profile: Option<Profile>,
    pub curve: Option<Spectrum>,
    /// What the values of the curve are, once converted.
    pub quantity: Option<YUnit>,
}

/// A spectrum of a file. The scan has lost its points.
#[derive(Debug, Default, Serialize)]
pub struct FromFile {
    pub scan: Scan,
    pub reduced: Reduced,
}

#[derive(Default)]
pub struct Buffers {
    workspace: Workspace,
    raw: Vec<f64>,
    spectrum: Spectrum,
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
        let mut reduced =
            Reduced { centroided: self.reading.centroided.unwrap_or(form.centroided), ..Reduced::default() };
        reduced.problem = self.fill(&mut reduced, raw, form, buffers, task).err().map(|error| error.to_string());
        reduced.conditioned = keep.then(|| buffers.spectrum.clone());
        reduced
    }

    fn fill(
        &self,
        reduced: &mut Reduced,
        raw: SpectrumView,
        form: Form,
        buffers: &mut Buffers,
        task: &Task,
    ) -> Result<()> {
        let Buffers { workspace, raw: buffer, spectrum } = buffers;
        ensure!(!raw.mass.is_empty(), "it is empty");
        raw.check_axis()?;
        reduced.range = vec![raw.mass[0], raw.mass[raw.mass.len() - 1]];
        if !reduced.centroided && self.curves.unwrap_or(form.units.are_of_light()) {
            let mut curve = finite_curve(raw.mass, raw.intensity.reals(buffer), task)?;
            reduced.quantity = to_absorbance(&mut curve, form.units, task)?;
            reduced.range = vec![curve.mass[0], curve.mass[curve.mass.len() - 1]];
            reduced.curve = Some(curve);
            return Ok(());
        }
        if !reduced.centroided && self.curves.is_none() && looks_like_light(raw, buffer) {
            task.warn(
                "spectra without units were taken for mass spectra, although their even axis and small values suggest \
                 infrared or Raman spectra; say which they are with `technique`",
            );
        }
        let [low, high] = self.window;
        let inside = raw.mass.partition_point(|&mass| mass < low)..raw.mass.partition_point(|&mass| mass <= high);
        ensure!(!inside.is_empty(), "it lies outside the mass range of the training spectra");

        if reduced.centroided {
            let mut intensity = raw.checked(buffer)?[inside.clone()].to_vec();
            let total = sum(&intensity);
            ensure!(total > 0.0 && total.is_finite(), "its peaks have no height");
            divide(&mut intensity, total);
            reduced.peaks = Spectrum { mass: raw.mass[inside].to_vec(), intensity };
            return Ok(());
        }
        let raw_intensity = &raw.intensity.reals(buffer)[inside.clone()];
        ensure!(!is_constant(raw_intensity), "it is flat");
        spectrum.intensity.resize(inside.len(), 0.0);
        let raw = SpectrumView { mass: &raw.mass[inside], intensity: Intensities::Real(raw_intensity) };
        let warn = |message: &str| task.warn(format!("in some spectra: {message}"));
        let kept = self.conditioning.apply(raw, &mut spectrum.intensity, workspace, warn)?;
        spectrum.mass.clear();
        spectrum.mass.extend_from_slice(&kept);
        spectrum.intensity.truncate(kept.len());

        let Spectrum { mass, intensity } = &*spectrum;
        let scratch = &mut workspace.scratch;
        let mut find = |detection: Detection| -> Result<Spectrum> {
            let peaks = detection.find(mass, intensity, scratch)?;
            Ok(Spectrum { mass: peaks.mass, intensity: peaks.intensity })
        };
        reduced.peaks = find(self.detection)?;
        reduced.landmarks = self.landmarks.map(find).transpose()?;
        ensure!(!reduced.peaks.mass.is_empty(), "it has no peak above the noise");
        if self.binned {
            let peaks = std::mem::take(&mut reduced.peaks);
            reduced.profile = Some(Profile::new(raw.mass, raw_intensity, spectrum, &peaks)?);
            return Ok(());
        }
        let usable = |quotient: f64| {
            if !quotient.is_normal() {
                task.warn("some spectra have no probabilistic quotient, and stay scaled by their total ion current");
            }
            if quotient.is_normal() { quotient } else { 1.0 }
        };
        reduced.quotients =
            self.typical.iter().map(|typical| usable(median_quotient(mass, intensity, typical, scratch))).collect();
        Ok(())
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
        match (Reading { ms_levels: Some(vec![1]), ..self.reading.clone() }).read(source, take, task) {
            Err(Error::Invalid(problem)) => {
                let problem = Some(format!("it cannot be read: {problem}"));
                let scan = Scan { about: identify(source), ..Scan::default() };
                let reduced = Reduced { problem, is_unread: true, ..Reduced::default() };
                return Ok(vec![FromFile { scan, reduced }]);
            }
            outcome => outcome?,
        }
        waiting.into_iter().try_for_each(|scan| reduce(buffers, scan, task).map(|one| done.push(one)))?;
        Ok(done)
    }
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
    ensure!(!intensity.is_empty() && !is_constant(&intensity), "it is flat");
    if mass.len() < x.len() {
        task.warn("in some spectra: points with a missing or infinite intensity were dropped");
    }
    Ok(Spectrum { mass, intensity })
}
