//! How far the peaks of a profile mass spectrum stand above its noise, and whether its spot was empty.
//!
//! Noise alone has a hundred peaks of thrice its level, and an empty spot may have one tall spike. So a
//! spectrum is judged by its tenth-best peak. All is measured on square roots, which evens out the
//! noise of counted ions.

use serde::Serialize;

use crate::numeric::interpolate::resample;
use crate::numeric::order::{median, sorted};
use crate::numeric::vector::{mean, range};
use crate::peaks::detection::local_maxima;

/// Relative to the mass: how far to each side points are averaged, and the baseline's median is taken.
const SMOOTHING: f64 = 4e-4;
const BASELINE: f64 = 0.015;
/// In bins: the least reach of that median, and the least length of a block with a noise of its own.
const LEAST_REACH: usize = 12;
const LEAST_BLOCK: usize = 50;
const BLOCKS: usize = 24;
/// The ratios to the noise of a peak, and of a clear one.
const PEAK: f64 = 5.0;
const CLEAR: f64 = 10.0;
/// A spot is empty if its peak of this rank is below that ratio.
const JUDGED_PEAK: usize = 10;
const EMPTY: f64 = 4.25;
/// A few compounds are a signal too, if the best has this ratio. They may be far wider or narrower
/// than the peaks of microbes, and are looked for at each of these scales.
const FEW_COMPOUNDS: [(f64, f64); 3] = [(1.0, 16.0), (8.0, 7.5), (0.125, 20.0)];

#[derive(Debug, Serialize)]
pub struct Signal {
    /// The ratios to the noise of the tenth-best peak, and of the best.
    pub ratio: f64,
    pub tallest: f64,
    pub peaks: usize,
    pub clear_peaks: usize,
    pub is_empty: bool,
}

impl Signal {
    /// `None` if there are too few points to tell the noise.
    pub fn of(mass: &[f64], intensity: &[f64]) -> Option<Self> {
        let first = mass.partition_point(|&own| own < 0.01 * mass[mass.len() - 1]);
        let profile = Counts::new(&mass[first..], &intensity[first..])?;
        let ratios = profile.ratios(1.0)?;

        let nth_best = |ratios: &[f64], n: usize| ratios.len().checked_sub(n).map_or(0.0, |at| ratios[at]);
        let has_compound =
            |&(scale, least): &(f64, f64)| profile.ratios(scale).is_some_and(|ratios| nth_best(&ratios, 1) >= least);
        let count_from = |least: f64| ratios.len() - ratios.partition_point(|&ratio| ratio < least);
        let ratio = nth_best(&ratios, JUDGED_PEAK);
        Some(Self {
            ratio,
            tallest: nth_best(&ratios, 1),
            peaks: count_from(PEAK),
            clear_peaks: count_from(CLEAR),
            is_empty: ratio < EMPTY && !FEW_COMPOUNDS.iter().any(has_compound),
        })
    }
}

struct Counts<'a> {
    intensity: &'a [f64],
    /// The mean step from point to point, relative to the mass.
    spacing: f64,
}

impl<'a> Counts<'a> {
    fn new(mass: &[f64], intensity: &'a [f64]) -> Option<Self> {
        let spacing = (mass.last()? / mass[0]).ln() / mass.len() as f64;
        (spacing.is_normal() && spacing > 0.0).then_some(Self { intensity, spacing })
    }

    /// Those of the local maxima, ascending, with all widths multiplied by `scale`.
    fn ratios(&self, scale: f64) -> Option<Vec<f64>> {
        let run = ((scale * SMOOTHING / self.spacing).round() as usize).max(1);
        let step = run as f64 * self.spacing;
        let bins = if step < 2.0 * scale * SMOOTHING { 2 } else { 1 };
        let roots = self.roots(run, bins)?;

        let reach = ((scale * BASELINE / step) as usize).clamp(LEAST_REACH, roots.len() / 2);
        let baseline = running_median(&roots, reach);
        let mut heights: Vec<f64> = roots.iter().zip(&baseline).map(|(root, baseline)| root - baseline).collect();

        // Where most counts are equal, the noise is at least that of one count.
        let one_count = self.least_step() / ((run * bins) as f64).sqrt() / 2.0;
        let noise = noise_in_blocks(&heights);
        for ((height, noise), baseline) in heights.iter_mut().zip(noise).zip(baseline) {
            *height /= noise.max(one_count / (baseline + (baseline * baseline + one_count).sqrt()));
        }

        let inner = reach / 2..heights.len() - reach / 2;
        let tops = local_maxima(&heights, 2, 0.0).into_iter().filter(|top| inner.contains(top));
        Some(sorted(tops.map(|top| heights[top]).filter(|ratio| ratio.is_finite())))
    }

    /// Of the means of so many neighbouring `bins`, each of a `run` of points.
    fn roots(&self, run: usize, bins: usize) -> Option<Vec<f64>> {
        let means: Vec<f64> =
            self.intensity.chunks_exact(run).map(|run| run.iter().sum::<f64>() / run.len() as f64).collect();
        let means: Vec<f64> = means.windows(bins).map(|own| f64::midpoint(own[0], own[bins - 1])).collect();
        if means.len() < 2 * LEAST_BLOCK || !mean(&means).is_finite() {
            return None;
        }

        // Values about a baseline of 0 are lifted to where the root is nearly straight.
        let lift = -4.0 * range(means.iter().copied()).0.min(0.0);
        Some(means.into_iter().map(|mean| (mean + lift).sqrt()).collect())
    }

    /// The step from one count to the next, or 0 if the intensities are not counted.
    fn least_step(&self) -> f64 {
        let some = self.intensity.windows(2).step_by(self.intensity.len().div_ceil(2048));
        let steps: Vec<f64> = some.map(|pair| (pair[1] - pair[0]).abs()).collect();
        let least = range(steps.iter().copied().filter(|&step| step > 0.0)).0;

        let single = steps.iter().filter(|&&step| step > 0.0 && step < 1.01 * least).count();
        if 50 * single > steps.len() { least } else { 0.0 }
    }
}

/// It is taken at intervals, and is straight between them.
fn running_median(values: &[f64], reach: usize) -> Vec<f64> {
    let last = values.len() - 1;
    let knots: Vec<usize> = (0..last).step_by(reach / 2).chain([last]).collect();
    let mut scratch = Vec::new();
    let medians =
        knots.iter().map(|&at| median(&values[at.saturating_sub(reach)..=last.min(at + reach)], &mut scratch));
    between_knots(&knots, &medians.collect::<Vec<_>>(), values.len())
}

/// The median less the 16% quantile, which peaks hardly move.
fn noise_in_blocks(heights: &[f64]) -> Vec<f64> {
    let count = heights.len();
    let blocks = BLOCKS.min(count / LEAST_BLOCK);
    let noise_of = |block: usize| {
        let mut own = heights[block * count / blocks..(block + 1) * count / blocks].to_vec();
        let length = own.len();
        let (lower, &mut middle, _) = own.select_nth_unstable_by(length / 2, f64::total_cmp);
        middle - *lower.select_nth_unstable_by(length * 16 / 100, f64::total_cmp).1
    };

    let middles = (0..blocks).map(|block| (2 * block + 1) * count / (2 * blocks));
    let knots: Vec<usize> = [0].into_iter().chain(middles).chain([count - 1]).collect();
    let mut noise: Vec<f64> = (0..blocks).map(noise_of).collect();
    noise.insert(0, noise[0]);
    noise.push(noise[blocks]);
    between_knots(&knots, &noise, count)
}

fn between_knots(knots: &[usize], values: &[f64], count: usize) -> Vec<f64> {
    let knots: Vec<f64> = knots.iter().map(|&knot| knot as f64).collect();
    let places: Vec<f64> = (0..count).map(|place| place as f64).collect();
    resample(&knots, values, &places).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    /// Counted ions on a falling baseline, with peaks of a `height` and a relative `width`.
    fn judged(peaks: usize, height: f64, width: f64) -> Signal {
        let mass: Vec<f64> = (0..20000).map(|point| (45.0 + f64::from(point) / 210.0).powi(2)).collect();
        let counts = mass.iter().zip(noise(1, mass.len())).map(|(mass, error)| {
            let centres = (0..peaks).map(|peak| 4000.0 + 300.0 * peak as f64);
            let ions: f64 = centres.map(|centre| height * (-((mass / centre - 1.0) / width).powi(2)).exp()).sum();
            let expected = 50.0 + 3000.0 * (-mass / 3000.0).exp() + ions;
            (expected + error * expected.sqrt()).round()
        });
        Signal::of(&mass, &counts.collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn noise_is_empty_and_a_few_compounds_of_any_width_are_not() {
        assert!(judged(0, 0.0, 1e-3).is_empty);
        assert!(judged(20, 10.0, 1e-3).is_empty);
        for width in [1e-4, 1e-3, 1e-2] {
            assert!(!judged(2, 2000.0, width).is_empty, "{width}");
        }

        let microbe = judged(20, 500.0, 1e-3);
        assert_eq!((microbe.is_empty, microbe.clear_peaks), (false, 20));
    }
}
