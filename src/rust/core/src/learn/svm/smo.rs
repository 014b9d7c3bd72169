//! A machine with the hinge loss, by sequential minimal optimisation on the inner products of its points. Each step
//! moves the two dual variables that promise most to second order (Fan, Chen and Lin 2005). Few points ever move, so
//! the steps are taken in spells, among the points that may move when a spell begins.

use pulp::as_arrays;

use super::machine::Machine;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::times;
use crate::numeric::vector::{add_scaled, gather, range};
use crate::runtime::simd::{greater, vectorised};
use crate::runtime::{Result, Rng, Task};

/// In units of the margin.
const TOLERANCE: f64 = 0.01;
/// The most spells, and the steps of one for each of its points.
const SPELLS: usize = 5000;
const STEPS_PER_POINT: usize = 3;
/// Stands in for the squared distance between two equal points.
const LEAST_DISTANCE: f64 = 1e-12;

pub struct Smo<'a> {
    /// A column for each point.
    points: &'a Matrix<'a>,
    products: &'a Matrix<'a>,
    /// 1 or -1 for each point.
    signs: &'a [f64],
    used: Vec<usize>,
    /// Each point's dual variable times its sign.
    duals: Vec<f64>,
    /// For each point, the intercept that would put it on its margin.
    wanted: Vec<f64>,
    intercept: f64,
}

impl<'a> Smo<'a> {
    pub fn new(points: &'a Matrix<'a>, products: &'a Matrix<'a>, signs: &'a [f64], used: &[usize]) -> Self {
        let duals = vec![0.0; signs.len()];
        Self { points, products, signs, used: used.to_vec(), duals, wanted: signs.to_vec(), intercept: 0.0 }
    }

    fn bounds(&self, point: usize, cost: f64) -> [f64; 2] {
        if self.signs[point] > 0.0 { [0.0, cost] } else { [-cost, 0.0] }
    }

    fn spell(&self, active: &[usize], cost: f64) -> Spell {
        let products = self.products.select(active, active);
        let mut spell = Spell {
            lengths: products.array().diag().to_vec(),
            products,
            bounds: active.iter().map(|&point| self.bounds(point, cost)).collect(),
            duals: gather(&self.duals, active),
            wanted: gather(&self.wanted, active),
            may_rise: vec![0.0; active.len()],
            may_fall: vec![0.0; active.len()],
        };
        (0..active.len()).for_each(|point| spell.set_dual(point, spell.duals[point]));
        spell
    }
}

impl Machine for Smo<'_> {
    fn solve(&mut self, cost: f64, _: &mut Rng, task: &Task) -> Result<bool> {
        let mut spell = 0;
        loop {
            spell += 1;
            task.check()?;
            let may_rise = |&point: &usize| self.duals[point] < self.bounds(point, cost)[1];
            let may_fall = |&point: &usize| self.duals[point] > self.bounds(point, cost)[0];
            let used = || self.used.iter().copied();
            // At the solution the intercept is above the first of these, and below the second.
            let (_, above) = range(used().filter(may_rise).map(|point| self.wanted[point]));
            let (below, _) = range(used().filter(may_fall).map(|point| self.wanted[point]));
            if above - below < TOLERANCE || spell == SPELLS {
                self.intercept = above.midpoint(below);
                return Ok(above - below < TOLERANCE);
            }
            let may_move = |point: &usize| {
                (may_rise(point) && self.wanted[*point] >= below) || (may_fall(point) && self.wanted[*point] <= above)
            };
            let active: Vec<usize> = used().filter(may_move).collect();
            let duals = self.spell(&active, cost).run();
            for (&point, dual) in active.iter().zip(duals) {
                if dual != self.duals[point] {
                    add_scaled(&mut self.wanted, self.duals[point] - dual, self.products.column(point));
                    self.duals[point] = dual;
                }
            }
        }
    }

    fn decision(&self, point: usize) -> f64 {
        self.signs[point] - self.wanted[point] + self.intercept
    }

    fn line(&self) -> (Vec<f64>, f64) {
        (times(self.points, &self.duals), self.intercept)
    }
}

/// The problem among some of the points.
struct Spell {
    products: Matrix<'static>,
    lengths: Vec<f64>,
    bounds: Vec<[f64; 2]>,
    duals: Vec<f64>,
    wanted: Vec<f64>,
    /// Zero where a dual is free to rise, or to fall, and otherwise minus infinity.
    may_rise: Vec<f64>,
    may_fall: Vec<f64>,
}

impl Spell {
    /// Returns the duals.
    fn run(mut self) -> Vec<f64> {
        let mut scores = vec![0.0; self.duals.len()];
        vectorised!(for _ in 0..STEPS_PER_POINT * scores.len() {
            let Some(pair) = self.choose(&mut scores) else { break };
            self.step(pair);
        });
        self.duals
    }

    #[inline(always)]
    fn set_dual(&mut self, point: usize, dual: f64) {
        let [least, most] = self.bounds[point];
        self.duals[point] = dual;
        self.may_rise[point] = if dual < most { 0.0 } else { f64::NEG_INFINITY };
        self.may_fall[point] = if dual > least { 0.0 } else { f64::NEG_INFINITY };
    }

    /// The dual to raise and the one to lower, unless no pair is worth a step.
    #[inline(always)]
    fn choose(&self, scores: &mut [f64]) -> Option<[usize; 2]> {
        scores.iter_mut().zip(&self.wanted).zip(&self.may_rise).for_each(|((score, own), bar)| *score = own + bar);
        let highest = greatest(scores);
        let up = scores.iter().position(|&score| score == highest)?;
        let gaps = scores.iter_mut().zip(&self.wanted).zip(&self.may_fall);
        gaps.for_each(|((gap, own), bar)| *gap = highest - own + bar);
        if greatest(scores) < TOLERANCE / 2.0 {
            return None;
        }
        let own_length = self.lengths[up];
        for ((gap, length), product) in scores.iter_mut().zip(&self.lengths).zip(self.products.column(up)) {
            let gain = greater(*gap, 0.0);
            *gap = gain * gain / greater(own_length + length - 2.0 * product, LEAST_DISTANCE);
        }
        let best = greatest(scores);
        scores.iter().position(|&gain| gain == best).map(|down| [up, down])
    }

    #[inline(always)]
    fn step(&mut self, [up, down]: [usize; 2]) {
        let distance = self.lengths[up] + self.lengths[down] - 2.0 * self.products.at(up, down);
        let [_, most] = self.bounds[up];
        let [least, _] = self.bounds[down];
        let headroom = most - self.duals[up];
        let footroom = self.duals[down] - least;
        let step = ((self.wanted[up] - self.wanted[down]) / distance.max(LEAST_DISTANCE)).min(headroom).min(footroom);
        self.set_dual(up, if step == headroom { most } else { self.duals[up] + step });
        self.set_dual(down, if step == footroom { least } else { self.duals[down] - step });
        let products = self.products.column(up).iter().zip(self.products.column(down));
        self.wanted.iter_mut().zip(products).for_each(|(wanted, (up, down))| *wanted -= step * (up - down));
    }
}

#[inline(always)]
fn greatest(values: &[f64]) -> f64 {
    let (blocks, rest) = as_arrays::<8, _>(values);
    let mut parts = [f64::NEG_INFINITY; 8];
    for block in blocks {
        parts.iter_mut().zip(block).for_each(|(part, &value)| *part = greater(value, *part));
    }
    parts.iter().chain(rest).fold(f64::NEG_INFINITY, |most, &value| greater(value, most))
}
