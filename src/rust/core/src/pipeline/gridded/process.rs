//! Smoothing, baselines and peak picking of one spectrum, as reviewed by Yang, He and Yu (2009).
//!
//! A segment is a run of consecutive points, counted from the first. The last may be shorter.

use serde::{Deserialize, Serialize};

use crate::numeric::loess::loess;
use crate::numeric::order::median;
use crate::numeric::vector::{divide, is_constant, mean};
use crate::peaks::ridges::RidgeDetection;
use crate::runtime::{Result, Task, ensure};
use crate::signal::baseline::next_valley;
use crate::signal::filter::{SavitzkyGolay, correlate_in_parallel};
use crate::signal::noise::mad;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Smoothing {
    Sgolay {
        window: usize,
        degree: usize,
        derivative: usize,
        step: f64,
    },
    /// Only the points with a full window get a value.
    MovAvg {
        window: usize,
    },
}

impl Smoothing {
    /// The window is no longer than `y`.
    pub fn apply(&self, y: &[f64], task: &Task) -> Result<Vec<f64>> {
        match *self {
            Self::Sgolay { window, degree, derivative, step } => {
                task.reserve("the filter", 3.0 * window as f64 * (degree + 1) as f64)?;
                let mut smooth = vec![0.0; y.len()];
                SavitzkyGolay::new(window / 2, degree, derivative)?.apply_in_parallel(y, &mut smooth, task)?;
                divide(&mut smooth, step.powi(derivative as i32));
                Ok(smooth)
            }
            Self::MovAvg { window } => {
                let mut smooth = vec![0.0; y.len() + 1 - window];
                correlate_in_parallel(y, &vec![1.0; window], &mut smooth, task)?;
                divide(&mut smooth, window as f64);
                Ok(smooth)
            }
        }
    }
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Baseline {
    /// The mean of each segment.
    Linear {
        segment: usize,
    },
    /// With `segment`, the fit is to intensities capped at the median of theirs.
    Loess {
        segment: Option<usize>,
    },
    MonotoneMin,
}

impl Baseline {
    /// What lies above the baseline.
    pub fn remove(&self, x: &[f64], y: &[f64], task: &Task) -> Result<Vec<f64>> {
        let level = match *self {
            Self::Linear { segment } => by_segment(y, segment, |values, _| mean(values)),
            Self::MonotoneMin => next_valley(y).into_iter().map(|level| level.max(0.0)).collect(),
            Self::Loess { segment } => {
                ensure!(!is_constant(x), "\"loess\" needs at least two different m/z");
                let caps = by_segment(y, segment.unwrap_or(1), median);
                loess(x, &y.iter().zip(caps).map(|(y, cap)| y.min(cap)).collect::<Vec<_>>(), task)?
            }
        };
        Ok(y.iter().zip(level).map(|(y, level)| (y - level).max(0.0)).collect())
    }
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Picking {
    Snr { segment: usize, snr: f64 },
    Slopes { segment: usize },
    Cwt { segment: usize, snr: f64, scales: Vec<f64> },
}

#[derive(Debug, Serialize)]
pub struct Picked {
    /// Zero where a point was discarded.
    pub intensity: Vec<f64>,
    pub discarded: usize,
}

impl Picking {
    pub fn apply(&self, x: &[f64], y: &[f64], task: &Task) -> Result<Picked> {
        let kept: Vec<bool> = match *self {
            Self::Snr { segment, snr } => {
                let ratio = |(&y, noise): (&f64, f64)| if y == 0.0 { 0.0 } else { y / noise };
                y.iter().zip(by_segment(y, segment, mad)).map(|point| ratio(point) >= snr).collect()
            }
            Self::Slopes { segment } => outside_shallow_peaks(x, y, &by_segment(y, segment, mad)),
            Self::Cwt { segment, snr, ref scales } => {
                let mut kept = vec![false; y.len()];
                let detection = RidgeDetection { scales, window: segment, snr };
                for row in detection.find(y, task)? {
                    kept[row] = true;
                }
                kept
            }
        };
        let intensity = y.iter().zip(&kept).map(|(&y, &kept)| if kept { y } else { 0.0 }).collect();
        Ok(Picked { intensity, discarded: kept.iter().filter(|kept| !**kept).count() })
    }
}

/// For each point, a statistic of its segment. The statistic is lent scratch space.
fn by_segment(y: &[f64], segment: usize, statistic: impl Fn(&[f64], &mut Vec<f64>) -> f64) -> Vec<f64> {
    let mut scratch = Vec::new();
    y.chunks(segment).flat_map(|values| std::iter::repeat_n(statistic(values, &mut scratch), values.len())).collect()
}

/// A peak is shallow if its slope at either foot is below half the noise there.
fn outside_shallow_peaks(x: &[f64], y: &[f64], noise: &[f64]) -> Vec<bool> {
    let is_shallow = |foot: usize, inner: usize| (y[inner] - y[foot]) / (x[inner] - x[foot]).abs() < noise[foot] / 2.0;
    let mut kept = vec![true; y.len()];
    let mut end = 0;
    for top in y.chunk_by(|a, b| a == b) {
        let first = end;
        let last = end + top.len() - 1;
        end += top.len();
        if first == 0 || end == y.len() || y[first - 1] > top[0] || y[end] > top[0] {
            continue;
        }
        let left = (1..=first).rev().find(|&row| y[row - 1] >= y[row]).unwrap_or(0);
        let right = (last..y.len() - 1).find(|&row| y[row + 1] >= y[row]).unwrap_or(y.len() - 1);
        if is_shallow(left, left + 1) || is_shallow(right, right - 1) {
            kept[left..=right].fill(false);
        }
    }
    kept
}
