//! Baselines: the slowly varying background under the peaks.

use crate::numeric::interpolate::between;
use crate::numeric::least_squares::Polynomials;
use crate::numeric::spline::Spline;
use crate::numeric::vector::{gather, range, sum_pairs};
use crate::runtime::simd::{greater, lesser, vectorised};

/// The morphological opening: a running minimum, then a running maximum of that.
pub fn top_hat(intensity: &[f64], half: usize, baseline: &mut Vec<f64>, scratch: &mut Vec<f64>) {
    baseline.clear();
    baseline.extend_from_slice(intensity);
    running_extreme(baseline, half, f64::INFINITY, lesser, scratch);
    running_extreme(baseline, half, f64::NEG_INFINITY, greater, scratch);
}

/// Replaces each value by the extreme of those within `half` points. The window doubles with each pass.
fn running_extreme(
    values: &mut Vec<f64>,
    half: usize,
    neutral: f64,
    extreme: impl Fn(f64, f64) -> f64,
    scratch: &mut Vec<f64>,
) {
    values.splice(0..0, std::iter::repeat_n(neutral, half));
    values.extend(std::iter::repeat_n(neutral, half));
    let mut covered = 1;
    while covered <= 2 * half {
        let shift = covered.min(2 * half + 1 - covered);
        scratch.resize(values.len() - shift, 0.0);
        let pairs = scratch.iter_mut().zip(values.iter().zip(&values[shift..]));
        vectorised!(pairs.for_each(|(out, (&a, &b))| *out = extreme(a, b)));
        std::mem::swap(values, scratch);
        covered += shift;
    }
}

/// The lower convex hull of the points (Andrew 1979), also called the rubber band. `x` is ascending.
pub fn convex_hull(x: &[f64], y: &[f64], baseline: &mut Vec<f64>) {
    let mut vertices: Vec<usize> = Vec::new();
    for i in 0..x.len() {
        let is_above_chord = |a: usize, b: usize| (x[b] - x[a]) * (y[i] - y[a]) <= (y[b] - y[a]) * (x[i] - x[a]);
        while matches!(vertices[..], [.., a, b] if is_above_chord(a, b)) {
            vertices.pop();
        }
        vertices.push(i);
    }
    baseline.clear();
    baseline.extend_from_slice(y);
    for edge in vertices.windows(2) {
        let a = edge[0];
        let b = edge[1];
        for i in a + 1..b {
            baseline[i] = lesser(between((x[a], y[a]), (x[b], y[b]), x[i]), y[i]);
        }
    }
}

/// The smoothing spline through the points that are at most `tolerance` above the lower convex hull; or the parabola or
/// line through them, if they are so few. `x` is strictly monotonic.
pub fn smoothed_hull(x: &[f64], y: &[f64], tolerance: f64) -> Vec<f64> {
    let direction = (x[x.len() - 1] - x[0]).signum();
    if direction < 0.0 {
        let reversed = |values: &[f64]| values.iter().rev().copied().collect::<Vec<_>>();
        return reversed(&smoothed_hull(&reversed(x), &reversed(y), tolerance));
    }
    let mut hull = Vec::new();
    convex_hull(x, y, &mut hull);
    let support: Vec<usize> = (0..x.len()).filter(|&i| y[i] - hull[i] <= tolerance).collect();
    let knots = gather(x, &support);
    let heights = gather(y, &support);
    let curve = if support.len() > 3 {
        Spline::by_cross_validation(&knots, &heights).map(|spline| x.iter().map(|&x| spline.at(x)).collect())
    } else {
        let polynomial = Polynomials::new(&knots, support.len().saturating_sub(1)).map(|basis| basis.fit(&heights));
        polynomial.map(|polynomial| x.iter().map(|&x| polynomial.at(x)).collect())
    };
    curve.unwrap_or(hull)
}

/// Lieber and Mahadevan-Jansen (2003): fits a polynomial, cuts off what stands above it, and fits again until the cuts
/// hardly change.
pub fn peeled_polynomial(polynomials: &Polynomials, y: &[f64]) -> Vec<f64> {
    const REFITS: usize = 100;
    const SETTLED: f64 = 0.001;
    let mut peeled = y.to_vec();
    let mut fitted = polynomials.fitted(y);
    for _ in 0..REFITS {
        let next: Vec<f64> = y.iter().zip(&fitted).map(|(&y, &fitted)| lesser(y, fitted)).collect();
        if sum_pairs(&next, &peeled, |new, old| if new == old { 0.0 } else { ((new - old) / old).abs() }) < SETTLED {
            break;
        }
        (fitted, peeled) = (polynomials.fitted(&next), next);
    }
    fitted
}

/// For each point the value at the first valley from there on, or else at the last valley, or else the least value.
pub fn next_valley(y: &[f64]) -> Vec<f64> {
    let last = y.len() - 1;
    let rise = |i: usize| i32::from(y[i] > y[i - 1]) - i32::from(y[i] < y[i - 1]);
    let trend = |i: usize| {
        if i == 0 {
            1
        } else if i == last {
            0
        } else {
            rise(i) + rise(i + 1)
        }
    };
    let mut levels = Vec::with_capacity(y.len());
    let mut was_falling = false;
    for (i, &value) in y.iter().enumerate().skip(1) {
        let has_fallen = trend(i - 1) < 0;
        was_falling = has_fallen || (was_falling && trend(i - 1) == 0);
        let is_valley = if i == last {
            has_fallen
        } else {
            let turns = has_fallen && trend(i) <= 0 && (trend(i + 1) > 0 || i + 1 == last);
            (turns || (was_falling && trend(i) == 0)) && !(rise(i) > 0 && rise(i + 1) < 0)
        };
        if is_valley {
            levels.resize(i + 1, value);
        }
    }
    let beyond = levels.last().copied().unwrap_or_else(|| range(y.iter().copied()).0);
    levels.resize(y.len(), beyond);
    levels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn running_minimum_is_cut_off_at_the_ends() {
        let y = noise(2, 40);
        for half in [1, 2, 7, 100] {
            let least = |i: usize| y[i.saturating_sub(half)..40.min(i + half + 1)].iter().copied().fold(9.0, f64::min);
            let mut got = y.clone();
            running_extreme(&mut got, half, f64::INFINITY, lesser, &mut Vec::new());
            assert_eq!(got, (0..40).map(least).collect::<Vec<_>>());
        }
    }

    #[test]
    fn the_hull_is_linear_in_x() {
        let mut baseline = Vec::new();
        convex_hull(&[0.0, 1.0, 4.0, 5.0, 6.0], &[4.0, 9.0, 0.0, 7.0, 2.0], &mut baseline);
        assert_eq!(baseline, [4.0, 3.0, 0.0, 1.0, 2.0]);
    }
}
