//! Simulated replicate spectra of an instrument that samples evenly in frequency, and so unevenly in m/z.

use serde::{Deserialize, Serialize};

use crate::runtime::random::{normal, uniform};
use crate::runtime::{Result, Seed, Task};
use crate::signal::spectrum::SpectrumMut;

/// The standard deviation of a peak, in points.
const WIDTH: f64 = 3.0;
const LOWEST_PEAK: f64 = 4.0;
const HIGHEST_PEAK: f64 = 400.0;

#[derive(Debug, Deserialize)]
pub struct Simulation {
    pub points: usize,
    pub peaks: usize,
    pub mass_range: [f64; 2],
    /// How much the baseline rises from the first point to the last.
    pub baseline: f64,
    pub noise: f64,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Truth {
    pub mass: Vec<f64>,
    pub height: Vec<f64>,
}

impl Simulation {
    pub fn run(&self, out: &mut [SpectrumMut], task: &Task) -> Result<Truth> {
        let mut rng = self.seed.named("peaks").rng();
        let points = self.points as f64;
        // Each peak has a stretch of the axis to itself.
        let mut draw = |peak: usize| {
            let centre = (peak as f64 + uniform(&mut rng, 0.2, 0.8)) / self.peaks as f64 * points;
            let height = uniform(&mut rng, LOWEST_PEAK.ln(), HIGHEST_PEAK.ln()).exp();
            (centre, height)
        };
        let peaks: Vec<(f64, f64)> = (0..self.peaks).map(&mut draw).collect();
        task.map(out.iter_mut().enumerate().collect::<Vec<_>>(), |(index, spectrum), _| {
            let mut rng = self.seed.child(index).rng();
            let phase = uniform(&mut rng, 0.0, 1.0);
            for point in 0..self.points {
                let position = point as f64 + phase;
                spectrum.mass[point] = self.mass_at(position);
                spectrum.intensity[point] = self.baseline * position / points + self.noise * (5.0 + normal(&mut rng));
            }
            for &(centre, height) in &peaks {
                for point in (centre - 7.0 * WIDTH) as usize..self.points.min((centre + 7.0 * WIDTH) as usize) {
                    let z = (point as f64 + phase - centre) / WIDTH;
                    spectrum.intensity[point] += height * (-0.5 * z.powi(2)).exp();
                }
            }
            Ok(())
        })?;
        let (mass, height) = peaks.into_iter().map(|(centre, height)| (self.mass_at(centre), height)).unzip();
        Ok(Truth { mass, height })
    }

    fn mass_at(&self, position: f64) -> f64 {
        let [low, high] = self.mass_range;
        let share = position / self.points as f64;
        1.0 / ((1.0 - share) / low + share / high)
    }
}
