//! Robust locally weighted regression (Cleveland 1979), with the defaults of R's `lowess`.

use super::interpolate::between;
use super::order::median;
use super::vector::{mean, sum_pairs};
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
    let mut robustness = vec![1.0; x.len()];
    let mut fitted = smooth(x, y, span, &robustness);
    for _ in 1..PASSES {
        let residuals: Vec<f64> = y.iter().zip(&fitted).map(|(y, fitted)| (y - fitted).abs()).collect();
        let cutoff = 6.0 * median(&residuals, &mut Vec::new());
        if cutoff < 1e-7 * mean(&residuals) {
            break;
        }
        for (weight, &residual) in robustness.iter_mut().zip(&residuals) {
            *weight = taper(residual, cutoff, |u| (1.0 - u * u).powi(2));
        }
        fitted = smooth(x, y, span, &robustness);
    }
    fitted
}

/// `shape(distance / reach)`, snapped to 1 and 0 at the two ends.
#[inline(always)]
fn taper(distance: f64, reach: f64, shape: impl Fn(f64) -> f64) -> f64 {
    let weight = if distance <= 0.999 * reach { shape(distance / reach) } else { 0.0 };
    if distance <= 0.001 * reach { 1.0 } else { weight }
}

fn smooth(x: &[f64], y: &[f64], span: f64, robustness: &[f64]) -> Vec<f64> {
    let n = x.len();
    let neighbours = ((span * n as f64 + 1e-7) as usize).clamp(2, n);
    let range = x[n - 1] - x[0];
    let (mut fitted, mut weights) = (vec![0.0; n], Vec::new());
    let (mut left, mut previous, mut i) = (0, 0, 0);
    loop {
        while left + neighbours < n && x[i] - x[left] > x[left + neighbours] - x[i] {
            left += 1;
        }
        let reach = (x[i] - x[left]).max(x[left + neighbours - 1] - x[i]);
        let window = left..x.partition_point(|&other| other - x[i] <= reach);
        weights.clear();
        weights.extend_from_slice(&robustness[window.clone()]);
        fitted[i] = local_line(&x[window.clone()], &y[window], &mut weights, x[i], reach, range).unwrap_or(y[i]);
        for j in previous + 1..i {
            fitted[j] = between((x[previous], fitted[previous]), (x[i], fitted[i]), x[j]);
        }
        while i + 1 < n && x[i + 1] == x[i] {
            fitted[i + 1] = fitted[i];
            i += 1;
        }
        if i == n - 1 {
            return fitted;
        }
        previous = i;
        i = (x.partition_point(|&other| other <= x[i] + SKIP * range) - 1).max(i + 1);
    }
}

/// The weighted line read at `at`, or `None` when no point has weight. `weights` starts as the robustness weights.
fn local_line(x: &[f64], y: &[f64], weights: &mut [f64], at: f64, reach: f64, range: f64) -> Option<f64> {
    let [total, sx, sy, sxx, sxy] = vectorised!({
        for (weight, x) in weights.iter_mut().zip(x) {
            *weight *= taper((x - at).abs(), reach, |u| (1.0 - u.powi(3)).powi(3));
        }
        let (total, sy) = (sum_pairs(weights, y, |weight, _| weight), sum_pairs(weights, y, |weight, y| weight * y));
        for (weight, x) in weights.iter_mut().zip(x) {
            *weight *= x - at;
        }
        let sxx = sum_pairs(weights, x, |weight, x| weight * (x - at));
        [total, sum_pairs(weights, x, |weight, _| weight), sy, sxx, sum_pairs(weights, y, |weight, y| weight * y)]
    });
    (total > 0.0).then(|| {
        let (mean_x, mean_y) = (sx / total, sy / total);
        let spread = sxx / total - mean_x * mean_x;
        let has_slope = spread.sqrt() > 0.001 * range;
        if has_slope { mean_y - mean_x * (sxy / total - mean_x * mean_y) / spread } else { mean_y }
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
