//! The steps that need only one spectrum: transform, smooth, remove the baseline and calibrate.

use serde::Deserialize;

use crate::numeric::order::median;
use crate::numeric::vector::{all, clip, copy, subtract, trapezoid};
use crate::runtime::simd::{greater, vectorised};
use crate::runtime::{Result, ensure};
use crate::signal::baseline::{convex_hull, top_hat};
use crate::signal::filter::{moving_average, savitzky_golay};
use crate::signal::snip::subtract_snip;
use crate::signal::spectrum::{SpectrumMut, SpectrumView};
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
    /// Writes the conditioned spectrum to `out`, which starts as long as `raw` and ends without the points that are
    /// missing or negative.
    pub fn apply(
        &self,
        raw: SpectrumView,
        out: &mut SpectrumMut,
        workspace: &mut Workspace,
        warn: impl Fn(&str),
    ) -> Result<()> {
        let Workspace { denoiser, buffer, baseline, scratch } = workspace;
        raw.check_axis()?;
        let intensity = raw.intensity.reals(buffer);
        if all(intensity, |value| (0.0..f64::INFINITY).contains(&value)) {
            copy(out.mass, raw.mass);
            self.transform.apply(intensity, out.intensity);
        } else {
            ensure!(!intensity.contains(&f64::INFINITY), "it has an infinite intensity");
            warn("points with a missing or negative intensity were dropped");
            let points = raw.mass.iter().copied().zip(intensity.iter().copied());
            let (mass, intensity): (Vec<f64>, Vec<f64>) = points.filter(|point| point.1 >= 0.0).unzip();
            out.truncate(mass.len());
            out.mass.copy_from_slice(&mass);
            self.transform.apply(&intensity, out.intensity);
        }

        let smooth = buffer;
        smooth.resize(out.intensity.len(), 0.0);
        self.smoothing.apply(out.intensity, denoiser, smooth)?;
        match self.baseline {
            Baseline::Snip { iterations } => subtract_snip(smooth, iterations, out.intensity, scratch),
            Baseline::TopHat => {
                top_hat(smooth, TOP_HAT_HALF_WINDOW, baseline, scratch);
                subtract(out.intensity, smooth, baseline);
            }
            Baseline::ConvexHull => {
                convex_hull(out.mass, smooth, baseline);
                subtract(out.intensity, smooth, baseline);
            }
        }
        let factor = match self.calibration {
            Calibration::Tic | Calibration::Pqn => trapezoid(out.mass, out.intensity),
            Calibration::Median => median(out.intensity, scratch),
        };
        calibrate(out.intensity, factor, warn);
        Ok(())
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
