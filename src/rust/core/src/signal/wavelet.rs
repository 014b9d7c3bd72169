//! Denoising by the maximal-overlap wavelet transform with a hard universal threshold (Percival and Walden 2000).
//!
//! The signal is extended by reflection. Each output depends on a bounded stretch of input, so the transform and its
//! inverse run over short tiles that stay in the cache, and need no index arithmetic at the ends. The two
//! halves of the signal are interleaved, so that even at the finest scale a row of the lattice fills a vector.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::sync::LazyLock;

use pulp::{as_arrays, as_arrays_mut};

use super::lattice::Lattice;
use crate::numeric::order::median;
use crate::runtime::simd::{aligned, vectorised};
use crate::runtime::{Result, ensure};

const TAPS: usize = 8;
/// Daubechies' least asymmetric scaling filter of length 8.
const LA8: [f64; TAPS] = [
    -0.075_765_714_789_356_68,
    -0.029_635_527_645_960_39,
    0.497_618_667_632_562_9,
    0.803_738_751_805_386,
    0.297_857_795_605_605_05,
    -0.099_219_543_576_956_36,
    -0.012_603_967_262_263_83,
    0.032_223_100_604_078_15,
];
/// The median absolute value of a standard normal variable.
const NORMAL_MAD: f64 = 0.6745;
/// The points of each half in a tile.
const TILE: usize = 720;

#[inline(always)]
fn scaling(tap: usize) -> f64 {
    LA8[tap] * FRAC_1_SQRT_2
}

#[inline(always)]
fn wavelet(tap: usize) -> f64 {
    if tap % 2 == 0 { scaling(TAPS - 1 - tap) } else { -scaling(TAPS - 1 - tap) }
}

/// From a signal and the same a step on, to its smooth and its details. A row is two steps wide.
static ANALYSIS: LazyLock<Lattice> = LazyLock::new(|| {
    let taps = |row: usize| [TAPS - 1 - 2 * row, TAPS - 2 - 2 * row];
    Lattice::new(|row| [taps(row).map(scaling), taps(row).map(wavelet)])
});
/// From a smooth and its details, to the sums over the even and over the odd taps.
static SYNTHESIS: LazyLock<Lattice> =
    LazyLock::new(|| Lattice::new(|row| [2 * row, 2 * row + 1].map(|tap| [scaling(tap), wavelet(tap)])));

/// Buffers that are reused from spectrum to spectrum.
#[derive(Debug, Default)]
pub struct Denoiser {
    extended: Vec<f64>,
    finest: Vec<f64>,
    details: Vec<Vec<f64>>,
    smooth: [Vec<f64>; 3],
}

impl Denoiser {
    /// Writes `signal` without the coefficients that look like noise in its finest `levels` scales.
    pub fn denoise(&mut self, signal: &[f64], levels: usize, out: &mut [f64]) -> Result<()> {
        let n = signal.len();
        ensure!(levels >= 1, "wavelet smoothing needs at least one level");
        ensure!(
            n > 0 && levels <= n.ilog2() as usize,
            "{levels} wavelet levels need 2^{levels} points, and there are {n}"
        );
        let margin = (TAPS - 1) * ((1 << levels) - 1);
        self.extend(signal, margin);
        let threshold = self.noise_level(n, margin) * (2.0 * (2.0 * n as f64).ln()).sqrt();
        let tile = TILE.max(4 * margin);
        self.details.resize_with(levels, Vec::new);
        let (first, second) = out.split_at_mut(n.div_ceil(2));
        let mut second_tiles = second.chunks_mut(tile);
        for (index, first) in first.chunks_mut(tile).enumerate() {
            let (pairs, _) =
                as_arrays::<2, _>(self.denoise_tile(2 * index * tile, 2 * first.len(), 2 * margin, threshold));
            let second = second_tiles.next().unwrap_or_default();
            vectorised!({
                first.iter_mut().zip(pairs).for_each(|(out, pair)| *out = pair[0]);
                second.iter_mut().zip(pairs).for_each(|(out, pair)| *out = pair[1]);
            });
        }
        Ok(())
    }

    /// Interleaves the halves of the signal, each between `margin` points of what lies beside it. A further margin
    /// lets the lattice finish its last row, here and in the buffers of a tile.
    fn extend(&mut self, signal: &[f64], margin: usize) {
        let period = 2 * signal.len();
        let half = signal.len().div_ceil(2);
        let reflected = |position: usize| signal[(position % period).min(period - 1 - position % period)];
        self.extended.resize(2 * (half + 3 * margin), 0.0);
        let (pairs, _) = as_arrays_mut::<2, _>(&mut self.extended);
        let inner = pairs[margin..].iter_mut().zip(signal.iter().zip(&signal[half..]));
        vectorised!(inner.for_each(|(pair, (&first, &second))| *pair = [first, second]));
        for place in (0..margin).chain(margin + signal.len() / 2..half + 2 * margin) {
            let position = place + period - margin % period;
            pairs[place] = [reflected(position), reflected(position + half)];
        }
    }

    /// The standard deviation of the noise, from the finest coefficients of the signal and of its mirror image. With an
    /// odd `n`, the one that is left out of each is that beyond the end of the second half.
    fn noise_level(&mut self, n: usize, margin: usize) -> f64 {
        self.finest.resize(2 * n, 0.0);
        let (own, mirrored) = self.finest.split_at_mut(n);
        absolute_sums(&self.extended[2 * (margin + 1 - TAPS)..], |tap| wavelet(TAPS - 1 - tap), own);
        absolute_sums(&self.extended[2 * margin..], wavelet, mirrored);
        SQRT_2 * median(&self.finest, &mut self.smooth[0]) / NORMAL_MAD
    }

    /// The `count` values from `start`. Like `margin`, these count the interleaved values.
    fn denoise_tile(&mut self, start: usize, count: usize, margin: usize, threshold: f64) -> &[f64] {
        let room = count + 3 * margin;
        let [mut current, mut next, odd] = self.smooth.each_mut().map(|buffer| aligned(buffer, room));

        // Going down, a level loses values at its start; coming back up, at its end.
        let mut length = count + 2 * margin;
        for (level, detail) in self.details.iter_mut().enumerate() {
            let step = 2 << level;
            length -= (TAPS - 1) * step;
            let signal = if level == 0 { &self.extended[start..] } else { &*current };
            let least = threshold / (step as f64).sqrt();
            let keep_large = move |coefficient: f64| if coefficient.abs() > least { coefficient } else { 0.0 };
            let outputs = [&mut next[..length.next_multiple_of(2 * step)], aligned(detail, room)];
            ANALYSIS.apply([signal, &signal[step..]], 2 * step, outputs, keep_large);
            std::mem::swap(&mut current, &mut next);
        }
        for (level, detail) in self.details.iter_mut().enumerate().rev() {
            let step = 2 << level;
            length -= (TAPS - 1) * step;
            let lost_below = margin - (TAPS - 1) * (2 * step - 2);
            let detail = &aligned(detail, room)[lost_below..];
            let even = &mut next[..(length + step).next_multiple_of(2 * step)];
            SYNTHESIS.apply([current, detail], 2 * step, [even, odd], |sum| sum);
            let sums = current[..length].iter_mut().zip(next.iter().zip(&odd[step..]));
            vectorised!(sums.for_each(|(sum, (even, odd))| *sum = even + odd));
        }
        &current[..count]
    }
}

/// Sets `out[i]` to the absolute value of the sum of `weight(tap) * interleaved[i + 2 * tap]`.
#[inline]
fn absolute_sums(interleaved: &[f64], weight: impl Fn(usize) -> f64, out: &mut [f64]) {
    vectorised!({
        let shifted: [&[f64]; TAPS] = std::array::from_fn(|tap| &interleaved[2 * tap..][..out.len()]);
        for (i, out) in out.iter_mut().enumerate() {
            let pair = |tap: usize| weight(tap) * shifted[tap][i] + weight(tap + 1) * shifted[tap + 1][i];
            *out = ((pair(0) + pair(2)) + (pair(4) + pair(6))).abs();
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::order::median_by;
    use crate::testing::{assert_close, noise};

    /// The definition, with periodic indices.
    fn by_definition(signal: &[f64], levels: usize) -> Vec<f64> {
        let mut smooth: Vec<f64> = signal.iter().chain(signal.iter().rev()).copied().collect();
        let period = smooth.len() as isize;
        let filter = |values: &[f64], weight: fn(usize) -> f64, step: isize| -> Vec<f64> {
            let term = |t: isize, tap| weight(tap) * values[(t + step * tap as isize).rem_euclid(period) as usize];
            (0..period).map(|t| (0..TAPS).map(|tap| term(t, tap)).sum()).collect()
        };
        let sigma = SQRT_2 * median_by(&filter(&smooth, wavelet, -1), f64::abs, &mut Vec::new()) / NORMAL_MAD;
        let mut details = Vec::new();
        for level in 0..levels {
            let cut = sigma * (2.0 * (period as f64).ln() / f64::from(2 << level)).sqrt();
            let detail = filter(&smooth, wavelet, -(1 << level));
            details.push(detail.iter().map(|&w| if w.abs() > cut { w } else { 0.0 }).collect::<Vec<_>>());
            smooth = filter(&smooth, scaling, -(1 << level));
        }
        for (level, detail) in details.iter().enumerate().rev() {
            let high = filter(detail, wavelet, 1 << level);
            let low = filter(&smooth, scaling, 1 << level);
            smooth = high.iter().zip(low).map(|(high, low)| high + low).collect();
        }
        smooth[..signal.len()].to_vec()
    }

    #[test]
    fn tiles_agree_with_the_definition() {
        let mut denoiser = Denoiser::default();
        for (n, levels) in [(2, 1), (16, 4), (70, 6), (5000, 4), (301, 2), (3, 1), (2001, 4), (129, 7)] {
            let mut signal = noise(n as u64, n);
            signal.iter_mut().step_by(37).for_each(|value| *value += 40.0);
            let expected = by_definition(&signal, levels);
            let mut denoised = vec![0.0; n];
            denoiser.denoise(&signal, levels, &mut denoised).unwrap();
            assert_close(&denoised, &expected, 1e-10);
        }
    }

    #[test]
    fn too_many_levels_are_refused() {
        assert!(Denoiser::default().denoise(&[0.0; 15], 4, &mut [0.0; 15]).is_err());
    }
}
