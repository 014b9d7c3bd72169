//! The spikes that cosmic rays leave on a detector: up to three points that rise abruptly from a level
//! stretch. A band, however narrow, has shoulders.

use std::ops::Range;

use crate::numeric::interpolate::between;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::range;

const WIDEST: usize = 3;
/// The points to each side that must be level, and those from which the noise is taken.
const SHOULDER: usize = 3;
const SURROUNDINGS: usize = 30;
/// A spike's height is at least these multiples of the noise, of the spectrum's range, and of the
/// unevenness of its shoulders.
const OVER_NOISE: f64 = 10.0;
const OF_RANGE: f64 = 0.03;
const OVER_SHOULDERS: f64 = 7.0;

/// The standard deviation of white noise, from the median second difference.
pub fn point_noise(values: &[f64]) -> f64 {
    const MEDIAN_OF_UNIT_NOISE: f64 = 1.6521;
    let mut bends: Vec<f64> = values.windows(3).map(|own| (own[0] - 2.0 * own[1] + own[2]).abs()).collect();
    if bends.is_empty() { 0.0 } else { median_in_place(&mut bends) / MEDIAN_OF_UNIT_NOISE }
}

/// In ascending order. Two are never within a shoulder of each other.
pub fn find_spikes(values: &[f64]) -> Vec<Range<usize>> {
    let (low, high) = range(values.iter().copied());
    let least = OF_RANGE * (high - low);

    let mut spikes: Vec<Range<usize>> = Vec::new();
    for start in 1..values.len().saturating_sub(1) {
        let is_free = spikes.last().is_none_or(|last| last.end < start);
        // The widest comes first, so that a spike takes its flanks along.
        let ends = (start + 1..=(start + WIDEST).min(values.len() - 1)).rev().filter(|_| is_free);
        spikes.extend(ends.map(|end| start..end).find(|span| is_spike(values, span, least)));
    }
    spikes
}

fn is_spike(values: &[f64], &Range { start, end }: &Range<usize>, least: f64) -> bool {
    let foot = values[start - 1].max(values[end]);
    let height = range(values[start..end].iter().copied()).1 - foot;
    let flank = values[start].min(values[end - 1]) - foot;
    if height <= least || flank <= 0.0 {
        return false;
    }

    let around = |reach: usize| start.saturating_sub(reach)..values.len().min(end + reach);
    let noise = point_noise(&values[around(SURROUNDINGS)]);
    let (low, high) = range(around(SHOULDER).filter(|point| !(start..end).contains(point)).map(|point| values[point]));
    let is_sheer = height > OVER_SHOULDERS * (high - low - 4.0 * noise);
    is_sheer && height > OVER_NOISE * noise && flank > (4.0 * noise).max(high - low).min(height / 2.0)
}

/// Draws a straight line under each.
pub fn remove_spikes(values: &mut [f64], spikes: &[Range<usize>]) {
    for span in spikes {
        let [before, after] = [span.start - 1, span.end].map(|point| (point as f64, values[point]));
        span.clone().for_each(|point| values[point] = between(before, after, point as f64));
    }
}

/// Which points are a spike in so many of the `found` that they are a narrow band.
pub fn recurring(found: &[Vec<Range<usize>>], points: usize) -> Vec<usize> {
    let mut counts = vec![0_usize; points];
    found.iter().flatten().flat_map(Range::clone).for_each(|point| counts[point] += 1);

    // Rays that fall anywhere meet by chance about this often.
    let usual = counts.iter().sum::<usize>() as f64 / points as f64;
    let least = (3.0 + usual + 5.0 * usual.sqrt()).min(found.len() as f64).max(2.0);
    (0..points).filter(|&point| counts[point] as f64 >= least.floor()).collect()
}

/// Those of the spikes that touch none of the ascending `bands`.
pub fn spikes_beside(values: &[f64], bands: &[usize]) -> Vec<Range<usize>> {
    let mut spikes = find_spikes(values);
    spikes.retain(|span| span.clone().all(|point| bands.binary_search(&point).is_err()));
    spikes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn with_band(width: f64) -> Vec<f64> {
        let band = |point: usize| 1.0 / (1.0 + (2.0 * (point as f64 - 100.0) / width).powi(2));
        noise(1, 400).into_iter().enumerate().map(|(point, error)| band(point) + 0.002 * error).collect()
    }

    #[test]
    fn spikes_are_found_and_narrow_bands_are_not() {
        for width in [2.5, 4.0, 40.0] {
            let clean = with_band(width);
            assert_eq!(find_spikes(&clean), []);

            let mut hit = clean.clone();
            [(30, 0.5), (200, 1.0), (201, 0.3), (300, 0.2), (301, 2.0), (302, 0.4)]
                .into_iter()
                .for_each(|(point, height)| hit[point] += height);
            let spikes = find_spikes(&hit);
            assert_eq!(spikes, [30..31, 200..202, 300..303]);
            remove_spikes(&mut hit, &spikes);
            assert!(hit.iter().zip(&clean).all(|(a, b)| (a - b).abs() < 0.01));
        }
    }

    #[test]
    fn what_recurs_is_a_band() {
        let found: Vec<_> = (0..10).map(|row| vec![5..6, 20 + 7 * row..22 + 7 * row]).collect();
        assert_eq!(recurring(&found, 1000), [5]);
    }

    #[test]
    fn the_noise_of_normal_values_is_their_deviation() {
        assert_close(&[point_noise(&noise(1, 20000))], &[1.0], 0.03);
    }
}
