//! An exponential function and a logarithm that vectorise, which the system's do not.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

use crate::runtime::simd::{greater, lesser};

/// ln 2 in two parts, the first short enough for its multiples to be exact (Cody and Waite 1980).
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Adding this rounds to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
const TAYLOR: [f64; 14] = {
    let mut terms = [1.0; 14];
    let mut power = 1;
    while power < terms.len() {
        terms[power] = terms[power - 1] / power as f64;
        power += 1;
    }
    terms
};

/// e^x to a relative 5e-16, with x limited to ±708 so that the result is always a normal number.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = lesser(708.0, greater(-708.0, x));
    let shifted = x * LOG2_E + ROUNDER;
    let doublings = shifted - ROUNDER;
    let remainder = (x - doublings * LN_2[0]) - doublings * LN_2[1];
    // The odd and the even terms are summed side by side, which halves the wait for each product.
    let half = |first: usize| {
        TAYLOR[first..].iter().step_by(2).rev().fold(0.0, |sum, term| sum * (remainder * remainder) + term)
    };
    let series = half(0) + remainder * half(1);
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// The natural logarithm of a positive, normal number, to a relative 4e-16. It is finite for any other.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // x is a power of two times a factor within the square root of two of 1.
    let biased = x.to_bits().wrapping_add(1_f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let factor = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let doublings = f64::from_bits(ROUNDER.to_bits() + biased) - (ROUNDER + 1023.0);
    let s = (factor - 1.0) / (factor + 1.0);
    let odds = [21.0, 19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
    let artanh = s * odds.iter().fold(0.0, |sum, odd| sum * (s * s) + 1.0 / odd);
    doublings * LN_2[0] + (doublings * LN_2[1] + 2.0 * artanh)
}

#[inline(always)]
pub fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + exp(-x))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_the_systems() {
        for x in (-7000..7000).map(|i| (f64::from(i) / 10.3).exp()) {
            assert!((ln(x) - x.ln()).abs() <= 4e-16 * x.ln().abs(), "{x}");
        }
    }

    #[test]
    fn agrees_with_the_system() {
        for x in (-7000..7000).map(|i| f64::from(i) * 0.1003) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 5e-16, "at {x}");
        }
        assert_eq!(exp(0.0), 1.0);
        assert!(exp(-1e9) < 1e-300 && exp(f64::NAN).is_nan());
    }
}
