//! From the scans of LC-MS runs to ion traces, to features, and to a table over runs (Yu et al. 2009).
//!
//! Times are in seconds.

pub mod align;
mod centroid;
pub mod clock;
pub mod consensus;
pub mod drift;
pub mod features;
pub mod groups;
mod hills;
pub mod recover;
pub mod run;
pub mod scans;
pub mod simulate;
pub mod traces;

use std::collections::HashSet;

use rayon::prelude::*;

use crate::numeric::matrix::Matrix;
use crate::numeric::order::{median_in_place, sorted};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub mz: f64,
    pub time: f64,
    pub intensity: f64,
}

/// A peak of one run of a study.
#[derive(Debug, Clone, Copy)]
struct Feature {
    mz: f64,
    time: f64,
    area: f64,
    run: usize,
    /// In its run's table.
    row: usize,
}

/// The features of each run, by m/z and time. Each table has the columns m/z, time and area.
fn features_of_runs(tables: &[Matrix]) -> Vec<Vec<Feature>> {
    let features_of = |(run, table): (usize, &Matrix)| {
        let feature = |row| Feature { mz: table.at(row, 0), time: table.at(row, 1), area: table.at(row, 2), run, row };
        let mut features: Vec<Feature> = (0..table.rows()).map(feature).collect();
        features.sort_by(|a, b| a.mz.total_cmp(&b.mz).then(a.time.total_cmp(&b.time)));
        features
    };
    tables.iter().enumerate().map(features_of).collect()
}

/// Features of one m/z keep their order.
fn by_mz(mut features: Vec<Feature>) -> Vec<Feature> {
    features.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    features
}

/// The mean m/z and time.
fn centre(group: &[Feature]) -> (f64, f64) {
    let mean = |part: fn(&Feature) -> f64| group.iter().map(part).sum::<f64>() / group.len() as f64;
    (mean(|feature| feature.mz), mean(|feature| feature.time))
}

/// The first of the runs that have the most features. Its clock becomes the study's.
fn template(runs: &[Vec<Feature>]) -> usize {
    (0..runs.len()).rev().max_by_key(|&run| runs[run].len()).unwrap_or(0)
}

/// Sorts the points by time, and makes one of those that share a time: their sum, at the m/z of the strongest. Returns
/// the start of the slice, which holds the result.
fn merge_by_time(points: &mut [Point]) -> &mut [Point] {
    points.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut merged = 0;
    let mut next = 0;
    while let Some(&first) = points.get(next) {
        let same = &points[next..][..points[next..].iter().take_while(|point| point.time == first.time).count()];
        next += same.len();
        points[merged] = if same.len() == 1 { first } else { merge(same) };
        merged += 1;
    }
    &mut points[..merged]
}

fn merge(points: &[Point]) -> Point {
    let top = height(points);
    let mut strongest: Vec<f64> = points.iter().filter(|point| point.intensity == top).map(|point| point.mz).collect();
    Point {
        mz: median_in_place(&mut strongest),
        time: points[0].time,
        intensity: points.iter().map(|point| point.intensity).sum(),
    }
}

/// The intensity of a trace in each of the `scans`, which include its own; 0 where it is absent.
fn in_scans(trace: &[Point], scans: &[f64]) -> Vec<f64> {
    let mut points = trace.iter().peekable();
    let in_scan = |&scan: &f64| points.next_if(|point| point.time == scan).map_or(0.0, |point| point.intensity);
    scans.iter().map(in_scan).collect()
}

fn height(points: &[Point]) -> f64 {
    points.iter().map(|point| point.intensity).fold(0.0, f64::max)
}

/// Ascending. There are far fewer of them than of points, so they are not found by sorting.
fn distinct_times(times: impl ParallelIterator<Item = f64>) -> Vec<f64> {
    let note = |mut seen: HashSet<u64>, time: f64| {
        seen.insert((time + 0.0).to_bits());
        seen
    };
    let seen: HashSet<u64> = times.fold(HashSet::new, note).flatten_iter().collect();
    sorted(seen.into_iter().map(f64::from_bits))
}

/// Of ascending values; 0 for none.
fn span(times: &[f64]) -> f64 {
    times.last().map_or(0.0, |last| last - times[0])
}
