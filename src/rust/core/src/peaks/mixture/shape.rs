//! The bi-Gaussian peak, and three ways to fit one to points (Yu and Peng 2010).

use serde::Serialize;

use crate::numeric::exponential::{exp, ln};
use crate::numeric::vector::{add_scaled, dot, mean, position_of_max, sum};
use crate::runtime::simd::{greater, lesser, map_pairs, vectorised};

const NORMAL_PEAK: f64 = 0.398_942_280_401_432_7;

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

    /// The height at each time, and zero where it is undefined.
    pub fn curve(&self, time: &[f64]) -> Vec<f64> {
        let mut curve = self.unscaled(time);
        curve.iter_mut().for_each(|value| *value = greater(self.scale * *value, 0.0));
        curve
    }

    pub fn unscaled(&self, time: &[f64]) -> Vec<f64> {
        let (mut curve, left, right) = (time.to_vec(), self.left.recip(), self.right.recip());
        let apex = self.apex;
        vectorised!(map_pairs(
            time,
            time,
            &mut curve,
            #[inline(always)]
            |time, _| {
                let z = (time - apex) * if time < apex { left } else { right };
                // Squaring lets it vanish far out, as the true curve does in doubles.
                let root = exp(-0.25 * z * z);
                NORMAL_PEAK * root * root
            }
        ));
        curve
    }

    /// Fits the scale to the logarithms of the points at which the unscaled curve is above `floor`.
    fn scaled_to(self, points: &Points, floor: f64) -> Self {
        let mut weights = self.unscaled(points.time);
        let mut logarithms = points.y.to_vec();
        vectorised!({
            map_pairs(
                points.y,
                &weights,
                &mut logarithms,
                #[inline(always)]
                |y, g| ln(y / g),
            );
            for (g, &y) in weights.iter_mut().zip(points.y) {
                *g = if (*g <= floor) | (y <= 0.0) { 0.0 } else { *g * *g };
            }
        });
        Self { scale: (dot(&weights, &logarithms) / sum(&weights)).exp(), ..self }
    }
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
pub fn spreads(time: &[f64], weights: &[f64], apex: f64) -> (f64, f64) {
    let middle = time.partition_point(|&time| time < apex);
    (spread(&time[..middle], &weights[..middle], apex), spread(&time[middle..], &weights[middle..], apex))
}

fn spread(time: &[f64], weights: &[f64], centre: f64) -> f64 {
    (squares(time, weights, centre) / weights.iter().sum::<f64>()).sqrt()
}

fn squares(time: &[f64], weights: &[f64], centre: f64) -> f64 {
    time.iter().zip(weights).map(|(time, weight)| weight * (time - centre).powi(2)).sum()
}

/// Points weigh as their intensities to a power, and the widths are corrected for it.
#[derive(Debug, Clone, Copy)]
pub struct Estimator {
    pub power: f64,
    /// The limits of the left width over the right.
    pub ratio: [f64; 2],
}

impl Estimator {
    fn weights(&self, y: &[f64]) -> Vec<f64> {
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

    /// By the moments of the two sides. There are at least two points.
    pub fn moments(&self, points: &Points) -> Shape {
        let Points { time, y } = *points;
        let cap = 4.0 * time.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, lesser);
        let (mut widths, mut weights) = (widths(time), self.weights(y));
        for (width, weight) in widths.iter_mut().zip(&mut weights) {
            *width = lesser(*width, cap);
            *weight *= *width;
        }
        let apex = self.balanced_apex(time, &weights);
        let (left, right) = spreads(time, &weights, apex);
        let shape = Shape { apex, left: left * self.power.sqrt(), right: right * self.power.sqrt(), scale: 1.0 };
        let shape = shape.scaled_to(points, 0.0);
        if !shape.area().is_nan() {
            return shape;
        }
        let centre = dot(y, time) / sum(y);
        let deviation = spread(time, y, centre);
        Shape::with_area(centre, deviation, deviation, dot(y, &widths))
    }

    /// At the apex of a bi-Gaussian, the ratio of the sides' widths is that of their areas.
    fn balanced_apex(&self, time: &[f64], weights: &[f64]) -> f64 {
        let points = || time.iter().copied().zip(weights.iter().copied());
        let (left, mut right) = (sums_to_midpoints(points()), sums_to_midpoints(points().rev()));
        right.reverse();
        let (total, [low, high]) = (left[left.len() - 1].0 + weights[left.len()], self.ratio);
        let first = left.partition_point(|side| side.0 / total < low / (1.0 + low));
        let last =
            left.partition_point(|side| side.0 / total <= high / (1.0 + high)).checked_sub(1).unwrap_or(left.len() - 1);
        if last <= first {
            return mean(&time[last..=first]);
        }
        // The square of the ratio of the widths over that of the areas, and its nearest values on either side of 1.
        let imbalance = |i: usize| left[i].1 * right[i].0.powi(3) / (right[i].1 * left[i].0.powi(3));
        let (mut under, mut over) = ((0.0, f64::NAN), (f64::INFINITY, f64::NAN));
        for i in first..=last {
            let candidate = (imbalance(i), time[i].midpoint(time[i + 1]));
            if candidate.0 < 1.0 && candidate.0 > under.0 {
                under = candidate;
            } else if candidate.0 >= 1.0 && candidate.0 < over.0 {
                over = candidate;
            }
        }
        if under.1.is_nan() || over.1.is_nan() {
            return under.1.max(over.1);
        }
        // Each is weighted by its own imbalance, the reverse of interpolation, as in apLCMS: users compare with it.
        let (a, b) = (-under.0.ln(), over.0.ln());
        (a * under.1 + b * over.1) / (a + b)
    }

    /// By maximising the likelihood in the widths and the apex in turn. There are at least two points.
    pub fn likelihood(&self, points: &Points) -> Shape {
        const PASSES: usize = 50;
        const SETTLED: f64 = 0.005;
        let (time, weights) = (points.time, self.weights(points.y));
        let total = sum(&weights);
        let (mut apex, mut variances) = (time[position_of_max(points.y.iter().copied())], [0.0; 2]);
        for _ in 0..PASSES {
            let middle = time.partition_point(|&time| time < apex);
            let sides = [(&time[..middle], &weights[..middle]), (&time[middle..], &weights[middle..])];
            variances = self.variances(sides.map(|(time, weights)| squares(time, weights, apex) / total));
            let pull = |side: usize| {
                (dot(sides[side].0, sides[side].1) / variances[side], sum(sides[side].1) / variances[side])
            };
            let (left, right, before) = (pull(0), pull(1), apex);
            apex = (left.0 + right.0) / (left.1 + right.1);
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

/// For the midpoint of each point and the next, the weight of the points so far and their sum of squares about it. The
/// sums are carried along with the centre, so that nothing cancels.
fn sums_to_midpoints(points: impl Iterator<Item = (f64, f64)> + Clone) -> Vec<(f64, f64)> {
    let (mut weight, mut first, mut second) = (0.0, 0.0, 0.0);
    let advance = |((time, own), (next, _)): ((f64, f64), (f64, f64))| {
        let half = (next - time).abs() / 2.0;
        weight += own;
        let at_midpoint = second + half * (2.0 * first + half * weight);
        second += 4.0 * half * (first + half * weight);
        first += 2.0 * half * weight;
        (weight, at_midpoint)
    };
    points.clone().zip(points.skip(1)).map(advance).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    type Fit = fn(&Estimator, &Points) -> Shape;

    #[test]
    fn each_estimator_recovers_a_finely_sampled_peak_at_any_power() {
        let time: Vec<f64> = (0..6000).map(|i| f64::from(i) / 50.0).collect();
        for power in [0.5, 1.0, 2.0] {
            let estimator = Estimator { power, ratio: [0.2, 5.0] };
            let fits: [(Fit, f64); 3] =
                [(Estimator::moments, 7.0), (Estimator::likelihood, 7.0), (Estimator::gaussian, 3.0)];
            for (fit, right) in fits {
                let truth = Shape::with_area(40.0, 3.0, right, 1.0);
                let found = fit(&estimator, &Points { time: &time, y: &truth.curve(&time) });
                assert_close(&[found.apex, found.left, found.right, found.area()], &[40.0, 3.0, right, 1.0], 0.02);
            }
        }
    }
}
