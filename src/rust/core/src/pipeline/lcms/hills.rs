//! The hills of a smoothed trace, and of a density.

use crate::numeric::kernel::{even_positions, kernel_density};
use crate::numeric::sweep::{WeightSums, smooth_evenly};
use crate::numeric::vector::range;
use crate::peaks::mixture::Hill;
use crate::peaks::mixture::shape::Points;
use crate::peaks::turns::Turns;

const DENSITY_POSITIONS: usize = 512;
/// Values that lie within this many standard deviations have a density with one summit.
const ONE_SUMMIT: f64 = 1.9;

fn hills(places: &[f64], values: &[f64]) -> Vec<Hill> {
    let Turns { summits, valleys } = Turns::new(values);
    let hill = |&summit: &usize| {
        let before = valleys[..valleys.partition_point(|&valley| valley < summit)].last();
        let after = valleys.get(valleys.partition_point(|&valley| valley <= summit));
        Hill {
            start: before.map_or(f64::NEG_INFINITY, |&valley| places[valley]),
            summit: places[summit],
            end: after.map_or(f64::INFINITY, |&valley| places[valley]),
        }
    };
    summits.iter().map(hill).collect()
}

/// See [`smooth_evenly`] for the `table`.
pub fn of_trace(points: &Points, bandwidth: f64, table: Option<(&WeightSums, usize)>) -> Vec<Hill> {
    let places = even_positions(points.time[0], points.time[points.time.len() - 1], points.time.len().max(100));
    let mut smooth = smooth_evenly(points.time, points.y, bandwidth, &places, table);
    smooth.iter_mut().for_each(|y| *y = y.max(0.0));
    hills(&places, &smooth)
}

/// Of one or more pairs of a value and its weight.
pub fn of_density(points: impl Iterator<Item = (f64, f64)> + Clone, deviation: f64) -> Vec<Hill> {
    let ends = range(points.clone().map(|(value, _)| value));
    let (places, density) = kernel_density(points, ends, deviation.max(f64::MIN_POSITIVE), DENSITY_POSITIONS);
    hills(&places, &density)
}

/// Sorts items by a value, and cuts them at the valleys of its density. One in a valley goes to the lower side.
pub fn cut_at_valleys<T>(items: &mut [T], value: impl Fn(&T) -> f64, deviation: f64) -> Vec<&mut [T]> {
    items.sort_by(|a, b| value(a).total_cmp(&value(b)));
    if value(&items[items.len() - 1]) - value(&items[0]) <= ONE_SUMMIT * deviation {
        return vec![items];
    }
    let hills = of_density(items.iter().map(|item| (value(item), 1.0)), deviation);
    let hill_of = |item: &T| hills.partition_point(|hill| hill.end < value(item));
    items.chunk_by_mut(|a, b| hill_of(a) == hill_of(b)).collect()
}
