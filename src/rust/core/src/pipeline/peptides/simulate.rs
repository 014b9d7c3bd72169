//! A simulated library of fractions, in which the first compound alone is active.

use serde::{Deserialize, Serialize};

use super::consolidate::HYDROGEN;
use crate::numeric::matrix::Matrix;
use crate::runtime::random::{below, normal, shuffle, uniform};
use crate::runtime::{Result, Rng, Seed, Task};

/// Intensities below this are reported as zero, as by an instrument's software.
const DETECTION_LIMIT: f64 = 100.0;
const MOST_SIGHTINGS: usize = 3;

#[derive(Debug, Deserialize)]
pub struct Simulation {
    pub compounds: usize,
    pub fractions: usize,
    pub replicates: usize,
    /// The standard deviation of a measurement of the activity, whose greatest true value is 100.
    pub noise: f64,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Library {
    /// A row for each feature: m/z, time, mass, charge, and the intensity in each fraction.
    pub features: Matrix<'static>,
    pub activity: Matrix<'static>,
    pub active: Compound,
}

#[derive(Debug, Serialize)]
pub struct Compound {
    mz: f64,
    charge: f64,
    time: f64,
    height: f64,
    /// The centre and the standard deviation of its elution, in fractions.
    centre: f64,
    width: f64,
}

impl Compound {
    fn draw(rng: &mut Rng, fractions: usize) -> Self {
        let charge = (2 + below(rng, 5)) as f64;
        Self {
            mz: uniform(rng, 2200.0, 9000.0) / charge + HYDROGEN,
            charge,
            time: uniform(rng, 15.0, 44.0),
            height: (9.0 + 1.5 * normal(rng)).exp(),
            centre: uniform(rng, 0.0, fractions as f64),
            width: uniform(rng, 0.4, 3.0),
        }
    }

    fn elution(&self, fraction: usize) -> f64 {
        (-0.5 * ((fraction as f64 - self.centre) / self.width).powi(2)).exp()
    }

    /// One of the `count` features that share the compound's intensity.
    fn sighting(&self, rng: &mut Rng, count: usize, fractions: usize, scatter: f64) -> Vec<f64> {
        let mz = self.mz + uniform(rng, -0.005, 0.005);
        let mut row = vec![mz, self.time + uniform(rng, -0.2, 0.2), self.charge * (mz - HYDROGEN), self.charge];
        row.extend((0..fractions).map(|fraction| {
            let intensity = self.height / count as f64 * self.elution(fraction) * (scatter * normal(rng)).exp();
            if intensity < DETECTION_LIMIT { 0.0 } else { intensity.round() }
        }));
        row
    }
}

impl Simulation {
    pub fn run(&self, task: &Task) -> Result<Library> {
        let rows = 3.0 * (MOST_SIGHTINGS * self.compounds) as f64 + self.replicates as f64;
        task.reserve("the simulated library", rows * (self.fractions + 8) as f64)?;
        let mut rng = self.seed.rng();
        let centre = (self.fractions / 2) as f64 - 0.3;
        let active = Compound { height: 1e5, centre, width: 1.1, ..Compound::draw(&mut rng, self.fractions) };
        let mut features: Vec<_> = (0..2).map(|_| active.sighting(&mut rng, 2, self.fractions, 0.02)).collect();
        for _ in 1..self.compounds {
            task.advance(1.0 / self.compounds as f64)?;
            let compound = Compound::draw(&mut rng, self.fractions);
            let count = 1 + below(&mut rng, MOST_SIGHTINGS);
            features.extend((0..count).map(|_| compound.sighting(&mut rng, count, self.fractions, 0.4)));
        }
        shuffle(&mut rng, &mut features);
        let measure = |_, fraction| 100.0 * active.elution(fraction) + self.noise * normal(&mut rng);
        let activity = Matrix::from_fn(self.replicates, self.fractions, measure);
        Ok(Library { features: Matrix::from_columns(self.fractions + 4, &features).transposed(), activity, active })
    }
}
