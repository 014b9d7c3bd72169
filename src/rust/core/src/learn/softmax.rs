//! The softmax and its log loss, for scores with a column for each class.

use crate::numeric::exponential::exp;
use crate::numeric::matrix::Matrix;
use crate::numeric::minimise::Stopping;
use crate::numeric::vector::{add_scaled, dot};
use crate::runtime::simd::{greater, vectorised};

/// When a penalised log loss has been minimised. Without a penalty, separable classes have no minimum, and the floor
/// ends their fit.
pub const STOPPING: Stopping = Stopping { steps: 1000, relative: 1e-8, floor: 1e-4 };

pub fn largest_of_rows(scores: &[f64], rows: usize) -> Vec<f64> {
    let mut largest = vec![f64::NEG_INFINITY; rows];
    vectorised!(for column in scores.chunks_exact(rows) {
        largest.iter_mut().zip(column).for_each(|(largest, &score)| *largest = greater(score, *largest));
    });
    largest
}

/// The softmax. Returns each row's largest score, and its sum of exponentials relative to that.
pub fn normalise(scores: &mut [f64], rows: usize) -> (Vec<f64>, Vec<f64>) {
    let largest = largest_of_rows(scores, rows);
    let mut total = vec![0.0; rows];
    vectorised!({
        for column in scores.chunks_exact_mut(rows) {
            for ((score, largest), total) in column.iter_mut().zip(&largest).zip(&mut total) {
                *score = exp(*score - largest);
                *total += *score;
            }
        }
        for column in scores.chunks_exact_mut(rows) {
            column.iter_mut().zip(&total).for_each(|(score, total)| *score /= total);
        }
    });
    (largest, total)
}

/// Turns the column-major scores of `rows` rows into probabilities.
pub fn softmax(scores: &mut [f64], rows: usize) {
    if rows > 0 {
        normalise(scores, rows);
    }
}

/// The negative log likelihood of the classes. The scores are replaced by its gradient with respect to them.
pub fn log_loss(scores: &mut [f64], classes: &[usize]) -> f64 {
    let rows = classes.len();
    let own: Vec<f64> = classes.iter().enumerate().map(|(row, class)| scores[class * rows + row]).collect();
    let (largest, total) = normalise(scores, rows);
    classes.iter().enumerate().for_each(|(row, class)| scores[class * rows + row] -= 1.0);
    (0..rows).map(|row| (largest[row] - own[row]) + total[row].ln()).sum()
}

/// The penalty `decay * sum(weight^2)`. Its gradient is added to `gradient`.
pub fn weight_decay(decay: f64, weights: &[f64], gradient: &mut [f64]) -> f64 {
    add_scaled(gradient, 2.0 * decay, weights);
    decay * dot(weights, weights)
}

/// At least three decays: log-spaced from 0.1 down to 1e-4, and then 0.
pub fn decay_path(length: usize) -> Vec<f64> {
    let steps = length.max(3) - 2;
    (0..=steps).map(|i| 10_f64.powf(-1.0 - 3.0 * i as f64 / steps as f64)).chain([0.0]).collect()
}

/// Moves each row of probabilities towards even odds, as far as it lacks trust. The order of the classes stays.
pub fn temper(probabilities: &mut Matrix, trust: &[f64]) {
    let even = 1.0 / probabilities.columns() as f64;
    for column in probabilities.each_column_mut() {
        for (chance, trust) in column.iter_mut().zip(trust).filter(|(_, trust)| **trust < 1.0) {
            *chance = trust * *chance + (1.0 - trust) * even;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn extreme_scores_give_a_finite_loss() {
        let mut scores = [1e4, 0.0, -1e4, 0.0];
        assert_close(&[log_loss(&mut scores, &[1, 0])], &[2e4 + 2_f64.ln()], 1e-9);
        assert_close(&scores, &[1.0, -0.5, -1.0, 0.5], 1e-12);
    }

    #[test]
    fn decays_run_from_strong_to_none() {
        assert_close(&decay_path(5), &[0.1, 0.01, 0.001, 1e-4, 0.0], 1e-15);
        assert_eq!(decay_path(1).len(), 3);
    }

    #[test]
    fn doubt_keeps_the_order_of_the_classes() {
        let mut probabilities = Matrix::new(2, 2, vec![1.0, 0.9, 0.0, 0.1]);
        temper(&mut probabilities, &[0.5, 1.0]);
        assert_eq!(probabilities.values(), [0.75, 0.9, 0.25, 0.1]);
    }
}
