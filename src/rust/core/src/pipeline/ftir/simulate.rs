//! Simulated absorbance spectra of serum: the bands of proteins, lipids and sugars, and a marker band for each class.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::runtime::random::{normal, uniform};
use crate::runtime::{Result, Seed, Task};

/// In reciprocal centimetres.
const AXIS: Range<f64> = 900.0..1800.0;
const MARKERS: Range<f64> = 950.0..1500.0;
const MARKER_WIDTH: f64 = 9.0;

/// The centre, the standard deviation and the height of the bands that every class has.
const BANDS: [[f64; 3]; 8] = [
    [1080.0, 30.0, 0.20],
    [1170.0, 14.0, 0.08],
    [1240.0, 22.0, 0.20],
    [1400.0, 20.0, 0.30],
    [1453.0, 15.0, 0.22],
    [1542.0, 24.0, 0.70],
    [1652.0, 26.0, 1.00],
    [1740.0, 10.0, 0.07],
];

#[derive(Debug, Deserialize)]
pub struct Simulation {
    /// The class of each patient.
    pub patients: Labels,
    pub replicates: usize,
    pub points: usize,
    /// The height of a marker band.
    pub effect: f64,
    pub noise: f64,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Simulated {
    pub axis: Vec<f64>,
    /// A row for each spectrum, patient after patient.
    pub absorbance: Matrix<'static>,
    pub markers: Vec<f64>,
}

impl Simulation {
    pub fn run(&self, task: &Task) -> Result<Simulated> {
        let along = |Range { start, end }: Range<f64>, share: f64| start + (end - start) * share;
        let axis: Vec<f64> = (0..self.points).map(|i| along(AXIS, i as f64 / (self.points - 1) as f64)).collect();
        let classes = self.patients.classes;
        let markers: Vec<f64> =
            (0..classes).map(|class| along(MARKERS, (class as f64 + 0.3) / classes as f64)).collect();
        let spectra = task.map(0..self.patients.of_row.len(), |patient, task| {
            let mut rng = self.seed.child(patient).rng();
            let marker = [markers[self.patients.of_row[patient]], MARKER_WIDTH, self.effect];
            let vary = |[centre, width, height]: [f64; 3]| [centre, width, height * (0.1 * normal(&mut rng)).exp()];
            let bands: Vec<[f64; 3]> = BANDS.into_iter().chain([marker]).map(vary).collect();
            let pure = |x: f64| {
                let of_band =
                    |[centre, width, height]: &[f64; 3]| height * (-0.5 * ((x - centre) / width).powi(2)).exp();
                bands.iter().map(of_band).sum::<f64>()
            };
            let measure = |_| {
                let thickness = (0.25 * normal(&mut rng)).exp();
                let offset = uniform(&mut rng, 0.0, 0.2);
                let tilt = uniform(&mut rng, 0.0, 2e-4);
                let point =
                    |&x: &f64| thickness * pure(x) + offset + tilt * (x - AXIS.start) + self.noise * normal(&mut rng);
                task.check().map(|()| axis.iter().map(point).collect())
            };
            (0..self.replicates).map(measure).collect::<Result<Vec<Vec<f64>>>>()
        })?;
        Ok(Simulated { absorbance: Matrix::from_columns(self.points, &spectra.concat()).transposed(), axis, markers })
    }
}
