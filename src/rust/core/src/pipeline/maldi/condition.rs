//! The steps that need only one spectrum: transform, smooth, remove the baseline and calibrate.

use std::borrow::Cow;

use serde::Deserialize;

use crate::numeric::order::median;
use crate::numeric::vector::{all, clip, subtract, trapezoid};
use crate::runtime::simd::{greater, vectorised};
use crate::runtime::{Result, ensure};
use crate::signal::baseline::{convex_hull, top_hat};
use crate::signal::filter::{moving_average, savitzky_golay};
use crate::signal::snip::subtract_snip;
use crate::signal::spectrum::SpectrumView;
use crate::signal::transform::Transform;
use crate::signal::wavelet::Denoiser;

/// In points.
const TOP_HAT_HALF_WINDOW: usize = 100;

#[derive(Debug, Clone, Copy, Deserialize)]
pub enum Smoothing {
    Wavelet { levels: usize },
    SavitzkyGolay { half_window: usize, degree: usize },
    MovingAverage { half_window: usize, weighted: bool },
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub enum Baseline {
    #[serde(rename = "SNIP")]
    Snip {
        iterations: usize,
    },
    TopHat,
    ConvexHull,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum Calibration {
    /// The total ion current: the area under the spectrum.
    #[serde(rename = "TIC")]
    Tic,
    #[serde(rename = "median")]
    Median,
    /// The total ion current, to be followed by the quotient against the whole batch.
    #[serde(rename = "PQN")]
    Pqn,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Conditioning {
    pub transform: Transform,
    pub smoothing: Smoothing,
    pub baseline: Baseline,
    pub calibration: Calibration,
}

/// A thread's buffers, which carry a spectrum through every step without allocation.
#[derive(Debug, Default)]
pub struct Workspace {
    denoiser: Denoiser,
    buffer: Vec<f64>,
    baseline: Vec<f64>,
    pub scratch: Vec<f64>,
}

impl Conditioning {
    /// Returns the masses of the points that are neither missing nor negative, and writes their conditioned
    /// intensities to the start of `out`, which is as long as `raw`.
    pub fn apply<'a>(
        &self,
        raw: SpectrumView<'a>,
        out: &mut [f64],
        workspace: &mut Workspace,
        warn: impl Fn(&str),
    ) -> Result<Cow<'a, [f64]>> {
        let Workspace { denoiser, buffer, baseline, scratch } = workspace;
        raw.check_axis()?;
        let intensity = raw.intensity.reals(buffer);
        let mass = if all(intensity, |value| (0.0..f64::INFINITY).contains(&value)) {
            self.transform.apply(intensity, out);
            Cow::Borrowed(raw.mass)
        } else {
            ensure!(!intensity.contains(&f64::INFINITY), "it has an infinite intensity");
            warn("points with a missing or negative intensity were dropped");
            let points = raw.mass.iter().copied().zip(intensity.iter().copied());
            let (mass, intensity): (Vec<f64>, Vec<f64>) = points.filter(|&(_, height)| height >= 0.0).unzip();
            self.transform.apply(&intensity, out);
            Cow::Owned(mass)
        };

        let out = &mut out[..mass.len()];
        let smooth = buffer;
        smooth.resize(mass.len(), 0.0);
        self.smoothing.apply(out, denoiser, smooth)?;
        match self.baseline {
            Baseline::Snip { iterations } => subtract_snip(smooth, iterations, out, scratch),
            Baseline::TopHat => {
                top_hat(smooth, TOP_HAT_HALF_WINDOW, baseline, scratch);
                subtract(out, smooth, baseline);
            }
            Baseline::ConvexHull => {
                convex_hull(&mass, smooth, baseline);
                subtract(out, smooth, baseline);
            }
        }
        let factor = match self.calibration {
            Calibration::Tic | Calibration::Pqn => trapezoid(&mass, out),
            Calibration::Median => median(out, scratch),
        };
        calibrate(out, factor, warn);
        Ok(mass)
    }
}

impl Smoothing {
    fn apply(self, intensity: &[f64], denoiser: &mut Denoiser, out: &mut [f64]) -> Result<()> {
        match self {
            Self::Wavelet { levels } => return denoiser.denoise(intensity, levels, out),
            Self::SavitzkyGolay { half_window, degree } => savitzky_golay(intensity, half_window, degree, out)?,
            Self::MovingAverage { half_window, weighted } => moving_average(intensity, half_window, weighted, out)?,
        }
        clip(out);
        Ok(())
    }
}

/// Divides by `factor` if that is usable, and sets negative values to zero.
pub fn calibrate(intensity: &mut [f64], factor: f64, warn: impl Fn(&str)) {
    if factor.is_normal() {
        vectorised!(intensity.iter_mut().for_each(|value| *value = greater(*value / factor, 0.0)));
    } else {
        warn("not calibrated, because the calibration factor is zero or undefined");
        clip(intensity);
    }
}
