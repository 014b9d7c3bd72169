//! The peaks of each ion trace. Smoothers of several bandwidths propose them, a mixture is fitted to each proposal, and
//! the Bayesian information criterion picks one.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::hills;
use super::points::{Point, distinct_times, merge_by_time, times_and_intensities, times_of_traces};
use super::scans::{Scans, Smoothing};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median;
use crate::numeric::vector::{mean, range};
use crate::peaks::mixture::shape::{Estimator, Points, Shape, total_curve};
use crate::peaks::mixture::{Mixture, Model};
use crate::runtime::{Result, Task, ensure};

/// A trace of up to this many points is summed up, not fitted.
const SHORT: usize = 10;
/// Only intensities above this are fitted.
const FAINTEST: f64 = 1e-5;

#[derive(Debug, Deserialize)]
pub struct FeatureFinding {
    pub smoothing: Smoothing,
    /// Both standard deviations of a feature lie strictly between these.
    pub deviations: [f64; 2],
    pub ratio: [f64; 2],
    pub model: Model,
    pub power: f64,
    pub weak_share: f64,
    pub penalty_factor: f64,
}

#[derive(Debug, Serialize)]
pub struct Found {
    /// Rows of m/z, apex, both deviations and area.
    pub features: Matrix<'static>,
    /// The number and the area of those whose deviations are out of bounds.
    pub cut_count: usize,
    pub cut_area: f64,
}

impl FeatureFinding {
    /// From finite rows of m/z, time, intensity and trace.
    pub fn of_profile(&self, profile: &Matrix, task: &Task) -> Result<Found> {
        let [mz, time, intensity, trace] = [0, 1, 2, 3].map(|column| profile.column(column));
        let negative = intensity.iter().position(|&value| value < 0.0);
        ensure!(negative.is_none(), "`a` has a negative intensity in row {}", negative.unwrap_or_default() + 1);
        let scans = Scans::new(distinct_times(time.par_iter().copied()), &self.smoothing);
        let mut rows: Vec<u32> = (0..profile.rows() as u32).collect();
        rows.par_sort_by(|&a, &b| trace[a as usize].total_cmp(&trace[b as usize]));
        let traces: Vec<&[u32]> = rows.chunk_by(|&a, &b| trace[a as usize] == trace[b as usize]).collect();
        let found = task.map(traces, |rows, task| {
            let point = |row: usize| Point { mz: mz[row], time: time[row], intensity: intensity[row] };
            let mut points: Vec<Point> = rows.iter().map(|&row| point(row as usize)).collect();
            self.features_of(merge_by_time(&mut points), &scans, task)
        })?;
        Ok(self.tabulate(found))
    }

    /// The same from traces as they are extracted.
    pub fn of_traces(&self, traces: &[&mut [Point]], task: &Task) -> Result<Found> {
        let scans = Scans::new(times_of_traces(traces), &self.smoothing);
        Ok(self.tabulate(task.map(traces, |trace, task| self.features_of(trace, &scans, task))?))
    }

    fn tabulate(&self, found: Vec<Vec<(f64, Shape)>>) -> Found {
        let is_inside = |deviation: f64| self.deviations[0] < deviation && deviation < self.deviations[1];
        let with_area = found.into_iter().flatten().filter(|(_, shape)| shape.area().is_normal());
        let (mut features, cut): (Vec<_>, Vec<_>) =
            with_area.partition(|(_, shape)| is_inside(shape.left) && is_inside(shape.right));
        features.sort_by(|(mz_a, a), (mz_b, b)| mz_a.total_cmp(mz_b).then(a.apex.total_cmp(&b.apex)));
        let features = Matrix::from_fn(features.len(), 5, |row, column| {
            let (mz, shape) = features[row];
            [mz, shape.apex, shape.left, shape.right, shape.area()][column]
        });
        Found { features, cut_count: cut.len(), cut_area: cut.iter().map(|(_, shape)| shape.area()).sum() }
    }

    fn features_of(&self, trace: &[Point], scans: &Scans, task: &Task) -> Result<Vec<(f64, Shape)>> {
        let shapes =
            if trace.len() > SHORT { self.best_mixture(trace, scans, task)? } else { vec![scans.sum_up(trace)] };
        let mz_of = |points: &[Point]| points.iter().map(|point| point.mz).collect::<Vec<f64>>();
        if let [only] = shapes[..] {
            return Ok(vec![(median(&mz_of(trace), &mut Vec::new()), only)]);
        }
        let nearest = |apex: f64| {
            let after = trace.partition_point(|point| point.time < apex);
            let around = &trace[after.saturating_sub(1)..trace.len().min(after + 1)];
            let (least, _) = range(around.iter().map(|point| (point.time - apex).abs()));
            around.iter().copied().filter(|point| (point.time - apex).abs() == least).collect::<Vec<Point>>()
        };
        Ok(shapes.into_iter().map(|shape| (mean(&mz_of(&nearest(shape.apex))), shape)).collect())
    }

    fn best_mixture(&self, trace: &[Point], scans: &Scans, task: &Task) -> Result<Vec<Shape>> {
        let (time, y) = times_and_intensities(trace.iter().filter(|point| point.intensity > FAINTEST));
        if time.len() < 2 {
            return Ok(Vec::new());
        }
        let data = Points { time: &time, y: &y };
        let estimator = Estimator { power: self.power, ratio: self.ratio };
        let mixture = Mixture { model: self.model, estimator, weak_share: self.weak_share };
        let mut best = Vec::new();
        let mut least_criterion = f64::INFINITY;
        let mut summits = 0;
        for bandwidth in scans.bandwidths(trace) {
            let hills = match self.model {
                Model::Gaussian => hills::of_trace(&data, bandwidth, None),
                _ => scans.hills(trace, bandwidth),
            };
            if std::mem::replace(&mut summits, hills.len()) != hills.len() {
                let shapes = mixture.fit(&data, &hills, task)?;
                let criterion = mixture.criterion(&data, &shapes, self.penalty_factor);
                if criterion < least_criterion {
                    least_criterion = criterion;
                    best = shapes;
                }
            }
        }
        Ok(best)
    }
}

/// The curve of each row of `features` at the given times, a column for each, and then their sum.
pub fn curves(features: &Matrix, time: &[f64]) -> Matrix<'static> {
    let shape = |row| {
        let [apex, left, right, area] = [1, 2, 3, 4].map(|column| features.at(row, column));
        Shape::with_area(apex, left, right, area)
    };
    let shapes: Vec<Shape> = (0..features.rows()).map(shape).collect();
    let curves = shapes.iter().map(|shape| shape.curve(time)).chain([total_curve(&shapes, time)]);
    Matrix::from_columns(time.len(), &curves.collect::<Vec<_>>())
}
