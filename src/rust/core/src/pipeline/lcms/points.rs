//! The points of a run, and what the steps that work on traces share.

use std::collections::HashSet;

use rayon::prelude::*;

use crate::numeric::order::{median_in_place, sorted};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub mz: f64,
    pub time: f64,
    pub intensity: f64,
}

/// Sorts the points by time, and makes one of those that share a time: their sum, at the m/z of the strongest. Returns
/// the start of the slice, which holds the result.
pub fn merge_by_time(points: &mut [Point]) -> &mut [Point] {
    points.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut merged = 0;
    let mut next = 0;
    while let Some(&first) = points.get(next) {
        let count = points[next..].iter().take_while(|point| point.time == first.time).count();
        let same = &points[next..][..count];
        next += count;
        points[merged] = if count == 1 { first } else { merge(same) };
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
pub fn in_scans(trace: &[Point], scans: &[f64]) -> Vec<f64> {
    let mut points = trace.iter().peekable();
    let in_scan = |&scan: &f64| points.next_if(|point| point.time == scan).map_or(0.0, |point| point.intensity);
    scans.iter().map(in_scan).collect()
}

pub fn times_and_intensities<'a>(points: impl IntoIterator<Item = &'a Point>) -> (Vec<f64>, Vec<f64>) {
    points.into_iter().map(|point| (point.time, point.intensity)).unzip()
}

pub fn height(points: &[Point]) -> f64 {
    points.iter().map(|point| point.intensity).fold(0.0, f64::max)
}

/// Ascending. There are far fewer of them than of points, so they are not found by sorting.
pub fn distinct_times(times: impl ParallelIterator<Item = f64>) -> Vec<f64> {
    let note = |mut seen: HashSet<u64>, time: f64| {
        seen.insert((time + 0.0).to_bits());
        seen
    };
    let seen: HashSet<u64> = times.fold(HashSet::new, note).flatten_iter().collect();
    sorted(seen.into_iter().map(f64::from_bits))
}

/// The scans in which some trace has a point.
pub fn times_of_traces(traces: &[&mut [Point]]) -> Vec<f64> {
    distinct_times(traces.par_iter().flat_map_iter(|trace| trace.iter().map(|point| point.time)))
}

/// Of ascending values; 0 for none.
pub fn span(times: &[f64]) -> f64 {
    times.last().map_or(0.0, |last| last - times[0])
}
