//! Fits a bi-Gaussian by the moments of its two sides (Yu and Peng 2010). At the apex, the ratio of the sides' widths
//! is that of their areas.

use std::ops::RangeInclusive;

use super::shape::{Estimator, Points, Shape, moments_about, spread, spreads};
use crate::numeric::vector::{dot, mean, sum, sums_of_pairs};
use crate::runtime::simd::lesser;

/// A point's width is at most so many times the smallest gap.
const WIDEST: f64 = 4.0;

/// Room that one fit after another works in.
#[derive(Debug, Default)]
pub struct Moments {
    widths: Vec<f64>,
    weights: Vec<f64>,
    /// For each candidate for the apex, the weight to its left and their sum of squares about it.
    left: Vec<[f64; 2]>,
}

impl Moments {
    /// The apex and the widths. There are at least two points.
    #[inline(always)]
    pub fn unscaled(&mut self, estimator: &Estimator, points: &Points) -> Shape {
        self.set_widths(points.time);
        self.weights.clear();
        if estimator.power == 1.0 {
            self.weights.extend_from_slice(points.y);
        } else {
            self.weights = estimator.weights(points.y);
        }
        for (weight, width) in self.weights.iter_mut().zip(&self.widths) {
            *weight *= width;
        }
        let apex = self.balanced_apex(points.time, estimator.ratio);
        let (left, right) = spreads(points.time, &self.weights, apex);
        Shape { apex, left: left * estimator.power.sqrt(), right: right * estimator.power.sqrt(), scale: 1.0 }
    }

    /// What stands in if the last fit, which was to these points, is undefined.
    pub fn symmetric(&self, Points { time, y }: &Points) -> Shape {
        let centre = dot(y, time) / sum(y);
        let deviation = spread(time, y, centre);
        Shape::with_area(centre, deviation, deviation, dot(y, &self.widths))
    }

    #[inline(always)]
    fn set_widths(&mut self, time: &[f64]) {
        let last = time.len() - 1;
        // Gaps are positive, so their bits have their order, and whole numbers have a minimum that vectorises.
        let gaps = time.iter().zip(&time[1..]).map(|(before, after)| (after - before).to_bits() as i64);
        let cap = WIDEST * f64::from_bits(gaps.fold(i64::MAX, i64::min) as u64);
        self.widths.resize(time.len(), 0.0);
        self.widths[0] = lesser(time[1] - time[0], cap);
        self.widths[last] = lesser(time[last] - time[last - 1], cap);
        for (width, (before, after)) in self.widths[1..].iter_mut().zip(time.iter().zip(&time[2..])) {
            *width = lesser((after - before) / 2.0, cap);
        }
    }

    /// The points after which the weight so far is within the limits of the ratio. It may be empty, or one point.
    #[inline(always)]
    fn candidates(&self, [low, high]: [f64; 2]) -> RangeInclusive<usize> {
        let [total] = sums_of_pairs(&self.weights, &self.weights, |weight, _| [weight]);
        let least = total * (low / (1.0 + low));
        let most = total * (high / (1.0 + high));
        let inner = &self.weights[..self.weights.len() - 1];
        let mut so_far = 0.0;
        let mut below = 0;
        let mut within = 0;
        for weight in inner {
            so_far += weight;
            if so_far > most {
                break;
            }
            below += usize::from(so_far < least);
            within += 1;
        }
        below..=usize::checked_sub(within, 1).unwrap_or(inner.len() - 1)
    }

    /// The candidates are midpoints between points. The sums of a side are carried along with the centre, so that
    /// nothing cancels.
    #[inline(always)]
    fn balanced_apex(&mut self, time: &[f64], ratio: [f64; 2]) -> f64 {
        let (first, last) = self.candidates(ratio).into_inner();
        if last <= first {
            return mean(&time[last..=first]);
        }
        let weights = &self.weights;
        let mut side = Side::new(&time[..first], &weights[..first], time[first]);
        self.left.clear();
        for point in first..=last {
            self.left.push(side.pass(weights[point], time[point + 1] - time[point]));
        }
        // The square of the ratio of the widths over that of the areas, and its nearest values on either side of 1.
        let mut under = Candidate { imbalance: 0.0, apex: f64::NAN };
        let mut over = Candidate { imbalance: f64::INFINITY, apex: f64::NAN };
        let mut side = Side::new(&time[last + 2..], &weights[last + 2..], time[last + 1]);
        for (point, &[left_weight, left_squares]) in (first..last + 1).zip(&self.left).rev() {
            let [weight, squares] = side.pass(weights[point + 1], time[point + 1] - time[point]);
            let imbalance = left_squares * weight.powi(3) / (squares * left_weight.powi(3));
            if 0.0 < imbalance && imbalance < 1.0 && imbalance >= under.imbalance {
                under = Candidate { imbalance, apex: time[point].midpoint(time[point + 1]) };
            } else if (1.0..f64::INFINITY).contains(&imbalance) && imbalance <= over.imbalance {
                over = Candidate { imbalance, apex: time[point].midpoint(time[point + 1]) };
            }
        }
        if under.apex.is_nan() || over.apex.is_nan() {
            return under.apex.max(over.apex);
        }
        // Each is weighted by its own imbalance, the reverse of interpolation, as in apLCMS: users compare with it.
        let under_weight = -under.imbalance.ln();
        let over_weight = over.imbalance.ln();
        (under_weight * under.apex + over_weight * over.apex) / (under_weight + over_weight)
    }
}

struct Candidate {
    imbalance: f64,
    apex: f64,
}

/// The points to one side of a centre that moves away from them: their weight, and their distances and squares.
struct Side {
    weight: f64,
    distances: f64,
    squares: f64,
}

impl Side {
    #[inline(always)]
    fn new(time: &[f64], weights: &[f64], centre: f64) -> Self {
        let [weight, distances, squares] = moments_about(time, weights, centre);
        Self { weight, distances: distances.abs(), squares }
    }

    /// Takes in the point at the centre, and moves on by a `gap`. Returns the weight and the squares halfway.
    #[inline(always)]
    fn pass(&mut self, weight: f64, gap: f64) -> [f64; 2] {
        let half = gap / 2.0;
        self.weight += weight;
        let halfway = self.squares + half * (2.0 * self.distances + half * self.weight);
        self.squares += 4.0 * half * (self.distances + half * self.weight);
        self.distances += gap * self.weight;
        [self.weight, halfway]
    }
}
