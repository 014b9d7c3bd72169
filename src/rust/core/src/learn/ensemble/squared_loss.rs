//! The loss for quantities: the mean squared error, in which each group counts once.

use super::loss::{HeldOut, Share};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::descending_order;
use crate::numeric::vector::{divide, range, sum};

/// A member's weight falls with this power of its loss. With few groups that beats stacking and greedy selection, which
/// follow the noise.
const POWER: i32 = 4;
const MOST_MEMBERS: usize = 20;
/// Members below this share of the best one's weight are not worth their time.
const LEAST_WEIGHT: f64 = 0.01;
/// Of standardised values. It keeps the weights of flawless members finite.
const LEAST_LOSS: f64 = 1e-20;

pub struct SquaredLoss {
    pub truth: Vec<f64>,
    pub weights: Vec<f64>,
}

impl SquaredLoss {
    pub fn judge(&self, scores: Matrix<'static>) -> HeldOut {
        let errors = scores.values().iter().zip(&self.truth).map(|(score, truth)| score - truth);
        let loss: f64 = errors.zip(&self.weights).map(|(error, weight)| weight * error * error).sum();
        HeldOut { scores, sharpness: 1.0, loss: loss + LEAST_LOSS }
    }
}

pub fn blend(members: &[&HeldOut]) -> Vec<Share> {
    let (least, _) = range(members.iter().map(|member| member.loss));
    let mut weights: Vec<f64> = members.iter().map(|member| (least / member.loss).powi(POWER)).collect();
    for (rank, member) in descending_order(&weights).into_iter().enumerate() {
        if rank >= MOST_MEMBERS || weights[member] < LEAST_WEIGHT {
            weights[member] = 0.0;
        }
    }

    let total = sum(&weights);
    divide(&mut weights, total);
    weights.into_iter().map(|weight| Share { weight, factor: weight }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn twice_the_loss_has_a_sixteenth_of_the_weight() {
        let loss = SquaredLoss { truth: vec![0.0, 0.0], weights: vec![0.5, 0.5] };
        let members =
            [[1.0, -1.0], [2.0, 0.0], [9.0, 9.0]].map(|scores| loss.judge(Matrix::new(2, 1, scores.to_vec())));
        let weights: Vec<f64> = blend(&members.each_ref()).iter().map(|share| share.weight).collect();
        assert_close(&weights, &[16.0 / 17.0, 1.0 / 17.0, 0.0], 1e-12);
    }
}
