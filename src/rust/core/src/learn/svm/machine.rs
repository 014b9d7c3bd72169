//! What the two solvers have in common.

use crate::runtime::{Result, Rng, Task};

/// A machine with the hinge loss and a free intercept, which learns from some of the points that it can judge.
pub trait Machine {
    /// Goes on from the last solution, whose cost was no higher. Returns whether it converged.
    fn solve(&mut self, cost: f64, rng: &mut Rng, task: &Task) -> Result<bool>;

    fn decision(&self, point: usize) -> f64;

    /// The weights and the intercept.
    fn line(&self) -> (Vec<f64>, f64);
}
