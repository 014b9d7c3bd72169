//! Robust locally weighted regression (Cleveland 1979), with the defaults of R's `lowess`.

use std::ops::RangeInclusive;

use pulp::as_arrays;

use super::interpolate::between;
use super::order::median;
use super::vector::mean;
use crate::runtime::simd::vectorised;

pub const USUAL_SPAN: f64 = 2.0 / 3.0;
const PASSES: usize = 4;
/// Points within this share of the range of the last one fitted are interpolated, not fitted.
const SKIP: f64 = 0.01;

/// The smooth of `y` at each of the ascending `x`. Each fit takes the share `span` of the points.
pub fn lowess(x: &[f64], y: &[f64], span: f64) -> Vec<f64> {
    if x.len() < 2 {
        return y.to_vec();
    }
    let neighbourhoods = neighbourhoods(x, span);
    let mut robustness = vec![1.0; x.len()];
    let mut fitted = smooth(x, y, &neighbourhoods, &robustness);
    for _ in 1..PASSES {
        let residuals: Vec<f64> = y.iter().zip(&fitted).map(|(y, fitted)| (y - fitted).abs()).collect();
        let cutoff = 6.0 * median(&residuals, &mut Vec::new());
        if cutoff < 1e-7 * mean(&residuals) {
            break;
        }
        for (weight, &residual) in robustness.iter_mut().zip(&residuals) {
            *weight = taper(residual, cutoff, |u| (1.0 - u * u).powi(2));
        }
        fitted = smooth(x, y, &neighbourhoods, &robustness);
    }
    fitted
}

/// `shape(distance / reach)`, snapped to 1 and 0 at the two ends.
#[inline(always)]
fn taper(distance: f64, reach: f64, shape: impl Fn(f64) -> f64) -> f64 {
    let weight = if distance <= 0.999 * reach { shape(distance / reach) } else { 0.0 };
    if distance <= 0.001 * reach { 1.0 } else { weight }
}

/// A point at which a line is fitted, and the weights of its neighbours, which are the same in every pass.
struct Neighbourhood {
    /// The point, and those that share its `x`.
    points: RangeInclusive<usize>,
    first_neighbour: usize,
    weights: Vec<f64>,
}

fn neighbourhoods(x: &[f64], span: f64) -> Vec<Neighbourhood> {
    let n = x.len();
    let neighbours = ((span * n as f64 + 1e-7) as usize).clamp(2, n);
    let skip = SKIP * (x[n - 1] - x[0]);
    let mut found = Vec::new();
    let mut left = 0;
    let mut point = 0;
    while point < n {
        let at = x[point];
        while left + neighbours < n && at - x[left] > x[left + neighbours] - at {
            left += 1;
        }
        let reach = (at - x[left]).max(x[left + neighbours - 1] - at);
        let mut weights = x[left..x.partition_point(|&other| other - at <= reach)].to_vec();
        vectorised!(for weight in &mut weights {
            *weight = taper((*weight - at).abs(), reach, |u| (1.0 - u.powi(3)).powi(3));
        });
        let last_tied = point + x[point + 1..].iter().take_while(|&&other| other == at).count();
        found.push(Neighbourhood { points: point..=last_tied, first_neighbour: left, weights });
        point = (x.partition_point(|&other| other <= at + skip) - 1).max(last_tied + 1);
    }
    found
}

fn smooth(x: &[f64], y: &[f64], neighbourhoods: &[Neighbourhood], robustness: &[f64]) -> Vec<f64> {
    let range = x[x.len() - 1] - x[0];
    let mut fitted = vec![0.0; x.len()];
    let mut previous = 0;
    for Neighbourhood { points, first_neighbour, weights } in neighbourhoods {
        let point = *points.start();
        let [near_x, near_y, robustness] = [x, y, robustness].map(|all| &all[*first_neighbour..][..weights.len()]);
        let moments = moments(near_x, near_y, [weights, robustness], x[point]);
        fitted[points.clone()].fill(local_line(moments, range).unwrap_or(y[point]));
        for skipped in previous + 1..point {
            fitted[skipped] = between((x[previous], fitted[previous]), (x[point], fitted[point]), x[skipped]);
        }
        previous = *points.end();
    }
    fitted
}

/// The sums of 1, x, y, x^2 and xy, weighted by the product of two weights, with x measured from `at`.
fn moments(x: &[f64], y: &[f64], weights: [&[f64]; 2], at: f64) -> [f64; 5] {
    const LANES: usize = 4;
    let terms = |x: f64, y: f64, weight: f64| {
        let weighted_x = weight * (x - at);
        [weight, weighted_x, weight * y, weighted_x * (x - at), weighted_x * y]
    };
    let [(x, x_rest), (y, y_rest), (a, a_rest), (b, b_rest)] =
        [x, y, weights[0], weights[1]].map(as_arrays::<LANES, _>);
    let parts = vectorised!({
        let mut parts = [[0.0; LANES]; 5];
        for ((x, y), (a, b)) in x.iter().zip(y).zip(a.iter().zip(b)) {
            for lane in 0..LANES {
                let terms = terms(x[lane], y[lane], a[lane] * b[lane]);
                (0..5).for_each(|sum| parts[sum][lane] += terms[sum]);
            }
        }
        parts
    });
    let mut sums = parts.map(|lanes| lanes.iter().sum());
    for i in 0..x_rest.len() {
        let terms = terms(x_rest[i], y_rest[i], a_rest[i] * b_rest[i]);
        (0..5).for_each(|sum| sums[sum] += terms[sum]);
    }
    sums
}

/// The weighted line at the origin of the moments, or `None` when no point has weight.
fn local_line([total, x, y, xx, xy]: [f64; 5], range: f64) -> Option<f64> {
    (total > 0.0).then(|| {
        let mean_x = x / total;
        let mean_y = y / total;
        let spread = xx / total - mean_x * mean_x;
        let has_slope = spread.sqrt() > 0.001 * range;
        if has_slope { mean_y - mean_x * (xy / total - mean_x * mean_y) / spread } else { mean_y }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn an_outlier_does_not_bend_a_line() {
        let x: Vec<f64> = (0..300).map(f64::from).collect();
        let line: Vec<f64> = x.iter().map(|x| 3.0 + 0.5 * x).collect();
        let mut y: Vec<f64> = line.iter().zip(noise(1, 300)).map(|(y, e)| y + 0.01 * e).collect();
        y[40] += 1000.0;
        assert_close(&lowess(&x, &y, USUAL_SPAN), &line, 0.01);
    }

    #[test]
    fn tied_points_share_a_value() {
        assert_close(&lowess(&[5.0; 4], &[1.0, 2.0, 3.0, 4.0], USUAL_SPAN), &[2.5; 4], 1e-12);
    }
}
