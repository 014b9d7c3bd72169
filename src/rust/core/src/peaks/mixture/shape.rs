//! The bi-Gaussian peak, and two of the three ways to fit one to points (Yu and Peng 2010).

use serde::Serialize;

use crate::numeric::exponential::{exp, ln};
use crate::numeric::vector::{add_scaled, dot, position_of_max, sum, sums_of_pairs};
use crate::runtime::simd::{greater, map_pairs, vectorised};

const NORMAL_PEAK: f64 = 0.398_942_280_401_432_7;
/// Beyond so many deviations a normal curve is zero in doubles.
const VANISHES: f64 = 39.0;

/// Two halves of normal curves that meet at the apex.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Shape {
    pub apex: f64,
    /// The standard deviations.
    pub left: f64,
    pub right: f64,
    /// The factor on the standard normal density.
    pub scale: f64,
}

impl Shape {
    pub fn with_area(apex: f64, left: f64, right: f64, area: f64) -> Self {
        Self { apex, left, right, scale: area / left.midpoint(right) }
    }

    pub fn area(&self) -> f64 {
        self.scale * self.left.midpoint(self.right)
    }

    /// The height at each of some ascending times, and zero where it is undefined.
    pub fn curve(&self, time: &[f64]) -> Vec<f64> {
        let mut curve = self.unscaled(time);
        curve.iter_mut().for_each(|value| *value = greater(self.scale * *value, 0.0));
        curve
    }

    pub fn unscaled(&self, time: &[f64]) -> Vec<f64> {
        let mut curve = vec![0.0; time.len()];
        vectorised!(self.write_unscaled(time, &mut curve));
        curve
    }

    #[inline(always)]
    pub(super) fn write_unscaled(&self, time: &[f64], curve: &mut [f64]) {
        let apex = self.apex;
        let start = time.partition_point(|&time| time < apex - VANISHES * self.left);
        let end = time.partition_point(|&time| time <= apex + VANISHES * self.right).max(start);
        curve[..start].fill(0.0);
        curve[end..].fill(0.0);
        let time = &time[start..end];
        let curve = &mut curve[start..end];
        let left = self.left.recip();
        let right = self.right.recip();
        map_pairs(
            time,
            time,
            curve,
            #[inline(always)]
            |time, _| {
                let z = (time - apex) * if time < apex { left } else { right };
                // Squaring lets it vanish far out, as the true curve does in doubles.
                let root = exp(-0.25 * z * z);
                NORMAL_PEAK * root * root
            },
        );
    }

    fn scaled_to(self, points: &Points, floor: f64) -> Self {
        let curve = self.unscaled(points.time);
        Self { scale: vectorised!(scale_of(points.y, &curve, [0.0, floor], &mut Default::default())), ..self }
    }
}

/// The factor on a curve that fits the logarithms of `y`, over the points at which `y` and the curve are above
/// their floors.
#[inline(always)]
pub(super) fn scale_of(
    y: &[f64],
    curve: &[f64],
    [least_y, floor]: [f64; 2],
    [logarithms, weights]: &mut [Vec<f64>; 2],
) -> f64 {
    /// A point weighs as the square of the curve, so below this share of the top it is lost in rounding.
    const LOST: f64 = 1e-9;
    let heights = curve.iter().zip(y).map(|(&g, &y)| if (y > least_y) & (g > 0.0) { g.to_bits() as i64 } else { 0 });
    let top = f64::from_bits(heights.fold(0, i64::max) as u64);
    let floor = floor.max(LOST * top);
    let start = curve.iter().position(|&g| g > floor).unwrap_or(0);
    let counted = start..curve.iter().rposition(|&g| g > floor).map_or(0, |last| last + 1);
    let y = &y[counted.clone()];
    let curve = &curve[counted];
    logarithms.resize(y.len(), 0.0);
    map_pairs(
        y,
        curve,
        logarithms,
        #[inline(always)]
        |y, g| ln(y / g),
    );
    weights.resize(y.len(), 0.0);
    for (weight, (&g, &y)) in weights.iter_mut().zip(curve.iter().zip(y)) {
        *weight = if (g <= floor) | (y <= least_y) { 0.0 } else { g * g };
    }
    let [weighted, weight] = sums_of_pairs(logarithms, weights, |logarithm, weight| [weight * logarithm, weight]);
    (weighted / weight).exp()
}

/// The sum of the peaks at each time.
pub fn total_curve(shapes: &[Shape], time: &[f64]) -> Vec<f64> {
    let mut total = vec![0.0; time.len()];
    shapes.iter().for_each(|shape| add_scaled(&mut total, 1.0, &shape.curve(time)));
    total
}

/// Half the distance between each time's neighbours, or the whole distance to its only one.
pub fn widths(time: &[f64]) -> Vec<f64> {
    let [first, second, ..] = *time else { return vec![0.0; time.len()] };
    let mut widths = Vec::with_capacity(time.len());
    widths.push(second - first);
    widths.extend(time.iter().zip(&time[2..]).map(|(before, after)| (after - before) / 2.0));
    widths.push(time[time.len() - 1] - time[time.len() - 2]);
    widths
}

/// Intensities at ascending, distinct times.
#[derive(Debug, Clone, Copy)]
pub struct Points<'a> {
    pub time: &'a [f64],
    pub y: &'a [f64],
}

/// The root mean squares of the distances from `apex`, to its left and from it on. NaN for a side without points.
#[inline(always)]
pub fn spreads(time: &[f64], weights: &[f64], apex: f64) -> (f64, f64) {
    let middle = time.partition_point(|&time| time < apex);
    (spread(&time[..middle], &weights[..middle], apex), spread(&time[middle..], &weights[middle..], apex))
}

#[inline(always)]
pub(super) fn spread(time: &[f64], weights: &[f64], centre: f64) -> f64 {
    let [weight, _, squares] = moments_about(time, weights, centre);
    (squares / weight).sqrt()
}

/// The sums of the weights, and of the distances from a centre and their squares under those weights.
#[inline(always)]
pub(super) fn moments_about(time: &[f64], weights: &[f64], centre: f64) -> [f64; 3] {
    sums_of_pairs(time, weights, |time, weight| {
        let distance = time - centre;
        [weight, weight * distance, weight * distance * distance]
    })
}

/// Points weigh as their intensities to a power, and the widths are corrected for it.
#[derive(Debug, Clone, Copy)]
pub struct Estimator {
    pub power: f64,
    /// The limits of the left width over the right.
    pub ratio: [f64; 2],
}

impl Estimator {
    pub(super) fn weights(&self, y: &[f64]) -> Vec<f64> {
        if self.power == 1.0 {
            return y.to_vec();
        }
        let top = y.iter().copied().fold(0.0, greater);
        y.iter().map(|y| (y / top).powf(self.power)).collect()
    }

    /// A symmetric peak.
    pub fn gaussian(&self, points: &Points) -> Shape {
        let weights = self.weights(points.y);
        let apex = dot(&weights, points.time) / sum(&weights);
        let deviation = spread(points.time, &weights, apex) * self.power.sqrt();
        let shape = Shape::with_area(apex, deviation, deviation, 1.0);
        let scaled = shape.scaled_to(points, 0.01 * NORMAL_PEAK);
        if scaled.scale.is_nan() { shape } else { scaled }
    }

    /// By maximising the likelihood in the widths and the apex in turn. There are at least two points.
    pub fn likelihood(&self, points: &Points) -> Shape {
        const PASSES: usize = 50;
        const SETTLED: f64 = 0.005;
        let time = points.time;
        let weights = self.weights(points.y);
        let total = sum(&weights);
        let mut apex = time[position_of_max(points.y.iter().copied())];
        let mut variances = [0.0; 2];
        for _ in 0..PASSES {
            let middle = time.partition_point(|&time| time < apex);
            let sides = [(&time[..middle], &weights[..middle]), (&time[middle..], &weights[middle..])];
            variances = self.variances(sides.map(|(time, weights)| moments_about(time, weights, apex)[2] / total));
            let pull = |side: usize| {
                let (time, weights) = sides[side];
                (dot(time, weights) / variances[side], sum(weights) / variances[side])
            };
            let (left_moment, left_weight) = pull(0);
            let (right_moment, right_weight) = pull(1);
            let before = apex;
            apex = (left_moment + right_moment) / (left_weight + right_weight);
            if (apex - before).abs() <= SETTLED {
                break;
            }
        }
        let [left, right] = variances.map(|variance| (variance * self.power).sqrt());
        Shape { apex, left, right, scale: 1.0 }.scaled_to(points, 0.001)
    }

    /// The likeliest variances within the limits, from each side's sum of squares over the whole weight.
    fn variances(&self, [u, v]: [f64; 2]) -> [f64; 2] {
        let free = match (u > 0.0, v > 0.0) {
            (false, _) => [v / 10.0, v],
            (_, false) => [u, u / 10.0],
            _ => [u, v].map(|side| side.cbrt().powi(2) * (u.cbrt() + v.cbrt())),
        };
        let ratio = (free[0] / free[1]).sqrt();
        let limit = ratio.clamp(self.ratio[0], self.ratio[1]);
        if limit == ratio { free } else { [u + v * limit * limit, u / (limit * limit) + v] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::peaks::mixture::moments::Moments;
    use crate::testing::assert_close;

    type Fit = fn(&Estimator, &Points) -> Shape;

    fn by_moments(estimator: &Estimator, points: &Points) -> Shape {
        Moments::default().unscaled(estimator, points).scaled_to(points, 0.0)
    }

    #[test]
    fn each_estimator_recovers_a_finely_sampled_peak_at_any_power() {
        let time: Vec<f64> = (0..6000).map(|i| f64::from(i) / 50.0).collect();
        for power in [0.5, 1.0, 2.0] {
            let estimator = Estimator { power, ratio: [0.2, 5.0] };
            let fits: [(Fit, f64); 3] = [(by_moments, 7.0), (Estimator::likelihood, 7.0), (Estimator::gaussian, 3.0)];
            for (fit, right) in fits {
                let truth = Shape::with_area(40.0, 3.0, right, 1.0);
                let found = fit(&estimator, &Points { time: &time, y: &truth.curve(&time) });
                assert_close(&[found.apex, found.left, found.right, found.area()], &[40.0, 3.0, right, 1.0], 0.02);
            }
        }
    }
}
