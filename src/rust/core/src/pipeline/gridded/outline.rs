//! The points of a spectrum that a plot needs. Missing intensities are allowed, and `x` is ascending.

use crate::numeric::vector::{position_of_max, range};
use crate::peaks::detection::local_maxima;

/// The first, lowest, highest and last point in each of `strips` equal ranges of `x`. The line through those looks like
/// that through all points, at any width of fewer pixels than strips (Jugel et al. 2014).
pub fn outline(x: &[f64], y: &[f64], strips: usize) -> Vec<usize> {
    let (low, high) = range(x.iter().copied());
    let strip = |x: f64| ((x - low) / (high - low) * strips as f64) as usize;
    let mut rows = Vec::new();
    let mut start = 0;
    for run in x.chunk_by(|&a, &b| strip(a) == strip(b)) {
        let values = &y[start..start + run.len()];
        let extreme = |sign: f64| position_of_max(values.iter().map(|y| (sign * y).max(f64::NEG_INFINITY)));
        let mut corners = [0, extreme(-1.0), extreme(1.0), run.len() - 1];
        corners.sort_unstable();
        rows.extend(corners.map(|corner| start + corner));
        start += run.len();
    }
    rows.dedup();
    rows
}

/// The points that are the highest of the `span` around them, and above the given share of the spectrum's range.
pub fn prominent(y: &[f64], span: usize, share: f64) -> Vec<usize> {
    let (low, high) = range(y.iter().copied());
    // The search needs three values, and takes those beyond the ends for zero anyway.
    let heights: Vec<f64> = y.iter().map(|y| (y - low).max(0.0)).chain([0.0; 3]).collect();
    local_maxima(&heights, (span / 2).min(y.len()), (share * (high - low)).max(0.0))
}
