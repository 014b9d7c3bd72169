//! Factors that bring spectra to a common scale.

use crate::numeric::interpolate::resample;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{divide, range};

use super::spectrum::Spectrum;

/// The probabilistic quotient (Dieterle et al. 2006): the median ratio of a spectrum to a reference, over the
/// reference's axis. Points where both are zero do not count.
pub fn median_quotient(mass: &[f64], intensity: &[f64], reference: &Spectrum, scratch: &mut Vec<f64>) -> f64 {
    let quotients =
        resample(mass, intensity, &reference.mass).zip(&reference.intensity).map(|(own, other)| own / other);
    scratch.clear();
    scratch.extend(quotients.filter(|quotient| !quotient.is_nan()));
    median_in_place(scratch)
}

/// The largest value that is not NaN, or 1 if that is not positive.
pub fn base_peak(values: impl IntoIterator<Item = f64>) -> f64 {
    let largest = range(values).1;
    if largest > 0.0 { largest } else { 1.0 }
}

pub fn scale_to_base_peak(values: &mut [f64]) {
    divide(values, base_peak(values.iter().copied()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn infinite_quotients_count_and_undefined_ones_do_not() {
        let reference = Spectrum { mass: vec![1.0, 2.0, 3.0, 4.0, 9.0], intensity: vec![0.0, 0.0, 1.0, 1.0, 1.0] };
        assert_eq!(median_quotient(&[1.0, 2.0, 3.0, 4.0], &[0.0, 5.0, 2.0, 3.0], &reference, &mut Vec::new()), 3.0);
    }

    #[test]
    fn rows_without_a_positive_value_are_not_scaled() {
        assert_eq!(base_peak([f64::NAN, 4.0, 2.0]), 4.0);
        assert_eq!(base_peak([-3.0, 0.0]), 1.0);
    }
}
