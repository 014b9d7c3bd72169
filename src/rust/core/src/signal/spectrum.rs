//! Spectra, owned and borrowed.

use serde::{Deserialize, Serialize};

use crate::numeric::vector::{all, is_ascending};
use crate::runtime::{Result, ensure};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    pub mass: Vec<f64>,
    pub intensity: Vec<f64>,
}

impl Spectrum {
    pub fn view(&self) -> SpectrumView<'_> {
        SpectrumView { mass: &self.mass, intensity: Intensities::Real(&self.intensity) }
    }
}

/// Instruments count ions, and a batch of counts is too large to be converted all at once.
#[derive(Debug, Clone, Copy)]
pub enum Intensities<'a> {
    Real(&'a [f64]),
    /// `i32::MIN` marks a missing count.
    Counts(&'a [i32]),
}

impl<'a> Intensities<'a> {
    fn len(self) -> usize {
        match self {
            Self::Real(values) => values.len(),
            Self::Counts(counts) => counts.len(),
        }
    }

    /// The values as reals, converted in `buffer` if need be.
    pub fn reals<'b>(self, buffer: &'b mut Vec<f64>) -> &'b [f64]
    where
        'a: 'b,
    {
        match self {
            Self::Real(values) => values,
            Self::Counts(counts) => {
                buffer.clear();
                buffer.extend(counts.iter().map(|&count| if count == i32::MIN { f64::NAN } else { count.into() }));
                buffer
            }
        }
    }
}

/// A spectrum as it was given, not yet checked.
#[derive(Debug, Clone, Copy)]
pub struct SpectrumView<'a> {
    pub mass: &'a [f64],
    pub intensity: Intensities<'a>,
}

impl<'a> SpectrumView<'a> {
    pub fn check_axis(&self) -> Result<()> {
        let masses = self.mass.len();
        let intensities = self.intensity.len();
        ensure!(masses == intensities, "it has {masses} masses but {intensities} intensities");
        ensure!(is_ascending(self.mass), "its masses must be finite and in ascending order, with none missing");
        Ok(())
    }

    /// The intensities, once the axis is known to be sound and every value finite.
    pub fn checked<'b>(&self, buffer: &'b mut Vec<f64>) -> Result<&'b [f64]>
    where
        'a: 'b,
    {
        self.check_axis()?;
        let intensity = self.intensity.reals(buffer);
        ensure!(all(intensity, f64::is_finite), "its intensities must be finite, and some are missing or infinite");
        Ok(intensity)
    }
}

/// Room for a spectrum, in memory that the caller owns.
#[derive(Debug)]
pub struct SpectrumMut<'a> {
    pub mass: &'a mut [f64],
    pub intensity: &'a mut [f64],
}

/// Checks that a window of `half` points to each side fits into a spectrum of `points`.
pub fn check_half_window(purpose: &str, half: usize, points: usize) -> Result<()> {
    ensure!(half >= 1, "the half window for {purpose} must be at least 1");
    let needed = half.saturating_mul(2).saturating_add(1);
    ensure!(needed <= points, "the half window of {half} for {purpose} needs {needed} points, and there are {points}");
    Ok(())
}
