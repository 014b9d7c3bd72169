//! A batch of raw spectra to conditioned spectra on a common mass scale.

use std::borrow::Cow;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::condition::{Calibration, Conditioning, Workspace, calibrate};
use super::in_spectrum;
use crate::numeric::vector::{copy, is_ascending};
use crate::peaks::Peaks;
use crate::peaks::anchors::{Anchors, landmark_anchors, pooled_anchors};
use crate::peaks::binning::{BinMethod, Binning, common_peaks};
use crate::peaks::detection::Detection;
use crate::peaks::warping::{Warp, WarpMethod};
use crate::runtime::{Result, Task, ensure};
use crate::signal::average::{Average, average_spectra};
use crate::signal::normalise::median_quotient;
use crate::signal::spectrum::{Spectrum, SpectrumView};

/// The relative tolerance at which peaks are binned to find a reference.
const REFERENCE_TOLERANCE: f64 = 0.002;

#[derive(Debug, Clone, Deserialize)]
pub struct Processing {
    pub conditioning: Conditioning,
    /// Finds the peaks on which spectra are aligned.
    pub detection: Detection,
    pub reference: Reference,
    pub alignment: Alignment,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reference {
    /// Ascending masses.
    Given { mass: Vec<f64> },
    /// The peaks that at least `min_frequency` of the listed spectra have.
    Common { spectra: Vec<usize>, method: BinMethod, min_frequency: f64 },
}

#[derive(Debug, Clone, Copy, Deserialize, Serialize)]
pub struct Alignment {
    pub method: WarpMethod,
    /// Parts per million if `ppm`. Otherwise in the units of the masses for landmarks, and relative for the rest.
    pub tolerance: f64,
    pub ppm: bool,
}

/// The masses of a spectrum before it is aligned. They are written only once, when they are final.
type Axis<'a> = Cow<'a, [f64]>;

impl Processing {
    /// Writes each spectrum's masses and intensities to its two `rooms`, which are as long as it is. `open` makes a room
    /// ready just before that, so that it is still in the cache. Returns the new lengths, and the reference if one was
    /// made.
    pub fn run<'a, R: Send>(
        &self,
        raw: &[SpectrumView],
        rooms: Vec<(R, R)>,
        open: fn(R) -> &'a mut [f64],
        task: &Task,
    ) -> Result<(Vec<usize>, Option<Spectrum>)> {
        let (for_masses, for_intensities): (Vec<R>, Vec<R>) = rooms.into_iter().unzip();
        let (axes, peaks) = task.part(0.9, |task| self.condition_and_detect(raw, for_intensities, open, task))?;
        let reference = self.reference.peaks(|index| peaks[index].clone(), task)?;
        let is_aligned = self.alignment.method != WarpMethod::None;
        let anchors = is_aligned.then(|| self.alignment.anchors(&reference.mass, &peaks, task)).transpose()?;

        let write_masses = |(i, room): (usize, R), task: &Task| {
            let mass = &mut open(room)[..axes[i].len()];
            let warn = |message: &str| task.warn_of_spectrum(i, message);
            match &anchors {
                Some(anchors) => self.alignment.warp(&axes[i], &anchors[i], mass, warn),
                None => copy(mass, &axes[i]),
            }
            Ok(mass.len())
        };
        let lengths = task.part(0.1, |task| task.map(for_masses.into_par_iter().enumerate(), write_masses))?;
        Ok((lengths, matches!(self.reference, Reference::Common { .. }).then_some(reference)))
    }

    fn condition_and_detect<'a, 'b, R: Send>(
        &self,
        raw: &[SpectrumView<'a>],
        rooms: Vec<R>,
        open: fn(R) -> &'b mut [f64],
        task: &Task,
    ) -> Result<(Vec<Axis<'a>>, Vec<Peaks>)> {
        let condition = |i: usize, room: R, workspace: &mut Workspace| {
            let warn = |message: &str| task.warn_of_spectrum(i, message);
            let intensity = open(room);
            let axis = self.conditioning.apply(raw[i], intensity, workspace, warn).map_err(in_spectrum(i))?;
            Ok((&mut intensity[..axis.len()], axis))
        };
        let detect = |i: usize, axis: &[f64], intensity: &[f64], scratch: &mut Vec<f64>| {
            self.detection.find(axis, intensity, scratch).map_err(in_spectrum(i))
        };

        let rooms = rooms.into_par_iter().enumerate();
        let wants_quotients = self.conditioning.calibration == Calibration::Pqn;
        if !wants_quotients || raw.len() == 1 {
            if wants_quotients {
                task.warn("PQN needs more than one spectrum, so the total ion current was used");
            }
            // The peaks are found while the spectrum is still in the cache.
            let found = task.map_with(rooms, Workspace::default, |workspace, (i, room), _| {
                let (intensity, axis) = condition(i, room, workspace)?;
                let peaks = detect(i, &axis, intensity, &mut workspace.scratch)?;
                Ok((axis, peaks))
            })?;
            return Ok(found.into_iter().unzip());
        }

        let conditioned = task.part(0.5, |task| {
            task.map_with(rooms, Workspace::default, |workspace, (i, room), _| condition(i, room, workspace))
        })?;
        let (intensities, axes): (Vec<&mut [f64]>, Vec<Axis>) = conditioned.into_iter().unzip();
        let members: Vec<_> = axes.iter().zip(&intensities).map(|(axis, intensity)| (&**axis, &**intensity)).collect();
        let typical = task.part(0.3, |task| average_spectra(&members, Average::Median, task))?;
        let peaks = task.part(0.2, |task| {
            task.map_with(intensities.into_par_iter().enumerate(), Vec::new, |scratch, (i, intensity), task| {
                let factor = median_quotient(&axes[i], intensity, &typical, scratch);
                calibrate(intensity, factor, |message| task.warn_of_spectrum(i, message));
                detect(i, &axes[i], intensity, scratch)
            })
        })?;
        Ok((axes, peaks))
    }
}

impl Reference {
    /// `list` gives the peaks of a spectrum. The intensity of a common peak is its frequency.
    pub fn peaks(&self, list: impl Fn(usize) -> Peaks, task: &Task) -> Result<Spectrum> {
        match self {
            Self::Given { mass } => Ok(Spectrum { mass: mass.clone(), intensity: vec![1.0; mass.len()] }),
            Self::Common { spectra, method, min_frequency } => {
                let mut lists: Vec<Peaks> = spectra.iter().copied().map(list).collect();
                Binning { method: *method, tolerance: REFERENCE_TOLERANCE }.apply(&mut lists, task)?;
                common_peaks(&lists, *min_frequency)
            }
        }
    }
}

impl Alignment {
    pub fn anchors(&self, reference: &[f64], peaks: &[Peaks], task: &Task) -> Result<Vec<Anchors>> {
        ensure!(is_ascending(reference), "the masses of the reference must be finite and in ascending order");
        if self.method == WarpMethod::Landmark {
            let reach = |mass: f64| if self.ppm { mass * self.tolerance * 1e-6 } else { self.tolerance };
            return Ok(peaks.iter().map(|list| landmark_anchors(reference, &list.mass, reach)).collect());
        }
        ensure!(
            !reference.is_empty(),
            "the reference has no peaks to align on: the spectra are blank, or too few of them share a peak"
        );
        pooled_anchors(reference, peaks, if self.ppm { self.tolerance * 1e-6 } else { self.tolerance }, task)
    }

    /// Writes the corrected masses, or else the masses as they are, and says why.
    pub fn warp(&self, mass: &[f64], anchors: &Anchors, out: &mut [f64], warn: impl Fn(&str)) {
        if let Some(warp) = Warp::fit(self.method, anchors) {
            warp.apply(mass, out);
            if is_ascending(out) {
                return;
            }
            warn("not aligned, because the fitted correction would put the masses out of order");
        } else if anchors.mass.is_empty() {
            warn("not aligned, because no peak matches the reference");
        } else {
            let needed = self.method.anchors_needed();
            warn(&format!("not aligned, because fewer than {needed} peaks match the reference"));
        }
        copy(out, mass);
    }
}
