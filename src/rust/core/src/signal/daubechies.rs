//! Denoising by soft thresholds in the decimated wavelet transform (Donoho 1995), with Daubechies' (1988) filters.

use nalgebra::{Complex, ComplexField};

use crate::numeric::order::median_by;
use crate::numeric::vector::{divide, dot, norm, soft_threshold};

/// The threshold, in median sizes of the finest details: three standard deviations of normal noise.
const THRESHOLD: f64 = 3.0 / 0.67;

#[derive(Debug)]
pub struct Daubechies {
    scaling: Vec<f64>,
    wavelet: Vec<f64>,
}

impl Daubechies {
    /// The minimum-phase filters with this many vanishing moments, and twice as many taps.
    pub fn new(moments: usize) -> Self {
        let one = Complex::new(1.0, 0.0);
        let inside_unit_circle = |y: Complex<f64>| {
            let middle = one - y * 2.0;
            let z = middle + (middle * middle - one).sqrt();
            if z.norm_sqr() < 1.0 { z } else { one / z }
        };
        let zeros = std::iter::repeat_n(-one, moments).chain(roots(moments).into_iter().map(inside_unit_circle));
        let mut taps = vec![one];
        for zero in zeros {
            taps.push(one * 0.0);
            (1..taps.len()).rev().for_each(|tap| taps[tap] = taps[tap] - zero * taps[tap - 1]);
        }
        let mut scaling: Vec<f64> = taps.iter().map(|tap| tap.re).collect();
        let length = norm(&scaling);
        divide(&mut scaling, length);
        let wavelet = scaling.iter().rev().zip([1.0, -1.0].iter().cycle()).map(|(tap, sign)| tap * sign).collect();
        Self { scaling, wavelet }
    }

    /// The signal is padded with zeros to a power of two, and taken to be periodic.
    pub fn denoise(&self, signal: &[f64]) -> Vec<f64> {
        let mut smooth = signal.to_vec();
        smooth.resize(signal.len().next_power_of_two(), 0.0);
        let mut details: Vec<Vec<f64>> = Vec::new();
        while smooth.len() > 1 {
            let wrapped: Vec<f64> =
                smooth.iter().copied().cycle().take(smooth.len() + self.scaling.len() - 2).collect();
            let filter =
                |taps: &[f64]| wrapped.windows(taps.len()).step_by(2).map(|window| dot(window, taps)).collect();
            details.push(filter(&self.wavelet));
            smooth = filter(&self.scaling);
        }
        let threshold = details.first().map_or(0.0, |finest| THRESHOLD * median_by(finest, f64::abs, &mut Vec::new()));
        for detail in details.iter().rev() {
            let mut finer = vec![0.0; 2 * smooth.len()];
            let wrap = finer.len() - 1;
            for (i, (smooth, &detail)) in smooth.iter().zip(detail).enumerate() {
                let detail = soft_threshold(detail, threshold);
                for (tap, (low, high)) in self.scaling.iter().zip(&self.wavelet).enumerate() {
                    finer[(2 * i + tap) & wrap] += low * smooth + high * detail;
                }
            }
            smooth = finer;
        }
        smooth.truncate(signal.len());
        smooth
    }
}

/// The roots of the sum over k < `moments` of binomial(moments - 1 + k, k) y^k, by the iteration of Durand and Kerner.
fn roots(moments: usize) -> Vec<Complex<f64>> {
    let mut coefficients = vec![1.0];
    (1..moments).for_each(|k| coefficients.push(coefficients[k - 1] * (moments - 1 + k) as f64 / k as f64));
    let mut roots: Vec<Complex<f64>> = (1..moments as i32).map(|k| Complex::new(0.2, 0.45).powi(k)).collect();
    for _ in 0..200 {
        for i in 0..roots.len() {
            let value = coefficients.iter().rev().fold(Complex::new(0.0, 0.0), |value, c| value * roots[i] + c);
            let others: Complex<f64> = (0..roots.len()).filter(|&j| j != i).map(|j| roots[i] - roots[j]).product();
            roots[i] -= value / (others * coefficients[moments - 1]);
        }
    }
    roots
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_filters_are_orthonormal() {
        let root = 3_f64.sqrt();
        let known = [1.0 + root, 3.0 + root, 3.0 - root, 1.0 - root].map(|tap| tap / 32_f64.sqrt());
        assert_close(&Daubechies::new(2).scaling, &known, 1e-15);
        for moments in 2..=10 {
            let taps = Daubechies::new(moments).scaling;
            for shift in (2..taps.len()).step_by(2) {
                assert!(dot(&taps[shift..], &taps[..taps.len() - shift]).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn a_signal_without_noise_is_left_alone() {
        let steps: Vec<f64> = (0..256).map(|i| if i < 100 { 2.0 } else { 5.0 }).collect();
        assert_close(&Daubechies::new(3).denoise(&steps), &steps, 1e-10);
    }
}
