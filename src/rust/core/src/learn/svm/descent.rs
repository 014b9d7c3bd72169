//! A linear machine with the hinge loss, by coordinate descent on its dual (Hsieh et al. 2008).
//!
//! That method penalises the intercept like any weight. Here the penalty is centred on the last intercept found, and
//! moved until it has no effect (the method of multipliers), which gives the machine with a free intercept.

use super::machine::Machine;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{add_scaled, dot};
use crate::runtime::random::shuffle;
use crate::runtime::{Result, Rng, Task};

/// In units of the margin.
const TOLERANCE: f64 = 0.01;
/// The most visits for each point.
const VISITS: usize = 5000;

/// A point to learn from, with its dual variable.
#[derive(Clone, Copy)]
struct Dual {
    point: usize,
    squared_length: f64,
    value: f64,
}

pub struct Descent<'a> {
    /// A column for each point.
    points: &'a Matrix<'a>,
    /// 1 or -1 for each point.
    signs: &'a [f64],
    duals: Vec<Dual>,
    weights: Vec<f64>,
    intercept: f64,
    /// The sum of the signed dual variables, which is zero at the solution.
    imbalance: f64,
}

impl<'a> Descent<'a> {
    pub fn new(points: &'a Matrix<'a>, signs: &'a [f64], used: &[usize]) -> Self {
        let at_zero = |&point: &usize| {
            let coordinates = points.column(point);
            Dual { point, squared_length: dot(coordinates, coordinates), value: 0.0 }
        };
        let duals = used.iter().map(at_zero).collect();
        Self { points, signs, duals, weights: vec![0.0; points.rows()], intercept: 0.0, imbalance: 0.0 }
    }

    /// Visits the active points, and returns the largest violation of optimality. A point that is held at a bound by
    /// more than `slack` is set aside.
    fn sweep(&mut self, active: &mut usize, cost: f64, stiffness: f64, slack: f64) -> f64 {
        let mut position = 0;
        let mut violation = 0.0_f64;
        while position < *active {
            let Dual { point, squared_length, value: dual } = self.duals[position];
            let gradient = self.signs[point] * self.decision(point) - 1.0;
            let moved = (dual - gradient / (squared_length + stiffness)).clamp(0.0, cost);
            if moved != dual {
                violation = violation.max(gradient.abs());
                let step = (moved - dual) * self.signs[point];
                add_scaled(&mut self.weights, step, self.points.column(point));
                self.intercept += stiffness * step;
                self.imbalance += step;
                self.duals[position].value = moved;
            } else if gradient.abs() > slack {
                *active -= 1;
                self.duals.swap(position, *active);
                continue;
            }
            position += 1;
        }
        violation
    }
}

impl Machine for Descent<'_> {
    fn decision(&self, point: usize) -> f64 {
        dot(&self.weights, self.points.column(point)) + self.intercept
    }

    fn solve(&mut self, cost: f64, rng: &mut Rng, task: &Task) -> Result<bool> {
        let count = self.duals.len();
        let mean_length = self.duals.iter().map(|dual| dual.squared_length).sum::<f64>() / count as f64;
        let stiffness = (mean_length / (count as f64).sqrt()).max(1.0);
        let mut active = count;
        let mut visits = 0;
        let mut last_violation = f64::INFINITY;
        while visits < VISITS * count {
            task.check()?;
            visits += active.max(1);
            let was_complete = active == count;
            shuffle(rng, &mut self.duals[..active]);
            let violation = self.sweep(&mut active, cost, stiffness, last_violation);
            let pull = stiffness * self.imbalance;
            last_violation = violation.max(pull.abs());
            if last_violation < TOLERANCE {
                if was_complete {
                    return Ok(true);
                }
                active = count;
                last_violation = f64::INFINITY;
            } else if violation < pull.abs() {
                self.intercept += pull;
                // A point that was set aside may be what the balance needs.
                if violation < TOLERANCE {
                    active = count;
                }
            }
        }
        Ok(false)
    }

    fn line(&self) -> (Vec<f64>, f64) {
        (self.weights.clone(), self.intercept)
    }
}
