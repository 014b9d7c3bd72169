//! The machine of one pair of classes, calibrated on the decision values of groups that are held out.

use super::descent::Descent;
use super::machine::Machine;
use super::probability::fit_sigmoid;
use super::smo::Smo;
use crate::learn::data::Labels;
use crate::learn::folds::Resampling;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::gram;
use crate::numeric::vector::{add_scaled, dot, gather};
use crate::runtime::{Result, Seed, Task};

const CALIBRATION_FOLDS: usize = 5;
/// With more points than this, or than a few for each feature, their inner products cost more than they save.
const MOST_FOR_SMO: usize = 3000;
const POINTS_PER_FEATURE: usize = 4;

/// The log odds of a pair's first class, at one cost.
pub struct LogOdds {
    /// For each feature, and then the intercept.
    pub weights: Vec<f64>,
    pub converged: bool,
}

pub struct Pair {
    /// A column for each point, less the centre. That changes only the intercept, and speeds the descent.
    points: Matrix<'static>,
    centre: Vec<f64>,
    labels: Labels,
    signs: Vec<f64>,
}

impl Pair {
    /// `points` has a column for each row of `labels`, and `sides` lists those of the two classes.
    pub fn new(points: &Matrix, labels: &Labels, sides: [&[usize]; 2]) -> Self {
        let members = sides.concat();
        let of_row = (0..members.len()).map(|i| usize::from(i >= sides[0].len())).collect();
        let labels = Labels { of_row, classes: 2, ..labels.select(&members) };
        let mut centre = vec![0.0; points.rows()];
        members.iter().for_each(|&i| add_scaled(&mut centre, 1.0 / members.len() as f64, points.column(i)));
        let centred = |feature: usize, i: usize| points.at(feature, members[i]) - centre[feature];
        let points = Matrix::from_fn(points.rows(), members.len(), centred);
        Self { points, centre, signs: gather(&[1.0, -1.0], &labels.of_row), labels }
    }

    /// One fit for each cost.
    pub fn fit(&self, costs: &[f64], seed: Seed, task: &Task) -> Result<Vec<LogOdds>> {
        let Self { points, signs, .. } = self;
        if points.columns() > MOST_FOR_SMO.min(POINTS_PER_FEATURE * points.rows()) {
            return self.fit_with(|used| Descent::new(points, signs, used), costs, seed, task);
        }
        let products = task.part(0.0, |task| gram(points.array(), task))?;
        self.fit_with(|used| Smo::new(points, &products, signs, used), costs, seed, task)
    }

    fn fit_with<M: Machine>(
        &self,
        machine_for: impl Fn(&[usize]) -> M,
        costs: &[f64],
        seed: Seed,
        task: &Task,
    ) -> Result<Vec<LogOdds>> {
        let all: Vec<usize> = (0..self.signs.len()).collect();
        let strata = self.labels.strata();
        // A class of one group cannot be held out, so its machine is calibrated on the training rows.
        let units = strata.units();
        let can_hold_out = units.iter().all(|side| side.len() > 1);
        let folds = Resampling::once(CALIBRATION_FOLDS);
        let mut splits = if can_hold_out { folds.splits(&all, &strata, seed, task)? } else { Vec::new() };
        // Where groups hold both classes, a fold may still take all of one.
        splits.retain(|split| self.labels.members(&split.train).iter().all(|side| !side.is_empty()));
        let mut inner: Vec<M> = splits.iter().map(|split| machine_for(&split.train)).collect();
        let mut machine = machine_for(&all);
        let mut rng = seed.rng();

        let fit_from_last = |&cost: &f64| {
            let converged = machine.solve(cost, &mut rng, task)?;
            let mut decisions: Vec<f64> = all.iter().map(|&i| machine.decision(i)).collect();
            for (machine, split) in inner.iter_mut().zip(&splits) {
                machine.solve(cost, &mut rng, task)?;
                split.test.iter().for_each(|&i| decisions[i] = machine.decision(i));
            }
            let (slope, offset) = fit_sigmoid(&decisions, &units, task)?;
            let (weights, intercept) = machine.line();
            let intercept = slope * (intercept - dot(&weights, &self.centre)) + offset;
            task.advance(1.0 / costs.len() as f64)?;
            let weights = weights.iter().map(|weight| slope * weight).chain([intercept]).collect();
            Ok(LogOdds { weights, converged })
        };
        costs.iter().map(fit_from_last).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn lines(points: &Matrix, signs: &[f64], cost: f64) -> [Vec<f64>; 2] {
        let task = Task::default();
        let all: Vec<usize> = (0..signs.len()).collect();
        let products = gram(points.array(), &task).unwrap();
        let machines: [&mut dyn Machine; 2] =
            [&mut Descent::new(points, signs, &all), &mut Smo::new(points, &products, signs, &all)];
        machines.map(|machine| {
            assert_eq!(machine.solve(cost, &mut Seed::new(1).rng(), &task), Ok(true));
            let (weights, intercept) = machine.line();
            [weights, vec![intercept / 4.0]].concat()
        })
    }

    #[test]
    fn the_widest_margin_is_found_away_from_the_origin() {
        let points = Matrix::new(2, 4, vec![3.0, 0.0, 2.0, 1.0, 5.0, 0.0, 7.0, -1.0]);
        for line in lines(&points, &[-1.0, -1.0, 1.0, 1.0], 10.0) {
            assert_close(&line, &[1.0, 0.0, -1.0], 0.02);
        }
    }

    #[test]
    fn the_solvers_agree_on_classes_that_overlap() {
        let points = Matrix::new(5, 80, noise(1, 400));
        let signs: Vec<f64> = points.row(0).zip(noise(2, 80)).map(|(x, error)| (x + error).signum()).collect();
        let [descent, smo] = lines(&points, &signs, 1.0);
        assert_close(&descent, &smo, 0.03);
    }
}
