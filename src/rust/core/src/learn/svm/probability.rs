//! From the decision values of pairwise machines to class probabilities.

use crate::numeric::exponential::logistic;
use crate::numeric::matrix::Matrix;
use crate::numeric::minimise::{Stopping, minimise};
use crate::numeric::vector::{divide, dot};
use crate::runtime::{Result, Task};

/// The slope and the intercept of the logistic curve that turns a decision value into the probability of the
/// positive class. Its targets stop short of 0 and 1, so separable values have a fit too (Platt 1999).
pub fn fit_sigmoid(decisions: &[f64], signs: &[f64], task: &Task) -> Result<(f64, f64)> {
    let positives = signs.iter().filter(|&&sign| sign > 0.0).count() as f64;
    let negatives = signs.len() as f64 - positives;
    let loss = |line: &[f64], gradient: &mut [f64]| {
        gradient.fill(0.0);
        let term = |(decision, &sign): (&f64, &f64)| {
            let target = if sign > 0.0 { (positives + 1.0) / (positives + 2.0) } else { 1.0 / (negatives + 2.0) };
            let score = line[0] * decision + line[1];
            let residual = logistic(score) - target;
            gradient[0] += residual * decision;
            gradient[1] += residual;
            score.max(0.0) - logistic(score.abs()).ln() - target * score
        };
        decisions.iter().zip(signs).map(term).sum()
    };
    let mut line = vec![1.0, 0.0];
    task.part(0.0, |task| minimise(&mut line, loss, Stopping { steps: 100, relative: 1e-9, floor: 0.0 }, task))?;
    Ok((line[0], line[1]))
}

/// The class probabilities that best agree with `wins`, whose cell (i, j) is the probability of class i against
/// class j, and whose diagonal is zero: the second method of Wu, Lin and Weng (2004).
pub fn couple(wins: &Matrix) -> Vec<f64> {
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
        let p = [0.6, 0.1, 0.25, 0.05];
        assert_close(&couple(&Matrix::from_fn(4, 4, |i, j| if i == j { 0.0 } else { p[i] / (p[i] + p[j]) })), &p, 1e-6);
    }

    #[test]
    fn separable_values_meet_the_softened_targets() {
        let (slope, intercept) = fit_sigmoid(&[2.0, 2.0, -2.0], &[1.0, 1.0, -1.0], &Task::default()).unwrap();
        assert_close(&[2.0, -2.0].map(|value| logistic(slope * value + intercept)), &[0.75, 1.0 / 3.0], 1e-5);
    }
}
