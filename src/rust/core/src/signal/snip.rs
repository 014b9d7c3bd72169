//! The SNIP baseline (Ryan et al. 1988): clip each point to the mean of its neighbours, at shrinking distances.
//!
//! A point depends only on those within the sum of the distances. So a stretch of the spectrum with that margin goes
//! through many passes while it stays in the first-level cache.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use crate::numeric::vector::{copy, subtract};
use crate::runtime::simd::{aligned, lesser, vectorised};

/// With its margins, a tile fills most of 32 kB.
const TILE: usize = 2816;
/// Passes share a tile while their distances sum to no more than this.
const MARGIN: usize = 400;
const BLOCK: usize = 48;

/// Writes `intensity` less its baseline.
pub fn subtract_snip(intensity: &[f64], iterations: usize, out: &mut [f64], scratch: &mut Vec<f64>) {
    let widest = iterations.min(intensity.len().saturating_sub(1) / 2);
    let mut distances = sharing_a_tile(widest);
    let mut clipped = Cow::Borrowed(intensity);
    while *distances.start() > 1 {
        clip_by_tiles(&clipped, &distances, scratch, |span, baseline| copy(&mut out[span], baseline));
        clipped = Cow::Owned(out.to_vec());
        distances = sharing_a_tile(distances.start() - 1);
    }
    let finish = |span: Range<usize>, baseline: &[f64]| subtract(&mut out[span.clone()], &intensity[span], baseline);
    clip_by_tiles(&clipped, &distances, scratch, finish);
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

/// `take` gets each stretch of the positions, and its clipped values.
fn clip_by_tiles(
    values: &[f64],
    distances: &RangeInclusive<usize>,
    scratch: &mut Vec<f64>,
    mut take: impl FnMut(Range<usize>, &[f64]),
) {
    let margin: usize = distances.clone().sum();
    let longest = TILE.max(4 * margin);
    for start in (0..values.len()).step_by(longest) {
        let length = longest.min(values.len() - start);
        let tile = aligned(scratch, length + 2 * margin + BLOCK);
        // Beyond the ends lies infinity, so that a point which lacks a neighbour stays as it is.
        let known = &values[start.saturating_sub(margin)..values.len().min(start + length + margin)];
        let before = margin.saturating_sub(start);
        tile[..before].fill(f64::INFINITY);
        copy(&mut tile[before..][..known.len()], known);
        tile[before + known.len()..].fill(f64::INFINITY);

        let mut remaining = length + 2 * margin;
        for distance in distances.clone().rev() {
            remaining -= 2 * distance;
            clip(tile, distance, remaining);
        }
        take(start..start + length, &tile[..length]);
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
            let mut corrected = vec![0.0; n];
            subtract_snip(&y, iterations, &mut corrected, &mut Vec::new());
            assert_eq!(corrected, y.iter().zip(expected).map(|(y, baseline)| y - baseline).collect::<Vec<_>>());
        }
    }
}
