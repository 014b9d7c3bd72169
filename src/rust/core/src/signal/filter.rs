//! Linear smoothing filters. They convolve directly, never by FFT, so that runs of zeros stay exactly zero.

use pulp::as_arrays_mut;
use rayon::prelude::*;

use super::spectrum::check_half_window;
use crate::numeric::least_squares::Polynomials;
use crate::numeric::vector::{add_scaled, divide, dot, sum};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task, invalid};

const PRODUCTS_PER_CHUNK: usize = 1 << 20;

/// `out[i]` becomes the sum of `weights[k] * signal[i + k]`.
pub fn correlate(signal: &[f64], weights: &[f64], out: &mut [f64]) {
    const BLOCK: usize = 32;
    vectorised!({
        let (blocks, rest) = as_arrays_mut::<BLOCK, _>(out);
        let done = blocks.len() * BLOCK;
        for (index, block) in blocks.iter_mut().enumerate() {
            let mut sums = [0.0; BLOCK];
            for (weight, window) in weights.iter().zip(signal[index * BLOCK..].windows(BLOCK)) {
                sums.iter_mut().zip(window).for_each(|(sum, value)| *sum += weight * value);
            }
            *block = sums;
        }
        for (out, window) in rest.iter_mut().zip(signal[done..].windows(weights.len())) {
            *out = weights.iter().zip(window).fold(0.0, |sum, (weight, value)| sum + weight * value);
        }
    });
}

/// [`correlate`] for one long signal or a wide filter.
pub fn correlate_in_parallel(signal: &[f64], weights: &[f64], out: &mut [f64], task: &Task) -> Result<()> {
    let length = (PRODUCTS_PER_CHUNK / weights.len()).max(32);
    task.map(out.par_chunks_mut(length).enumerate(), |(index, out), _| {
        correlate(&signal[index * length..], weights, out);
        Ok(())
    })?;
    Ok(())
}

/// Savitzky and Golay (1964): the least-squares polynomial of each window, or a derivative of it per point, read at its
/// centre. The points at each end are read off the polynomial of the nearest full window.
#[derive(Debug)]
pub struct SavitzkyGolay {
    half: usize,
    polynomials: Polynomials,
    derivatives: Vec<Vec<f64>>,
    weights: Vec<f64>,
}

impl SavitzkyGolay {
    pub fn new(half: usize, degree: usize, derivative: usize) -> Result<Self> {
        let width = 2 * half + 1;
        let positions: Vec<f64> = (0..width).map(|i| i as f64).collect();
        let polynomials = (degree < width).then(|| Polynomials::new(&positions, degree)).flatten();
        let polynomials = polynomials
            .ok_or_else(|| invalid!("a polynomial of order {degree} needs a window of more than {width} points"))?;
        let derivatives = polynomials.derivatives(&positions, derivative);
        let mut weights = vec![0.0; width];
        for (values, slopes) in polynomials.values().iter().zip(&derivatives) {
            add_scaled(&mut weights, slopes[half], values);
        }
        Ok(Self { half, polynomials, derivatives, weights })
    }

    /// `signal` is at least as long as the window.
    pub fn apply(&self, signal: &[f64], out: &mut [f64]) {
        correlate(signal, &self.weights, self.fill_ends(signal, out));
    }

    pub fn apply_in_parallel(&self, signal: &[f64], out: &mut [f64], task: &Task) -> Result<()> {
        correlate_in_parallel(signal, &self.weights, self.fill_ends(signal, out), task)
    }

    /// Returns the part of `out` between the ends.
    fn fill_ends<'a>(&self, signal: &[f64], out: &'a mut [f64]) -> &'a mut [f64] {
        let n = signal.len();
        let half = self.half;
        let width = self.weights.len();
        out[..half].fill(0.0);
        out[n - half..].fill(0.0);
        for (values, derivatives) in self.polynomials.values().iter().zip(&self.derivatives) {
            add_scaled(&mut out[..half], dot(values, &signal[..width]), &derivatives[..half]);
            add_scaled(&mut out[n - half..], dot(values, &signal[n - width..]), &derivatives[half + 1..]);
        }
        &mut out[half..n - half]
    }
}

/// Smooths one signal by [`SavitzkyGolay`].
pub fn savitzky_golay(signal: &[f64], half: usize, degree: usize, out: &mut [f64]) -> Result<()> {
    check_half_window("smoothing", half, signal.len())?;
    SavitzkyGolay::new(half, degree, 0).map(|filter| filter.apply(signal, out))
}

/// The mean of each window; if `weighted`, the weights halve with each step from the centre. The points at each end
/// repeat the value of the nearest full window.
pub fn moving_average(signal: &[f64], half: usize, weighted: bool, out: &mut [f64]) -> Result<()> {
    check_half_window("smoothing", half, signal.len())?;
    let n = signal.len();
    let ratio: f64 = if weighted { 0.5 } else { 1.0 };
    let mut weights: Vec<f64> = (0..=2 * half).map(|i| ratio.powf(i.abs_diff(half) as f64)).collect();
    let total = sum(&weights);
    divide(&mut weights, total);
    correlate(signal, &weights, &mut out[half..n - half]);
    let first = out[half];
    let last = out[n - half - 1];
    out[..half].fill(first);
    out[n - half..].fill(last);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn savitzky_golay_has_the_published_weights() {
        let mut impulse = [0.0; 13];
        let mut out = [0.0; 13];
        impulse[6] = 35.0;
        savitzky_golay(&impulse, 2, 2, &mut out).unwrap();
        assert_close(&out[4..9], &[-3.0, 12.0, 17.0, 12.0, -3.0], 1e-12);
    }

    #[test]
    fn savitzky_golay_keeps_a_cubic_up_to_the_ends() {
        let cubic: Vec<f64> = (0..90).map(|i| f64::from(i - 30).powi(3)).collect();
        let mut out = vec![0.0; 90];
        savitzky_golay(&cubic, 7, 3, &mut out).unwrap();
        assert_close(&out, &cubic, 1e-8);
    }

    #[test]
    fn moving_average_repeats_its_ends() {
        let mut out = [0.0; 5];
        moving_average(&[0.0, 4.0, 0.0, 8.0, 0.0], 1, true, &mut out).unwrap();
        assert_eq!(out, [2.0, 2.0, 3.0, 4.0, 4.0]);
    }
}
