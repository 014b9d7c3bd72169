//! The peaks of each ion trace. Smoothers of several bandwidths propose them, a mixture is fitted to each proposal, and
//! the Bayesian information criterion picks one.

use rayon::prelude::*;
use serde::Deserialize;

use super::{Point, distinct_times, merge_by_time, span};
use crate::numeric::interpolate::resample;
use crate::numeric::kernel::{even_positions, kernel_smooth};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median;
use crate::numeric::vector::{mean, range, standard_deviation};
use crate::peaks::mixture::shape::{Estimator, Points, Shape, total_curve, widths};
use crate::peaks::mixture::{Hill, Mixture, Model};
use crate::peaks::turns::Turns;
use crate::runtime::{Result, Task, ensure};

/// A trace of up to this many points is summed up, not fitted.
const SHORT: usize = 10;
/// Only intensities above this are fitted.
const FAINTEST: f64 = 1e-5;

#[derive(Debug, Deserialize)]
pub struct FeatureFinding {
    /// Relative to the span of a trace, and then held between the limits.
    pub bandwidth: f64,
    pub min_bandwidth: Option<f64>,
    pub max_bandwidth: Option<f64>,
    /// Both standard deviations of a feature lie strictly between these.
    pub deviations: [f64; 2],
    pub ratio: [f64; 2],
    pub model: Model,
    pub power: f64,
    pub weak_share: f64,
    pub penalty_factor: f64,
}

/// What the traces of a run share.
struct Scans {
    time: Vec<f64>,
    widths: Vec<f64>,
    bandwidths: (f64, f64),
}

impl FeatureFinding {
    /// From finite rows of m/z, time, intensity and trace, to rows of m/z, apex, both deviations and area.
    pub fn run(&self, profile: &Matrix, task: &Task) -> Result<Matrix<'static>> {
        let [mz, time, intensity, trace] = [0, 1, 2, 3].map(|column| profile.column(column));
        let negative = intensity.iter().position(|&value| value < 0.0);
        ensure!(negative.is_none(), "`a` has a negative intensity in row {}", negative.unwrap_or_default() + 1);
        let scans = self.scans(distinct_times(time.par_iter().copied()));
        let mut rows: Vec<u32> = (0..profile.rows() as u32).collect();
        rows.par_sort_by(|&a, &b| trace[a as usize].total_cmp(&trace[b as usize]));
        let traces: Vec<&[u32]> = rows.chunk_by(|&a, &b| trace[a as usize] == trace[b as usize]).collect();

        let found = task.map(traces, |rows, task| {
            let point = |row: usize| Point { mz: mz[row], time: time[row], intensity: intensity[row] };
            let mut points: Vec<Point> = rows.iter().map(|&row| point(row as usize)).collect();
            self.features_of(merge_by_time(&mut points), &scans, task)
        })?;
        let is_inside = |deviation: f64| self.deviations[0] < deviation && deviation < self.deviations[1];
        let is_kept =
            |(_, shape): &(f64, Shape)| is_inside(shape.left) && is_inside(shape.right) && shape.area().is_normal();
        let mut features: Vec<(f64, Shape)> = found.into_iter().flatten().filter(is_kept).collect();
        features.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.apex.total_cmp(&b.1.apex)));
        Ok(Matrix::from_fn(features.len(), 5, |row, column| {
            let (mz, shape) = features[row];
            [mz, shape.apex, shape.left, shape.right, shape.area()][column]
        }))
    }

    fn scans(&self, time: Vec<f64>) -> Scans {
        let most = self.max_bandwidth.unwrap_or((span(&time) / 15.0).max(self.min_bandwidth.unwrap_or(0.0)));
        let usual = span(&time) / 30.0;
        let least = self.min_bandwidth.unwrap_or(if usual < most { usual } else { most / 4.0 });
        Scans { widths: widths(&time), time, bandwidths: (least, most) }
    }

    fn features_of(&self, trace: &[Point], scans: &Scans, task: &Task) -> Result<Vec<(f64, Shape)>> {
        let column = |part: fn(&Point) -> f64| trace.iter().map(part).collect::<Vec<f64>>();
        let (mz, time, y) = (column(|point| point.mz), column(|point| point.time), column(|point| point.intensity));
        let covered = scans.time.partition_point(|&scan| scan < time[0])
            ..scans.time.partition_point(|&scan| scan <= time[time.len() - 1]);
        let shapes = if trace.len() > SHORT {
            self.best_mixture(trace, &scans.time[covered], scans.bandwidths, task)?
        } else {
            let areas = resample(&time, &y, &scans.time[covered.clone()])
                .zip(&scans.widths[covered])
                .map(|(y, width)| y * width);
            let deviation = standard_deviation(&time);
            vec![Shape::with_area(median(&time, &mut Vec::new()), deviation, deviation, areas.sum())]
        };
        let mz_of = |shape: &Shape| {
            let least = range(time.iter().map(|time| (time - shape.apex).abs())).0;
            let nearest = trace.iter().filter(|point| (point.time - shape.apex).abs() == least);
            if shapes.len() == 1 {
                median(&mz, &mut Vec::new())
            } else {
                mean(&nearest.map(|point| point.mz).collect::<Vec<_>>())
            }
        };
        Ok(shapes.iter().map(|shape| (mz_of(shape), *shape)).collect())
    }

    /// `scans` are those from the trace's first point to its last.
    fn best_mixture(
        &self,
        trace: &[Point],
        scans: &[f64],
        (least, most): (f64, f64),
        task: &Task,
    ) -> Result<Vec<Shape>> {
        let (time, y): (Vec<f64>, Vec<f64>) =
            trace.iter().filter(|point| point.intensity > FAINTEST).map(|point| (point.time, point.intensity)).unzip();
        if time.len() < 2 {
            return Ok(Vec::new());
        }
        let mut points = trace.iter().peekable();
        let in_scan = |&scan: &f64| points.next_if(|point| point.time == scan).map_or(0.0, |point| point.intensity);
        let with_zeros: Vec<f64> = scans.iter().map(in_scan).collect();
        let data = Points { time: &time, y: &y };
        let smoothed = if self.model == Model::Gaussian { data } else { Points { time: scans, y: &with_zeros } };

        let estimator = Estimator { power: self.power, ratio: self.ratio };
        let mixture = Mixture { model: self.model, estimator, weak_share: self.weak_share };
        let usual = (self.bandwidth * span(scans)).max(least).min(most);
        let narrow = (usual > 1.5 * least).then_some(least.max(usual / 2.0));
        let (mut best, mut summits) = ((f64::INFINITY, Vec::new()), 0);
        for bandwidth in [2.0 * usual, 1.5 * usual, usual].into_iter().chain(narrow) {
            let hills = hills(&smoothed, bandwidth);
            if std::mem::replace(&mut summits, hills.len()) != hills.len() {
                let shapes = mixture.fit(&data, &hills, task)?;
                let criterion = mixture.criterion(&data, &shapes, self.penalty_factor);
                if criterion < best.0 {
                    best = (criterion, shapes);
                }
            }
        }
        Ok(best.1)
    }
}

fn hills(points: &Points, bandwidth: f64) -> Vec<Hill> {
    let places = even_positions(points.time[0], points.time[points.time.len() - 1], points.time.len().max(100));
    let smooth: Vec<f64> =
        kernel_smooth(points.time, points.y, bandwidth, &places).into_iter().map(|y| y.max(0.0)).collect();
    let Turns { summits, valleys } = Turns::new(&smooth);
    let hill = |&summit: &usize| Hill {
        start: valleys[..valleys.partition_point(|&valley| valley < summit)]
            .last()
            .map_or(f64::NEG_INFINITY, |&valley| places[valley]),
        summit: places[summit],
        end: valleys
            .get(valleys.partition_point(|&valley| valley <= summit))
            .map_or(f64::INFINITY, |&valley| places[valley]),
    };
    summits.iter().map(hill).collect()
}

/// The curve of each row of `features` at the given times, a column for each, and then their sum.
pub fn curves(features: &Matrix, time: &[f64]) -> Matrix<'static> {
    let shape =
        |row| Shape::with_area(features.at(row, 1), features.at(row, 2), features.at(row, 3), features.at(row, 4));
    let shapes: Vec<Shape> = (0..features.rows()).map(shape).collect();
    let curves = shapes.iter().map(|shape| shape.curve(time)).chain([total_curve(&shapes, time)]);
    Matrix::from_columns(time.len(), &curves.collect::<Vec<_>>())
}
