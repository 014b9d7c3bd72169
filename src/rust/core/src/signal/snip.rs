//! The SNIP baseline (Ryan et al. 1988): clip each point to the mean of its neighbours, at shrinking distances.
//!
//! A point depends only on those within the sum of the distances. So a stretch of the spectrum with that margin goes
//! through many passes while it stays in the first-level cache.

use std::ops::RangeInclusive;

use crate::numeric::vector::copy;
use crate::runtime::simd::{aligned, lesser, vectorised};

/// With its margins, a tile fills most of 32 kB.
const TILE: usize = 2816;
/// Passes share a tile while their distances sum to no more than this.
const MARGIN: usize = 400;
const BLOCK: usize = 48;

pub fn snip(intensity: &[f64], iterations: usize, baseline: &mut Vec<f64>, scratch: &mut Vec<f64>) {
    baseline.resize(intensity.len(), 0.0);
    let widest = iterations.min(intensity.len().saturating_sub(1) / 2);
    let mut distances = sharing_a_tile(widest);
    clip_by_tiles(intensity, &distances, baseline, scratch);
    while *distances.start() > 1 {
        distances = sharing_a_tile(distances.start() - 1);
        clip_by_tiles(&baseline.clone(), &distances, baseline, scratch);
    }
}

/// The distances from `widest` down that fit into one margin, and at least that one.
fn sharing_a_tile(widest: usize) -> RangeInclusive<usize> {
    let mut narrowest = widest;
    let mut margin = widest;
    while narrowest > 1 && margin + narrowest - 1 <= MARGIN {
        narrowest -= 1;
        margin += narrowest;
    }
    narrowest..=widest
}

fn clip_by_tiles(values: &[f64], distances: &RangeInclusive<usize>, out: &mut [f64], scratch: &mut Vec<f64>) {
    let margin: usize = distances.clone().sum();
    let length = TILE.max(4 * margin);
    for (out, start) in out.chunks_mut(length).zip((0_usize..).step_by(length)) {
        let tile = aligned(scratch, out.len() + 2 * margin + BLOCK);
        // Beyond the ends lies infinity, so that a point which lacks a neighbour stays as it is.
        let known = &values[start.saturating_sub(margin)..values.len().min(start + out.len() + margin)];
        let before = margin.saturating_sub(start);
        tile[..before].fill(f64::INFINITY);
        copy(&mut tile[before..][..known.len()], known);
        tile[before + known.len()..].fill(f64::INFINITY);

        let mut remaining = out.len() + 2 * margin;
        for distance in distances.clone().rev() {
            remaining -= 2 * distance;
            clip(tile, distance, remaining);
        }
        copy(out, &tile[..out.len()]);
    }
}

/// One pass in place: each of `count` points moves `distance` towards the start, to where its left neighbour was.
/// Up to a block of the values after them is spoilt.
fn clip(tile: &mut [f64], distance: usize, count: usize) {
    vectorised!(for start in (0..count).step_by(BLOCK) {
        let window = &mut tile[start..start + 2 * distance + BLOCK];
        let left = &window[..BLOCK];
        let own = &window[distance..][..BLOCK];
        let right = &window[2 * distance..][..BLOCK];
        let mut clipped = [0.0; BLOCK];
        for i in 0..BLOCK {
            clipped[i] = lesser((left[i] + right[i]) * 0.5, own[i]);
        }
        window[..BLOCK].copy_from_slice(&clipped);
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn tiles_agree_with_the_definition() {
        for (n, iterations) in [(0, 5), (1, 5), (50, 0), (50, 3), (50, 1000), (6000, 25), (6000, 90), (1500, 700)] {
            let y = noise(1, n);
            let mut expected = y.clone();
            for k in (1..=iterations.min(n / 2)).rev() {
                let before = expected.clone();
                (k..n - k).for_each(|i| expected[i] = before[i].min((before[i - k] + before[i + k]) / 2.0));
            }
            let mut baseline = Vec::new();
            snip(&y, iterations, &mut baseline, &mut Vec::new());
            assert_eq!(baseline, expected);
        }
    }
}
