//! Peaks as ridges of the continuous wavelet transform (Du, Kibbe and Lin 2006).
//!
//! The Mexican hat is symmetric and sums to zero, so it does not see a baseline that is straight over its width. A peak
//! is a maximum of the transform at one scale after another, while those of noise are weak and come and go.

use super::detection::local_maxima;
use crate::numeric::vector::{divide, mean, norm, position_of_max, range};
use crate::runtime::{Result, Task, ensure};
use crate::signal::filter::correlate_in_parallel;
use crate::signal::noise::mad;

/// The wavelet is cut off this many scales from its centre.
const SUPPORT: f64 = 5.0;
/// The fewest scales on the ridge of a peak.
const SHORTEST_RIDGE: usize = 3;
/// The paper's noise is the 95% point of the sizes of the finest coefficients. It is taken from their MAD here, which
/// gives the same for normal noise and is not raised by sharp peaks.
const NOISE_IN_DEVIATIONS: f64 = 1.96;
/// Coefficients below this share of the intensities are rounding errors.
const ROUNDING: f64 = 1e-10;

pub struct RidgeDetection<'a> {
    /// In points, ascending.
    pub scales: &'a [f64],
    /// The number of points over which the noise is measured.
    pub window: usize,
    pub snr: f64,
}

struct Ridge {
    position: usize,
    length: usize,
    /// The position and scale at the finest scale so far at which the ridge stands out from the noise.
    clear: Option<(usize, f64)>,
}

impl RidgeDetection<'_> {
    /// The ascending positions of the peaks.
    pub fn find(&self, y: &[f64], task: &Task) -> Result<Vec<usize>> {
        let scales: Vec<f64> = self.scales.iter().copied().filter(|scale| SUPPORT * scale < y.len() as f64).collect();
        ensure!(scales.len() >= SHORTEST_RIDGE, "{} points are too few for {SHORTEST_RIDGE} of the `scales`", y.len());
        let share = 1.0 / (scales.len() + 1) as f64;
        let noise = self.noise(y, &task.part(share, |task| transform(y, 1.0, task))?);

        let mut ridges: Vec<Ridge> = Vec::new();
        let mut ended: Vec<Ridge> = Vec::new();
        for &scale in scales.iter().rev() {
            let coefficients = task.part(share, |task| transform(y, scale, task))?;
            let maxima = local_maxima(&coefficients, (scale / 2.0).ceil() as usize, 0.0);
            ridges = extend(ridges, &maxima, scale.max(2.0), &mut ended);
            for ridge in &mut ridges {
                if coefficients[ridge.position] >= self.snr * noise[ridge.position / self.window] {
                    ridge.clear = Some((ridge.position, scale));
                }
            }
        }
        let long_enough = ridges.iter().chain(&ended).filter(|ridge| ridge.length >= SHORTEST_RIDGE);
        let mut peaks: Vec<usize> = long_enough.filter_map(|ridge| ridge.clear).map(|at| summit(y, at)).collect();
        peaks.sort_unstable();
        peaks.dedup();
        Ok(peaks)
    }

    /// For each run of `window` points. The last borrows from the one before it.
    fn noise(&self, y: &[f64], finest: &[f64]) -> Vec<f64> {
        let floor = ROUNDING * range(y.iter().map(|y| y.abs())).1;
        let mut scratch = Vec::new();
        let level = |start: usize| {
            let end = y.len().min(start + self.window);
            (NOISE_IN_DEVIATIONS * mad(&finest[end.saturating_sub(self.window)..end], &mut scratch)).max(floor)
        };
        (0..y.len()).step_by(self.window).map(level).collect()
    }
}

/// The wavelet has unit length, so white noise is as large at every scale.
fn transform(y: &[f64], scale: f64, task: &Task) -> Result<Vec<f64>> {
    let half = (SUPPORT * scale) as usize;
    let last = y.len() - 1;
    let squares = (0..=2 * half).map(|i| (i.abs_diff(half) as f64 / scale).powi(2));
    let mut hat: Vec<f64> = squares.map(|square| (1.0 - square) * (-square / 2.0).exp()).collect();
    let offset = mean(&hat);
    hat.iter_mut().for_each(|weight| *weight -= offset);
    let length = norm(&hat);
    divide(&mut hat, length);

    // Reflection through each end continues a slope, where a mirror would make a peak of it.
    let before = (1..=half).rev().map(|i| 2.0 * y[0] - y[i]);
    let after = (1..=half).map(|i| 2.0 * y[last] - y[last - i]);
    let extended: Vec<f64> = before.chain(y.iter().copied()).chain(after).collect();
    let mut coefficients = vec![0.0; y.len()];
    correlate_in_parallel(&extended, &hat, &mut coefficients, task)?;
    Ok(coefficients)
}

/// A ridge for each maximum: the nearest of those above within `reach`, or a new one. Both lists are ascending.
fn extend(above: Vec<Ridge>, maxima: &[usize], reach: f64, ended: &mut Vec<Ridge>) -> Vec<Ridge> {
    let mut heirs: Vec<Option<Ridge>> = maxima.iter().map(|_| None).collect();
    for ridge in above {
        let next = maxima.partition_point(|&position| position < ridge.position);
        let nearest =
            (next.saturating_sub(1)..maxima.len().min(next + 1)).min_by_key(|&i| maxima[i].abs_diff(ridge.position));
        match nearest.filter(|&i| maxima[i].abs_diff(ridge.position) as f64 <= reach) {
            None => ended.push(ridge),
            // Two ridges that run into one maximum are one peak.
            Some(i) if heirs[i].as_ref().is_some_and(|heir| heir.length >= ridge.length) => {}
            Some(i) => heirs[i] = Some(ridge),
        }
    }
    let descend = |(heir, &position): (Option<Ridge>, &usize)| {
        let (length, clear) = heir.map_or((0, None), |ridge| (ridge.length, ridge.clear));
        Ridge { position, length: length + 1, clear }
    };
    heirs.into_iter().zip(maxima).map(descend).collect()
}

/// The highest point near a position.
fn summit(y: &[f64], (position, scale): (usize, f64)) -> usize {
    let reach = (scale / 2.0).ceil() as usize;
    let start = position.saturating_sub(reach);
    start + position_of_max(y[start..y.len().min(position + reach + 1)].iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slope_has_no_peaks_and_hides_none() {
        let detection = RidgeDetection { scales: &[1.0, 2.0, 4.0, 8.0], window: 100, snr: 3.0 };
        let mut y: Vec<f64> = (0..400).map(|i| 0.3 * f64::from(i)).collect();
        assert!(detection.find(&y, &Task::default()).unwrap().is_empty());
        y.iter_mut().zip(-150..).for_each(|(y, offset)| *y += 50.0 * (-f64::from(offset * offset) / 8.0).exp());
        assert_eq!(detection.find(&y, &Task::default()).unwrap(), [150]);
    }
}
