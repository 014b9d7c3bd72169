//! Smoothing and density estimation with a Gaussian kernel.

use super::exponential::exp;
use super::interpolate::linear_shares;
use super::vector::{add_scaled, sum_pairs};
use crate::runtime::simd::{map_pairs, vectorised};

/// The standard deviation of a kernel whose quartiles are a quarter of the bandwidth from its centre.
pub(super) const DEVIATION_PER_BANDWIDTH: f64 = 0.370_650_6;
/// The smoother's window, in standard deviations to each side.
pub(super) const REACH: f64 = 4.0;
/// With more points than this in a window, the series is faster than the sum.
const CROWDED: f64 = 250.0;
/// Enough terms for e^x to be exact up to x = `REACH` + 1.
const TERMS: usize = 32;

/// The weighted mean of `y` around each of `at`, as R's `ksmooth` gives it, or NaN where no point is in reach. Both `x`
/// and `at` are ascending.
pub fn kernel_smooth(x: &[f64], y: &[f64], bandwidth: f64, at: &[f64]) -> Vec<f64> {
    let smoother = Smoother { x, y, deviation: DEVIATION_PER_BANDWIDTH * bandwidth };
    let share_in_window = (2.0 * REACH * smoother.deviation / (x[x.len() - 1] - x[0])).min(1.0);
    if share_in_window * x.len() as f64 > CROWDED { smoother.by_series(at) } else { smoother.by_sums(at) }
}

struct Smoother<'a> {
    x: &'a [f64],
    y: &'a [f64],
    deviation: f64,
}

impl Smoother<'_> {
    fn by_sums(&self, at: &[f64]) -> Vec<f64> {
        let reach = REACH * self.deviation;
        let factor = -0.5 / self.deviation.powi(2);
        let mut weights = vec![0.0; self.x.len()];
        let mut start = 0;
        let mut end = 0;
        let mean = |&at: &f64| {
            start += self.x[start..].iter().take_while(|&&x| x < at - reach).count();
            end += self.x[end..].iter().take_while(|&&x| x <= at + reach).count();
            let weights = &mut weights[start..end];
            let y = &self.y[start..end];
            // Rounding would make a row of false summits out of a plateau.
            if y.iter().all(|&value| value == y[0]) {
                return y.first().copied().unwrap_or(f64::NAN);
            }
            vectorised!({
                let x = &self.x[start..end];
                map_pairs(
                    x,
                    x,
                    weights,
                    #[inline(always)]
                    |x, _| exp(factor * (x - at) * (x - at)),
                );
                sum_pairs(weights, y, |weight, y| weight * y) / sum_pairs(weights, y, |weight, _| weight)
            })
        };
        at.iter().map(mean).collect()
    }

    /// The fast Gauss transform (Greengard and Strain 1991), in linear time. About a centre, the weight of a point s at
    /// a place t is exp(-t^2/2) exp(-s^2/2) exp(ts). The first factor cancels, and the series of the last separates s
    /// from t. The points to each side of the centre are summed outwards, so nothing is ever subtracted.
    fn by_series(&self, at: &[f64]) -> Vec<f64> {
        let reach = REACH * self.deviation;
        let mut smooth = Vec::with_capacity(at.len());
        while let Some(first) = at.get(smooth.len()) {
            let centre = first + self.deviation;
            let rest = &at[smooth.len()..];
            let places = &rest[..rest.partition_point(|&place| place <= centre + self.deviation)];
            let middle = self.x.partition_point(|&x| x < centre);
            let scaled = |x: f64| (x - centre) / self.deviation;

            let mut series = Series::default();
            let mut right = (middle..self.x.len()).peekable();
            let mut sums = vec![[0.0; 2]; places.len()];
            for (sums, &place) in sums.iter_mut().zip(places) {
                while let Some(i) = right.next_if(|&i| self.x[i] <= place + reach) {
                    series.add(scaled(self.x[i]), self.y[i]);
                }
                series.add_value_to(sums, scaled(place));
            }
            let mut series = Series::default();
            let mut left = (0..middle).rev().peekable();
            for (sums, &place) in sums.iter_mut().zip(places).rev() {
                while let Some(i) = left.next_if(|&i| self.x[i] >= place - reach) {
                    series.add(scaled(self.x[i]), self.y[i]);
                }
                series.add_value_to(sums, scaled(place));
            }
            smooth.extend(sums.iter().map(|[weighted, weight]| weighted / weight));
        }
        smooth
    }
}

/// The coefficients of two power series: that of the weighted sum of y, and that of the sum of the weights.
#[derive(Default)]
struct Series([[f64; 2]; TERMS]);

impl Series {
    fn add(&mut self, s: f64, y: f64) {
        let mut term = exp(-0.5 * s * s);
        for (power, [weighted, weight]) in (1..).zip(&mut self.0) {
            (*weighted, *weight) = (*weighted + term * y, *weight + term);
            term *= s * (1.0 / f64::from(power));
        }
    }

    fn add_value_to(&self, sums: &mut [f64; 2], t: f64) {
        let value =
            self.0.iter().rev().fold([0.0; 2], |value, terms| [value[0] * t + terms[0], value[1] * t + terms[1]]);
        *sums = [sums[0] + value[0], sums[1] + value[1]];
    }
}

/// `count` even positions from `low` to `high`, of which there are at least two.
pub fn even_positions(low: f64, high: f64, count: usize) -> Vec<f64> {
    let step = (high - low) / (count - 1) as f64;
    (0..count - 1).map(|i| low + i as f64 * step).chain([high]).collect()
}

/// The density of `(value, weight)` pairs between `low` and `high`, up to a factor, on the grid of R 4.2's `density`:
/// `count` positions that reach three standard deviations further. Returns the positions and the densities.
pub fn kernel_density(
    points: impl Iterator<Item = (f64, f64)>,
    (low, high): (f64, f64),
    deviation: f64,
    count: usize,
) -> (Vec<f64>, Vec<f64>) {
    /// Beyond this many standard deviations the kernel is lost in rounding.
    const TAIL: f64 = 9.0;
    let nodes = count.max(512);
    let start = low - 7.0 * deviation;
    let extent = high - low + 14.0 * deviation;
    let shares = |value: f64| linear_shares((value - start) / extent * (nodes - 1) as f64, nodes);
    let mut masses = vec![0.0; nodes];
    for (value, weight) in points {
        let (node, share) = shares(value);
        masses[node] += weight * (1.0 - share);
        masses[node + 1] += weight * share;
    }

    let spacing = 2.0 * extent / (2 * nodes - 1) as f64 / deviation;
    let half = ((TAIL / spacing) as usize).min(nodes);
    let kernel: Vec<f64> = (0..=2 * half).map(|i| exp(-0.5 * (i.abs_diff(half) as f64 * spacing).powi(2))).collect();
    let mut spread = vec![0.0; nodes + 2 * half];
    for (node, &mass) in masses.iter().enumerate().filter(|(_, mass)| **mass > 0.0) {
        add_scaled(&mut spread[node..][..kernel.len()], mass, &kernel);
    }
    let positions = even_positions(low - 3.0 * deviation, high + 3.0 * deviation, count);
    let read = |(node, share): (usize, f64)| (1.0 - share) * spread[half + node] + share * spread[half + node + 1];
    let density = positions.iter().map(|&position| read(shares(position))).collect();
    (positions, density)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::order::sorted;
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_series_equals_the_sums() {
        let x = sorted(noise(1, 2000));
        let y = noise(2, 2000);
        let at = even_positions(-3.0, 3.0, 333);
        for deviation in [0.2, 1.0, 50.0] {
            let smoother = Smoother { x: &x, y: &y, deviation };
            assert_close(&smoother.by_series(&at), &smoother.by_sums(&at), 1e-11);
        }
    }

    #[test]
    fn a_place_out_of_reach_is_undefined() {
        let smooth = kernel_smooth(&[0.0, 1.0], &[2.0, 4.0], 1.0, &[0.5, 2.4, 2.5]);
        assert_close(&smooth[..2], &[3.0, 4.0], 1e-15);
        assert!(smooth[2].is_nan());
    }
}
