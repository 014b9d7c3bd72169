//! From the scans of LC-MS runs to ion traces, to features, and to a table over runs (Yu et al. 2009).
//!
//! Times are in seconds.

pub mod align;
pub mod features;
pub mod simulate;
pub mod traces;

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
fn merge_by_time(points: &mut [Point]) -> &mut [Point] {
    points.sort_by(|a, b| a.time.total_cmp(&b.time));
    let (mut merged, mut next) = (0, 0);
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
