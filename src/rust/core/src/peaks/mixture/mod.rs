//! Overlapping peaks, separated by expectation and maximisation (Yu and Peng 2010): each point's intensity is shared
//! among the components in proportion to their curves, and each is fitted anew to its shares.

pub mod shape;

use serde::Deserialize;

use crate::numeric::order::{median, sorted};
use crate::numeric::vector::{add_scaled, divide, dot, sum, sum_pairs};
use crate::runtime::simd::greater;
use crate::runtime::{Result, Task};
use shape::{Estimator, Points, Shape, spreads, total_curve, widths};

/// Stands for a starting value that is undefined, and bounds the intensities that a refit uses.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum Model {
    #[serde(rename = "moment")]
    BiGaussianByMoments,
    #[serde(rename = "EM")]
    BiGaussianByLikelihood,
    Gaussian,
}

/// A summit of the smoothed trace, and the valleys around it.
#[derive(Debug, Clone, Copy)]
pub struct Hill {
    pub start: f64,
    pub summit: f64,
    pub end: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Mixture {
    pub model: Model,
    pub estimator: Estimator,
    /// A component with more than this share of the intensity is never removed.
    pub weak_share: f64,
}

impl Mixture {
    /// Starts with a component on each hill. There are at least two points.
    pub fn fit(&self, data: &Points, hills: &[Hill], task: &Task) -> Result<Vec<Shape>> {
        task.reserve("the components of a trace", 2.0 * hills.len() as f64 * data.y.len() as f64)?;
        if self.model == Model::Gaussian {
            self.fit_gaussian(data, hills, task)
        } else {
            self.fit_bi_gaussian(data, hills, task)
        }
    }

    /// The Bayesian information criterion, with its penalty multiplied by `factor`.
    pub fn criterion(&self, data: &Points, shapes: &[Shape], factor: f64) -> f64 {
        let squares = sum_pairs(data.y, &total_curve(shapes, data.time), |y, fitted| (y - fitted).powi(2));
        let n = data.y.len() as f64;
        let parameters = shapes.len() * if self.model == Model::Gaussian { 3 } else { 4 };
        n * (squares / n).ln() + factor * parameters as f64 * n.ln()
    }

    fn fit_bi_gaussian(&self, data: &Points, hills: &[Hill], task: &Task) -> Result<Vec<Shape>> {
        const ROUNDS: usize = 26;
        const SETTLED: f64 = 0.1;
        let areas: Vec<f64> = data.y.iter().zip(widths(data.time)).map(|(y, width)| y * width).collect();
        let mut shapes: Vec<Shape> = hills.iter().map(|hill| start_on(hill, data.time, &areas)).collect();
        for _ in 0..ROUNDS {
            task.check()?;
            let mut parts = Parts::new(data, &shapes);
            if parts.covers_all && self.remove_weak(&mut shapes, &parts.shares(data)) {
                parts = Parts::new(data, &shapes);
            }
            let refitted: Vec<Shape> = parts.intensities.iter().map(|y| self.refit(data.time, y)).collect();
            let moved = squared_moves(&shapes, &refitted);
            shapes = refitted;
            if moved <= SETTLED {
                break;
            }
        }
        Ok(shapes)
    }

    fn refit(&self, all_times: &[f64], y: &[f64]) -> Shape {
        let (mut time, mut y, mut kept) = (all_times.to_vec(), y.to_vec(), 0);
        for i in 0..y.len() {
            (time[kept], y[kept]) = (time[i], y[i]);
            kept += usize::from(y[i] > NEGLIGIBLE);
        }
        let (time, y) = (&time[..kept], &y[..kept]);
        let points = Points { time, y };
        let shape = match (self.model, time) {
            (Model::BiGaussianByLikelihood, &[only]) => Shape::with_area(only, 1.0, 1.0, 0.0),
            (_, [] | [_]) => Shape::with_area(median(all_times, &mut Vec::new()), 1.0, 1.0, 0.0),
            (Model::BiGaussianByLikelihood, _) => self.estimator.likelihood(&points),
            _ => self.estimator.moments(&points),
        };
        Shape { scale: shape.scale.max(0.0), ..shape }
    }

    fn fit_gaussian(&self, data: &Points, hills: &[Hill], task: &Task) -> Result<Vec<Shape>> {
        const ROUNDS: usize = 50;
        const SETTLED: f64 = 0.05;
        let start = |hill: &Hill| {
            let on_hill = data.time.partition_point(|&time| time < hill.start)
                ..data.time.partition_point(|&time| time <= hill.end);
            (on_hill.len() >= 2)
                .then(|| self.estimator.gaussian(&Points { time: &data.time[on_hill.clone()], y: &data.y[on_hill] }))
        };
        let mut shapes: Vec<Shape> = hills.iter().filter_map(start).collect();
        for _ in 0..ROUNDS {
            task.check()?;
            if shapes.len() <= 1 {
                return Ok(vec![self.estimator.gaussian(data)]);
            }
            let parts = Parts::new(data, &shapes);
            if !parts.covers_all {
                break;
            }
            let refitted: Vec<Shape> =
                parts.intensities.iter().map(|y| self.estimator.gaussian(&Points { time: data.time, y })).collect();
            let moved = squared_moves(&shapes, &refitted);
            shapes = refitted;
            let mut shares: Vec<f64> = parts
                .shares(data)
                .into_iter()
                .zip(&shapes)
                .map(|(share, shape)| if shape.left > 0.0 { share } else { 0.0 })
                .collect();
            let total = sum(&shares);
            divide(&mut shares, total);
            if !self.remove_weak(&mut shapes, &shares) && moved <= SETTLED {
                break;
            }
        }
        Ok(shapes)
    }

    /// Removes about a fifth at most, and never all. Returns whether any went.
    fn remove_weak(&self, shapes: &mut Vec<Shape>, shares: &[f64]) -> bool {
        let most = ((shares.len() as f64 / 5.0).round_ties_even() as usize).max(1);
        let limit = self.weak_share.min(sorted(shares.iter().copied())[most - 1]);
        let strong: Vec<Shape> =
            shapes.iter().zip(shares).filter(|(_, share)| **share > limit).map(|(shape, _)| *shape).collect();
        let removes = (1..shapes.len()).contains(&strong.len());
        if removes {
            *shapes = strong;
        }
        removes
    }
}

fn start_on(hill: &Hill, time: &[f64], areas: &[f64]) -> Shape {
    let on_hill = time.partition_point(|&time| time < hill.start)..time.partition_point(|&time| time < hill.end);
    let (time, areas) = (&time[on_hill.clone()], &areas[on_hill]);
    let (left, right) = spreads(time, areas, hill.summit);
    let shape = Shape { apex: hill.summit, left, right, scale: 1.0 };
    let scale = 2.0 * sum(areas) / sum(&shape.unscaled(time));
    let defined = |value: f64| if value.is_nan() { NEGLIGIBLE } else { value };
    let scale = defined(if (left + right).is_nan() { f64::NAN } else { scale });
    Shape { left: defined(left), right: defined(right), scale, ..shape }
}

fn squared_moves(before: &[Shape], after: &[Shape]) -> f64 {
    let moves: Vec<f64> = before.iter().zip(after).map(|(before, after)| after.apex - before.apex).collect();
    dot(&moves, &moves)
}

/// The intensities, shared out among the components.
struct Parts {
    intensities: Vec<Vec<f64>>,
    /// Whether some curve reaches every point. A point that none reaches goes to none.
    covers_all: bool,
}

impl Parts {
    fn new(data: &Points, shapes: &[Shape]) -> Self {
        let mut curves: Vec<Vec<f64>> = shapes.iter().map(|shape| shape.curve(data.time)).collect();
        let mut totals = vec![0.0; data.y.len()];
        curves.iter().for_each(|curve| add_scaled(&mut totals, 1.0, curve));
        for curve in &mut curves {
            curve
                .iter_mut()
                .zip(&totals)
                .zip(data.y)
                .for_each(|((value, total), y)| *value = greater(*value / total * y, 0.0));
        }
        Self { intensities: curves, covers_all: totals.iter().all(|&total| total > 0.0) }
    }

    fn shares(&self, data: &Points) -> Vec<f64> {
        self.intensities.iter().map(|y| sum(y) / sum(data.y)).collect()
    }
}
