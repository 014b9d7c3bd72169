//! The scans of a run, over which its traces are smoothed and summed.

use std::ops::Range;
use std::sync::OnceLock;

use serde::Deserialize;

use super::hills;
use super::points::{Point, in_scans, span, times_and_intensities};
use crate::numeric::interpolate::resample;
use crate::numeric::order::median;
use crate::numeric::sweep::WeightSums;
use crate::numeric::vector::standard_deviation;
use crate::peaks::mixture::Hill;
use crate::peaks::mixture::shape::{Points, Shape, widths};

/// Every long trace is smoothed with these multiples of the greatest bandwidth, so their weights are tabulated.
const TABULATED: [f64; 4] = [2.0, 1.5, 1.0, 0.5];
/// That pays for a trace that is absent from most of so many scans, unless the table would be too large.
const TABULATED_SCANS: Range<usize> = 300..100_000;

#[derive(Debug, Deserialize)]
pub struct Smoothing {
    /// Relative to the span of a trace, and then held between the limits.
    pub bandwidth: f64,
    pub least: Option<f64>,
    pub most: Option<f64>,
    /// Without a least bandwidth, it is this share of the run.
    pub least_share: f64,
}

pub(super) struct Scans {
    time: Vec<f64>,
    widths: Vec<f64>,
    bandwidth: f64,
    least_bandwidth: f64,
    most_bandwidth: f64,
    tables: [OnceLock<WeightSums>; TABULATED.len()],
}

impl Scans {
    pub fn new(time: Vec<f64>, smoothing: &Smoothing) -> Self {
        let most_bandwidth = smoothing.most.unwrap_or((span(&time) / 15.0).max(smoothing.least.unwrap_or(0.0)));
        let usual = smoothing.least_share * span(&time);
        let least_bandwidth =
            smoothing.least.unwrap_or(if usual < most_bandwidth { usual } else { most_bandwidth / 4.0 });
        Self {
            widths: widths(&time),
            time,
            bandwidth: smoothing.bandwidth,
            least_bandwidth,
            most_bandwidth,
            tables: Default::default(),
        }
    }

    /// The scans from the first point of a trace to its last.
    fn of(&self, trace: &[Point]) -> Range<usize> {
        let first = self.time.partition_point(|&scan| scan < trace[0].time);
        first..self.time.partition_point(|&scan| scan <= trace[trace.len() - 1].time)
    }

    pub fn bandwidth(&self, trace: &[Point]) -> f64 {
        let duration = trace[trace.len() - 1].time - trace[0].time;
        (self.bandwidth * duration).max(self.least_bandwidth).min(self.most_bandwidth)
    }

    /// The bandwidths that are tried for a trace, the widest first.
    pub fn bandwidths(&self, trace: &[Point]) -> impl Iterator<Item = f64> + use<> {
        let usual = self.bandwidth(trace);
        let narrow = (usual > 1.5 * self.least_bandwidth).then_some(self.least_bandwidth.max(usual / 2.0));
        [2.0 * usual, 1.5 * usual, usual].into_iter().chain(narrow)
    }

    /// The hills of a trace that is smoothed with 0 in the scans that it is absent from.
    pub fn hills(&self, trace: &[Point], bandwidth: f64) -> Vec<Hill> {
        let covered = self.of(trace);
        let time = &self.time[covered.clone()];
        let pays = TABULATED_SCANS.contains(&time.len())
            && TABULATED_SCANS.contains(&self.time.len())
            && 2 * trace.len() < time.len();
        let tabulated = TABULATED.iter().position(|factor| factor * self.most_bandwidth == bandwidth).filter(|_| pays);
        let table = tabulated.map(|index| self.tables[index].get_or_init(|| WeightSums::new(&self.time, bandwidth)));
        let y = in_scans(trace, time);
        hills::of_trace(&Points { time, y: &y }, bandwidth, table.map(|table| (table, covered.start)))
    }

    /// A trace that is too short to be fitted: its median time, and the area under it.
    pub fn sum_up(&self, trace: &[Point]) -> Shape {
        let (time, y) = times_and_intensities(trace);
        let covered = self.of(trace);
        let heights = resample(&time, &y, &self.time[covered.clone()]);
        let areas = heights.zip(&self.widths[covered]).map(|(y, width)| y * width);
        let deviation = standard_deviation(&time);
        Shape::with_area(median(&time, &mut Vec::new()), deviation, deviation, areas.sum())
    }
}
