//! Simulated centroided LC-MS runs, with a scan each second.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::peaks::mixture::shape::Shape;
use crate::runtime::random::{normal, uniform};
use crate::runtime::{Result, Seed, Task};
use crate::signal::spectrum::Spectrum;

const LEAST_MZ: f64 = 100.0;
const GREATEST_MZ: f64 = 1000.0;
const DETECTION_LIMIT: f64 = 100.0;
/// Relative standard deviations: of a point's m/z, of its intensity, and of a compound's amount from run to run.
const MZ_ERROR: f64 = 1.5e-6;
const INTENSITY_ERROR: f64 = 0.05;
const VARIATION: f64 = 0.15;
/// One compound in this many is an isomer that elutes on the tail of the one before it.
const ISOMERS: usize = 5;
/// How much more of its markers a class has.
const MARKER_FOLD: f64 = 3.0;

#[derive(Debug, Deserialize)]
pub struct Simulation {
    /// The class of each run.
    pub runs: Labels,
    pub compounds: usize,
    /// The first compounds mark the classes in turn.
    pub markers: usize,
    pub scans: usize,
    /// In each scan.
    pub noise_points: usize,
    /// The most by which a run's times are off.
    pub drift: f64,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Simulated {
    pub scans: Vec<Spectrum>,
    /// A row for each compound: m/z, apex, both standard deviations and area.
    pub truth: Matrix<'static>,
}

impl Simulation {
    pub fn run(&self, task: &Task) -> Result<Vec<Simulated>> {
        let per_run = self.scans as f64 * (self.noise_points + 30) as f64 + 100.0 * self.compounds as f64;
        task.reserve("the simulated runs", 6.0 * self.runs.of_row.len() as f64 * per_run)?;
        let compounds = self.compounds();
        task.map(0..self.runs.of_row.len(), |run, task| self.one_run(run, &compounds, task))
    }

    fn compounds(&self) -> Vec<(f64, Shape)> {
        let mut rng = self.seed.named("compounds").rng();
        let mut compounds = Vec::<(f64, Shape)>::new();
        for index in 0..self.compounds {
            let (mz, apex) = match compounds.last() {
                Some((mz, before)) if index % ISOMERS == ISOMERS - 1 => {
                    (*mz, before.apex + uniform(&mut rng, 30.0, 45.0))
                }
                _ => (uniform(&mut rng, LEAST_MZ, GREATEST_MZ), uniform(&mut rng, 40.0, self.scans as f64 - 110.0)),
            };
            let left = uniform(&mut rng, 3.0, 5.0);
            let right = left * uniform(&mut rng, 1.0, 2.0);
            let area = (13.5 + 0.7 * normal(&mut rng)).exp();
            compounds.push((mz, Shape::with_area(apex, left, right, area)));
        }
        compounds
    }

    fn one_run(&self, run: usize, compounds: &[(f64, Shape)], task: &Task) -> Result<Simulated> {
        let mut rng = self.seed.child(run).rng();
        let offset = uniform(&mut rng, -0.5, 0.5);
        let bend = uniform(&mut rng, -0.5, 0.5);
        let phase = uniform(&mut rng, 0.0, PI);
        let drift = |time: f64| self.drift * (offset + bend * (phase + PI * time / self.scans as f64).sin());
        let mut scans = vec![Vec::new(); self.scans];
        let mut truth = Vec::new();
        for (index, &(mz, shape)) in compounds.iter().enumerate() {
            task.check()?;
            let is_marker = index < self.markers && index % self.runs.classes == self.runs.of_row[run];
            let amount = (VARIATION * normal(&mut rng)).exp() * if is_marker { MARKER_FOLD } else { 1.0 };
            let shape = Shape { apex: shape.apex + drift(shape.apex), scale: shape.scale * amount, ..shape };
            truth.push(vec![mz, shape.apex, shape.left, shape.right, shape.area()]);
            let first = (shape.apex - 6.0 * shape.left) as usize;
            let end = (shape.apex + 6.0 * shape.right) as usize;
            let times: Vec<f64> = (first..end.min(self.scans)).map(|time| time as f64).collect();
            for (height, scan) in shape.curve(&times).into_iter().zip(scans.iter_mut().skip(first)) {
                let intensity = height * (INTENSITY_ERROR * normal(&mut rng)).exp();
                if intensity > DETECTION_LIMIT {
                    scan.push((mz * (1.0 + MZ_ERROR * normal(&mut rng)), intensity));
                }
            }
        }
        let finish = |mut points: Vec<(f64, f64)>| {
            let stray = |_| (uniform(&mut rng, LEAST_MZ, GREATEST_MZ), DETECTION_LIMIT * uniform(&mut rng, 1.0, 5.0));
            points.extend((0..self.noise_points).map(stray));
            points.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
            let (mass, intensity) = points.into_iter().unzip();
            task.advance(1.0 / self.scans as f64).map(|()| Spectrum { mass, intensity })
        };
        Ok(Simulated {
            scans: scans.into_iter().map(finish).collect::<Result<_>>()?,
            truth: Matrix::from_columns(5, &truth).transposed(),
        })
    }
}
