//! Minimisation of a smooth function by limited-memory BFGS (Nocedal 1980) with a backtracking line search.

use std::collections::VecDeque;

use super::vector::{add_scaled, divide, dot, norm};
use crate::runtime::{Result, Task};

const MEMORY: usize = 10;
/// The share of the promised decrease that a step must deliver.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const SHORTENINGS: usize = 50;
/// A single short step proves little, so convergence takes this many in a row.
const SHORT_STEPS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub struct Stopping {
    pub steps: usize,
    /// Converged once steps lower the value by less than this share of it,
    pub relative: f64,
    /// or once the value is below this.
    pub floor: f64,
}

/// A past step, and the change in the gradient over it.
struct Secant {
    step: Vec<f64>,
    change: Vec<f64>,
    curvature: f64,
}

/// Moves `point` to a minimum of `objective`, which returns its value and writes its gradient.
/// Returns whether the search converged.
pub fn minimise(
    point: &mut Vec<f64>,
    objective: impl FnMut(&[f64], &mut [f64]) -> f64,
    stopping: Stopping,
    task: &Task,
) -> Result<bool> {
    minimise_with(point, objective, None, stopping, task)
}

/// Multiplies a vector by a guess at the inverse Hessian.
pub trait Preconditioner {
    fn apply(&self, vector: &mut [f64]);
}

/// [`minimise`], which starts from a guess at the curvature if there is one.
pub fn minimise_with(
    point: &mut Vec<f64>,
    mut objective: impl FnMut(&[f64], &mut [f64]) -> f64,
    guess: Option<&dyn Preconditioner>,
    stopping: Stopping,
    task: &Task,
) -> Result<bool> {
    let mut gradient = vec![0.0; point.len()];
    let mut value = objective(point, &mut gradient);
    let mut trial = point.clone();
    let mut trial_gradient = gradient.clone();
    let mut history: VecDeque<Secant> = VecDeque::new();
    let mut short_steps = 0;

    for _ in 0..stopping.steps {
        if value < stopping.floor || short_steps == SHORT_STEPS || norm(&gradient) == 0.0 {
            return Ok(true);
        }
        task.advance(1.0 / stopping.steps as f64)?;
        let uphill = newton_step(&gradient, &history, guess);
        let slope = dot(&uphill, &gradient);
        let mut length = 1.0;
        let accepted = (0..SHORTENINGS).find_map(|_| {
            trial.copy_from_slice(point);
            add_scaled(&mut trial, -length, &uphill);
            let reached = objective(&trial, &mut trial_gradient);
            let is_enough = reached <= value - SUFFICIENT_DECREASE * length * slope;
            length *= 0.3;
            is_enough.then_some(reached)
        });
        // No step along a descent direction helps: the value is as low as rounding allows.
        let Some(reached) = accepted else { return Ok(value.is_finite()) };

        short_steps = if value - reached <= stopping.relative * value.abs() { short_steps + 1 } else { 0 };
        let difference = |new: &[f64], old: &[f64]| new.iter().zip(old).map(|(new, old)| new - old).collect::<Vec<_>>();
        let step = difference(&trial, point);
        let change = difference(&trial_gradient, &gradient);
        let curvature = dot(&step, &change);
        if curvature > 1e-12 * norm(&step) * norm(&change) {
            history.truncate(MEMORY - 1);
            history.push_front(Secant { step, change, curvature });
        } else {
            history.clear();
        }
        std::mem::swap(point, &mut trial);
        std::mem::swap(&mut gradient, &mut trial_gradient);
        value = reached;
    }
    Ok(value < stopping.floor || short_steps > 0)
}

/// The gradient times the inverse Hessian that the history, newest first, implies.
fn newton_step(gradient: &[f64], history: &VecDeque<Secant>, guess: Option<&dyn Preconditioner>) -> Vec<f64> {
    let mut direction = gradient.to_vec();
    let mut amounts = [0.0; MEMORY];
    for (secant, amount) in history.iter().zip(&mut amounts) {
        *amount = dot(&secant.step, &direction) / secant.curvature;
        add_scaled(&mut direction, -*amount, &secant.change);
    }
    if let Some(guess) = guess {
        guess.apply(&mut direction);
    } else {
        let curvature = |newest: &Secant| dot(&newest.change, &newest.change) / newest.curvature;
        divide(&mut direction, history.front().map_or(norm(gradient), curvature));
    }
    for (secant, amount) in history.iter().zip(amounts).rev() {
        let correction = amount - dot(&secant.change, &direction) / secant.curvature;
        add_scaled(&mut direction, correction, &secant.step);
    }
    direction
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn rosenbrock(point: &[f64], gradient: &mut [f64]) -> f64 {
        let x = point[0];
        let y = point[1];
        gradient.copy_from_slice(&[-400.0 * x * (y - x * x) - 2.0 * (1.0 - x), 200.0 * (y - x * x)]);
        1.0 + 100.0 * (y - x * x).powi(2) + (1.0 - x).powi(2)
    }

    #[test]
    fn finds_the_bottom_of_a_curved_valley_or_says_that_it_did_not() {
        let stopping = Stopping { steps: 500, relative: 1e-14, floor: 0.0 };
        let mut point = vec![-1.2, 1.0];
        assert_eq!(minimise(&mut point, rosenbrock, Stopping { steps: 3, ..stopping }, &Task::default()), Ok(false));
        assert_eq!(minimise(&mut point, rosenbrock, stopping, &Task::default()), Ok(true));
        assert_close(&point, &[1.0, 1.0], 1e-6);
    }
}
