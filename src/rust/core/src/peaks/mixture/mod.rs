//! Overlapping peaks, separated by expectation and maximisation (Yu and Peng 2010): each point's intensity is shared
//! among the components in proportion to their curves, and each is fitted anew to its shares.

mod moments;
mod parts;
pub mod shape;

use serde::Deserialize;

use crate::numeric::order::{median, sorted};
use crate::numeric::vector::{divide, sum, sum_pairs};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task};
use moments::Moments;
use parts::{Component, Parts};
use shape::{Estimator, Points, Shape, scale_of, spreads, total_curve, widths};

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
        let start = |hill| Component::new(start_on(hill, data.time, &areas), data.time);
        let mut components: Vec<Component> = hills.iter().map(start).collect();
        let mut parts = Parts::default();
        let mut room = Room::default();
        let mut had_all = false;
        for _ in 0..ROUNDS {
            task.check()?;
            parts.share(data, &components);
            if parts.covers_all && components.len() > 1 && self.remove_weak(&mut components, &parts.shares(data)) {
                parts.share(data, &components);
            }
            // A lone component that has all the intensity again would come out the same.
            let has_all = components.len() == 1 && parts.covers_all;
            if std::mem::replace(&mut had_all, has_all) && has_all {
                break;
            }
            let mut moved = 0.0;
            for (component, y) in components.iter_mut().zip(parts.each()) {
                let before = component.shape.apex;
                vectorised!(self.refit(component, &Points { time: data.time, y }, &mut room));
                moved += (component.shape.apex - before).powi(2);
            }
            if moved <= SETTLED {
                break;
            }
        }
        Ok(components.into_iter().map(|component| component.shape).collect())
    }

    /// `share` is the component's part of each point.
    #[inline(always)]
    fn refit(&self, component: &mut Component, share: &Points, room: &mut Room) {
        let Room { time, y, moments, scaling } = room;
        let start = share.y.iter().position(|&y| y > NEGLIGIBLE).unwrap_or(0);
        let kept = start..share.y.iter().rposition(|&y| y > NEGLIGIBLE).map_or(0, |last| last + 1);
        let has_holes = share.y[kept.clone()].iter().fold(false, |found, &y| found | (y <= NEGLIGIBLE));
        let mut points = Points { time: &share.time[kept.clone()], y: &share.y[kept.clone()] };
        if has_holes {
            time.clear();
            y.clear();
            for point in kept.clone().filter(|&point| share.y[point] > NEGLIGIBLE) {
                time.push(share.time[point]);
                y.push(share.y[point]);
            }
            points = Points { time, y };
        }
        let shape = match (self.model, points.time) {
            (Model::BiGaussianByLikelihood, &[only]) => Shape::with_area(only, 1.0, 1.0, 0.0),
            (_, [] | [_]) => Shape::with_area(median(share.time, &mut Vec::new()), 1.0, 1.0, 0.0),
            (Model::BiGaussianByLikelihood, _) => self.estimator.likelihood(&points),
            _ => {
                // The curve that the scale is fitted to serves the next round too.
                component.reshape(moments.unscaled(&self.estimator, &points), share.time);
                let curve = &component.unscaled[kept.clone()];
                component.shape.scale = scale_of(&share.y[kept], curve, [NEGLIGIBLE, 0.0], scaling);
                if !component.shape.area().is_nan() {
                    return;
                }
                moments.symmetric(&points)
            }
        };
        *component = Component::new(Shape { scale: shape.scale.max(0.0), ..shape }, share.time);
    }

    fn fit_gaussian(&self, data: &Points, hills: &[Hill], task: &Task) -> Result<Vec<Shape>> {
        const ROUNDS: usize = 50;
        const SETTLED: f64 = 0.05;
        let start = |hill: &Hill| {
            let first = data.time.partition_point(|&time| time < hill.start);
            let end = data.time.partition_point(|&time| time <= hill.end);
            let fit = || self.estimator.gaussian(&Points { time: &data.time[first..end], y: &data.y[first..end] });
            (end >= first + 2).then(fit)
        };
        let mut shapes: Vec<Shape> = hills.iter().filter_map(start).collect();
        let mut parts = Parts::default();
        for _ in 0..ROUNDS {
            task.check()?;
            if shapes.len() <= 1 {
                return Ok(vec![self.estimator.gaussian(data)]);
            }
            parts.share(data, &shapes.iter().map(|&shape| Component::new(shape, data.time)).collect::<Vec<_>>());
            if !parts.covers_all {
                break;
            }
            let refitted: Vec<Shape> =
                parts.each().map(|y| self.estimator.gaussian(&Points { time: data.time, y })).collect();
            let moved: f64 =
                shapes.iter().zip(&refitted).map(|(before, after)| (after.apex - before.apex).powi(2)).sum();
            shapes = refitted;
            let mut shares = parts.shares(data);
            for (share, shape) in shares.iter_mut().zip(&shapes) {
                *share = if shape.left > 0.0 { *share } else { 0.0 };
            }
            let total = sum(&shares);
            divide(&mut shares, total);
            if !self.remove_weak(&mut shapes, &shares) && moved <= SETTLED {
                break;
            }
        }
        Ok(shapes)
    }

    /// Removes about a fifth at most, and never all. Returns whether any went.
    fn remove_weak<T>(&self, components: &mut Vec<T>, shares: &[f64]) -> bool {
        if shares.iter().all(|&share| share > self.weak_share) {
            return false;
        }
        let most = ((shares.len() as f64 / 5.0).round_ties_even() as usize).max(1);
        let limit = self.weak_share.min(sorted(shares.iter().copied())[most - 1]);
        let mut are_strong = shares.iter().map(|&share| share > limit);
        let removes = (1..shares.len()).contains(&are_strong.clone().filter(|&is_strong| is_strong).count());
        if removes {
            components.retain(|_| are_strong.next() == Some(true));
        }
        removes
    }
}

/// What one refit after another works in.
#[derive(Default)]
struct Room {
    time: Vec<f64>,
    y: Vec<f64>,
    moments: Moments,
    scaling: [Vec<f64>; 2],
}

fn start_on(hill: &Hill, time: &[f64], areas: &[f64]) -> Shape {
    let on_hill = time.partition_point(|&time| time < hill.start)..time.partition_point(|&time| time < hill.end);
    let time = &time[on_hill.clone()];
    let areas = &areas[on_hill];
    let (left, right) = spreads(time, areas, hill.summit);
    let shape = Shape { apex: hill.summit, left, right, scale: 1.0 };
    let scale = 2.0 * sum(areas) / sum(&shape.unscaled(time));
    let defined = |value: f64| if value.is_nan() { NEGLIGIBLE } else { value };
    let scale = defined(if (left + right).is_nan() { f64::NAN } else { scale });
    Shape { left: defined(left), right: defined(right), scale, ..shape }
}
