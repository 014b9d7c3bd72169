//! From the decision values of pairwise machines to class probabilities.

use serde::{Deserialize, Serialize};

use crate::learn::softmax::softmax;
use crate::numeric::exponential::logistic;
use crate::numeric::matrix::Matrix;
use crate::numeric::minimise::{Stopping, minimise};
use crate::numeric::vector::{divide, dot, range};
use crate::runtime::{Result, Task};

/// No machine is ever more certain than this leaves room for.
const LEAST_PROBABILITY: f64 = 1e-7;
/// A few groups could move the border or turn the curve over, so its slope and intercept are drawn to the machine's
/// own, as by normal priors of these precisions.
const MARGIN_LINE: [f64; 2] = [1.0, 0.0];
const STIFFNESS: [f64; 2] = [1.0, 8.0];

/// The slope and the intercept of the logistic curve that turns a decision value into the probability of the
/// positive class. Its targets stop short of 0 and 1, so separable values have a fit too (Platt 1999).
/// `units` has the rows of each group, of the positive class and of the negative. A group counts once.
pub fn fit_sigmoid(decisions: &[f64], units: &[Vec<Vec<usize>>], task: &Task) -> Result<(f64, f64)> {
    let doubt = |side: usize| 1.0 / (units[side].len() + 2) as f64;
    let mut terms = Vec::new();
    for (side, target) in units.iter().zip([1.0 - doubt(0), doubt(1)]) {
        for unit in side {
            terms.extend(unit.iter().map(|&row| (decisions[row], target, 1.0 / unit.len() as f64)));
        }
    }
    let loss = |line: &[f64], gradient: &mut [f64]| {
        let strays = [line[0] - MARGIN_LINE[0], line[1] - MARGIN_LINE[1]];
        let pulls = [STIFFNESS[0] * strays[0], STIFFNESS[1] * strays[1]];
        gradient.copy_from_slice(&pulls);
        let term = |&(decision, target, weight): &(f64, f64, f64)| {
            let score = line[0] * decision + line[1];
            let residual = weight * (logistic(score) - target);
            gradient[0] += residual * decision;
            gradient[1] += residual;
            weight * (score.max(0.0) - logistic(score.abs()).ln() - target * score)
        };
        terms.iter().map(term).sum::<f64>() + dot(&pulls, &strays) / 2.0
    };
    let mut line = MARGIN_LINE.to_vec();
    task.part(0.0, |task| minimise(&mut line, loss, Stopping { steps: 100, relative: 1e-9, floor: 0.0 }, task))?;
    Ok((line[0], line[1]))
}

/// How the log odds of all pairs become the probabilities of the classes. Both are exact where the pairs agree.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub enum Coupling {
    /// The second method of Wu, Lin and Weng (2004), which models of format 1 use.
    #[default]
    LeastSquares,
    /// Each class is scored by its worst pairing, so one that beats all others wins. Least squares also heeds machines
    /// that know nothing of the sample's class, which drown the rest when few groups keep all odds modest.
    WorstPair,
}

impl Coupling {
    /// Cell (i, j) of `log_odds` is for class i against class j, and its diagonal is zero.
    pub fn apply(self, log_odds: &Matrix) -> Vec<f64> {
        let classes = log_odds.rows();
        match self {
            Self::LeastSquares => {
                let chance = |odds: f64| logistic(odds).clamp(LEAST_PROBABILITY, 1.0 - LEAST_PROBABILITY);
                couple(&Matrix::from_fn(classes, classes, |i, j| if i == j { 0.0 } else { chance(log_odds.at(i, j)) }))
            }
            Self::WorstPair => {
                let worst = |class: usize| {
                    let (least, _) = range(log_odds.row(class));
                    least.max(LEAST_PROBABILITY.ln())
                };
                let mut scores: Vec<f64> = (0..classes).map(worst).collect();
                softmax(&mut scores, 1);
                scores
            }
        }
    }
}

/// The class probabilities that best agree with `wins`, those of each class against each other.
fn couple(wins: &Matrix) -> Vec<f64> {
    let classes = wins.rows();
    let q = Matrix::from_fn(classes, classes, |i, j| {
        if i == j { dot(wins.column(i), wins.column(i)) } else { -wins.at(i, j) * wins.at(j, i) }
    });
    let mut p = vec![1.0 / classes as f64; classes];
    for _ in (0..1000).take_while(|_| classes > 1) {
        let mut qp: Vec<f64> = q.each_column().map(|column| dot(column, &p)).collect();
        let mut largest = 0.0_f64;
        for class in 0..classes {
            let step = (dot(&p, &qp) - qp[class]) / q.at(class, class);
            p[class] += step;
            qp.iter_mut().zip(q.column(class)).for_each(|(qp, q)| *qp = (*qp + step * q) / (1.0 + step));
            divide(&mut p, 1.0 + step);
            largest = largest.max(step.abs());
        }
        if largest < 1e-7 {
            break;
        }
    }
    p
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn consistent_pairs_give_back_their_probabilities() {
        let p = [0.6_f64, 0.1, 0.25, 0.05];
        for coupling in [Coupling::LeastSquares, Coupling::WorstPair] {
            assert_close(&coupling.apply(&Matrix::from_fn(4, 4, |i, j| (p[i] / p[j]).ln())), &p, 1e-6);
        }
    }

    fn sigmoid_of(groups: usize, replicates: usize, decision: f64) -> (f64, f64) {
        let rows: Vec<usize> = (0..2 * groups * replicates).collect();
        let side = |rows: &[usize]| rows.chunks(replicates).map(<[usize]>::to_vec).collect();
        let units: Vec<_> = rows.chunks(groups * replicates).map(side).collect();
        let decisions = [vec![decision; rows.len() / 2], vec![-decision; rows.len() / 2]].concat();
        fit_sigmoid(&decisions, &units, &Task::default()).unwrap()
    }

    #[test]
    fn separable_values_meet_the_softened_target_of_their_groups() {
        let log_odds = 9_f64.ln();
        for replicates in [1, 20] {
            let (slope, intercept) = sigmoid_of(8, replicates, log_odds);
            assert_close(&[slope, intercept], &[1.0, 0.0], 1e-5);
        }
    }

    #[test]
    fn only_many_groups_turn_the_curve_over() {
        let (slope_of_few, _) = sigmoid_of(2, 10, -0.5);
        let (slope_of_many, _) = sigmoid_of(50, 1, -0.5);
        assert!(slope_of_few > 0.0 && slope_of_many < 0.0);
    }
}
