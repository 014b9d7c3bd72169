//! Simulated linear-mode MALDI-TOF spectra, with known classes and marker peaks.
//!
//! Every class has the shared peaks and its own markers. Peak heights vary from spectrum to spectrum, as do the
//! overall yield and a small error in the mass scale. They stand on a falling chemical background, and the noise
//! grows with the square root of the signal, as that of ion counts does.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::runtime::random::{normal, shuffle, uniform};
use crate::runtime::{Result, Seed, Task};
use crate::signal::spectrum::SpectrumMut;

/// Mass over the standard deviation of a peak.
const RESOLUTION: f64 = 1500.0;

#[derive(Debug, Clone, Deserialize)]
pub struct Simulation {
    pub classes: usize,
    /// The class of each spectrum.
    pub class: Vec<usize>,
    pub mass_range: (f64, f64),
    pub shared_peaks: usize,
    pub markers_per_class: usize,
    /// The standard deviation of the logarithm of a peak's height.
    pub variation: f64,
    /// The standard deviation of the relative error in the mass scale.
    pub mass_error: f64,
    pub seed: Seed,
}

/// The peaks that were planted, by ascending mass.
#[derive(Debug, Default, Serialize)]
pub struct Truth {
    pub mass: Vec<f64>,
    pub height: Vec<f64>,
    /// The class that a peak marks; `None` for a shared one.
    pub class: Vec<Option<usize>>,
}

impl Simulation {
    pub fn run(&self, out: &mut [SpectrumMut], task: &Task) -> Result<Truth> {
        let count = self.shared_peaks as f64 + self.classes as f64 * self.markers_per_class as f64;
        task.reserve("the table of peaks", 8.0 * count)?;
        let truth = self.plant_peaks();
        task.map(out.par_iter_mut().enumerate(), |(i, spectrum), _| {
            self.draw(&truth, self.class[i], self.seed.child(i), spectrum);
            Ok(())
        })?;
        Ok(truth)
    }

    /// Gives each peak a slot of its own on a logarithmic mass scale, so that all are equally well resolved.
    fn plant_peaks(&self) -> Truth {
        let mut rng = self.seed.named("peaks").rng();
        let markers = (0..self.classes).flat_map(|class| std::iter::repeat_n(Some(class), self.markers_per_class));
        let mut class: Vec<Option<usize>> = std::iter::repeat_n(None, self.shared_peaks).chain(markers).collect();
        shuffle(&mut rng, &mut class);
        let (low, high) = self.mass_range;
        let mut place = |slot: usize| (slot as f64 + uniform(&mut rng, 0.8, 1.2)) / (class.len() + 1) as f64;
        let mass = (0..class.len()).map(|slot| low * (high / low).powf(place(slot))).collect();
        let height = class.iter().map(|_| 600.0 * uniform(&mut rng, 0.0, 2.3).exp()).collect();
        Truth { mass, height, class }
    }

    fn draw(&self, truth: &Truth, class: usize, seed: Seed, out: &mut SpectrumMut) {
        let mut rng = seed.rng();
        let (low, high) = self.mass_range;
        // Time of flight is sampled evenly, and grows with the square root of the mass.
        let step = (high.sqrt() - low.sqrt()) / (out.mass.len() - 1) as f64;
        for (i, (mass, intensity)) in out.mass.iter_mut().zip(out.intensity.iter_mut()).enumerate() {
            *mass = (low.sqrt() + step * i as f64).powi(2);
            *intensity = 60.0 + 500.0 * (-6.0 * (*mass - low) / (high - low)).exp();
        }
        let scale = 1.0 + self.mass_error * normal(&mut rng);
        for peak in (0..truth.mass.len()).filter(|&peak| truth.class[peak].is_none_or(|owner| owner == class)) {
            let centre = truth.mass[peak] * scale;
            let width = truth.mass[peak] / RESOLUTION;
            let height = truth.height[peak] * (self.variation * normal(&mut rng)).exp();
            let [start, end] = [-6.0, 6.0].map(|side| out.mass.partition_point(|&mass| mass < centre + side * width));
            for i in start..end {
                out.intensity[i] += height * (-0.5 * ((out.mass[i] - centre) / width).powi(2)).exp();
            }
        }
        let ion_yield = (0.25 * normal(&mut rng)).exp();
        for intensity in out.intensity.iter_mut() {
            let expected = ion_yield * *intensity;
            *intensity = (expected + expected.sqrt() * normal(&mut rng)).round().max(0.0);
        }
    }
}
