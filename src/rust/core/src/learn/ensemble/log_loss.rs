//! The loss for classes: from held-out scores to a calibrated vote.
//!
//! Each member gets a temperature (Guo et al. 2017), and the vote is the softmax of a weighted sum of the members' scores.
//! The weights come from greedy selection with replacement (Caruana et al. 2004). All of it minimises the log loss, in
//! which each group counts once.

use super::loss::{Blend, HeldOut, Share};
use crate::learn::groups::Strata;
use crate::learn::softmax::largest_of_rows;
use crate::numeric::exponential::{exp, ln};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::ascending_order;
use crate::numeric::vector::{add_scaled, divide, dot, gather, position_of_max, sum, sum_pairs};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task};

const SHARPNESS: [f64; 2] = [0.001, 1000.0];
const NEWTON_STEPS: usize = 30;
const PICKS: usize = 12;
/// With few groups the greedy picks follow the noise, so the best members have one each to begin with: a sixth of all
/// members, up to this many.
const FIRST_PICKS: usize = 4;
/// Up to this many groups there are twice as many of those.
const FEW_GROUPS: f64 = 30.0;
/// Among many classes each trial of a pick is costly, and only the best members are tried.
const MANY_CLASSES: usize = 50;
const MOST_CANDIDATES: usize = 8;
/// A choice that rests on fewer groups is worse than none.
const LEAST_GROUPS: f64 = 3.5;
const LEAST_GROUPS_PER_CLASS: f64 = 0.05;
/// The least share of even odds in a vote that could not be judged. It is more among few classes.
const BLIND_LUCK: f64 = 0.2;
/// Without evidence a vote on two classes is luck with this chance, and with half of that at a log likelihood ratio of so
/// much. They were set on simulated studies of 10 to 80 groups.
const MOST_LUCK: f64 = 0.2;
const HALF_EVIDENCE: f64 = 18.0;

pub struct LogLoss {
    classes: Vec<usize>,
    /// They sum to 1, or are all 0 if no row can be judged.
    weights: Vec<f64>,
    /// The share of each row's truth that is spread over all classes. However well a few groups are told apart, the
    /// next may be missed (Platt 1999).
    doubt: f64,
    groups: f64,
    is_blind: bool,
}

impl LogLoss {
    /// Of the `judged` rows. A class of one group is unknown whenever that is held out, so its rows count for nothing.
    pub fn new(strata: &Strata, judged: &[usize]) -> Self {
        let mut of_row = vec![0.0; strata.of_row.len()];
        for unit in strata.units().iter().filter(|units| units.len() > 1).flatten() {
            unit.iter().for_each(|&row| of_row[row] = 1.0 / unit.len() as f64);
        }
        let mut weights = gather(&of_row, judged);
        let groups = sum(&weights);
        if groups > 0.0 {
            divide(&mut weights, groups);
        }
        let is_blind = groups < LEAST_GROUPS.max(strata.count as f64 * LEAST_GROUPS_PER_CLASS);
        Self { classes: gather(&strata.of_row, judged), weights, doubt: 1.0 / (groups + 2.0), groups, is_blind }
    }

    pub fn is_blind(&self) -> bool {
        self.is_blind
    }

    pub fn error_rate(&self, scores: &Matrix) -> f64 {
        let is_wrong = |(row, &class): (usize, &usize)| f64::from(position_of_max(scores.row(row)) != class);
        dot(&self.classes.iter().enumerate().map(is_wrong).collect::<Vec<_>>(), &self.weights)
    }

    /// The loss is convex in the sharpness, so Newton's method finds it, kept within a shrinking bracket.
    pub fn temper(&self, scores: Matrix<'static>, start: f64) -> HeldOut {
        if self.is_blind() {
            return HeldOut { sharpness: self.blind_sharpness(&scores), scores, loss: 0.0 };
        }
        let own: Vec<f64> = self.classes.iter().enumerate().map(|(row, &class)| scores.at(row, class)).collect();
        let any = scores.each_column().map(|column| dot(column, &self.weights)).sum::<f64>() / scores.columns() as f64;
        let target = (1.0 - self.doubt) * dot(&own, &self.weights) + self.doubt * any;
        let largest = largest_of_rows(scores.values(), scores.rows());

        let [mut low, mut high] = SHARPNESS;
        let mut next = start.clamp(low, high);
        let mut held_out = HeldOut { scores, sharpness: next, loss: f64::NAN };
        for _ in 0..NEWTON_STEPS {
            let sharpness = next;
            let [log_sum, mean, variance] = self.moments(&held_out.scores, &largest, sharpness);
            held_out.sharpness = sharpness;
            held_out.loss = log_sum - sharpness * target;
            let slope = mean - target;
            *(if slope > 0.0 { &mut high } else { &mut low }) = sharpness;
            let newton = sharpness - slope / variance;
            next = if low <= newton && newton <= high { newton } else { (low * high).sqrt() };
            if (next - sharpness).abs() <= 0.002 * sharpness {
                break;
            }
        }
        held_out
    }

    /// What is left out is then a stranger, whose scores show only how those of wrong classes scatter. This is the
    /// sharpness at which the right class just keeps up with the best of those.
    fn blind_sharpness(&self, scores: &Matrix) -> f64 {
        let scatter = (dot(scores.values(), scores.values()) / scores.values().len() as f64).sqrt();
        let sharpness = (2.0 * ln(scores.columns() as f64)).sqrt() / scatter;
        if sharpness.is_finite() { sharpness.clamp(SHARPNESS[0], SHARPNESS[1]) } else { 1.0 }
    }

    /// Over the rows: the logarithm of the sum of the exponentials, and the mean and variance of the score under them.
    fn moments(&self, scores: &Matrix, largest: &[f64], sharpness: f64) -> [f64; 3] {
        let rows = scores.rows();
        let [mut totals, mut means, mut squares] = [(); 3].map(|()| vec![0.0; rows]);
        let (totals, means, squares, largest) =
            (&mut totals[..rows], &mut means[..rows], &mut squares[..rows], &largest[..rows]);
        vectorised!({
            for scores in scores.values().chunks_exact(rows) {
                for row in 0..rows {
                    let (score, odds) = (scores[row], exp(sharpness * (scores[row] - largest[row])));
                    totals[row] += odds;
                    means[row] += odds * score;
                    squares[row] += odds * score * score;
                }
            }
            for row in 0..rows {
                means[row] /= totals[row];
                squares[row] /= totals[row];
                totals[row] = sharpness * largest[row] + ln(totals[row]);
            }
        });

        let squared_means = sum_pairs(means, &self.weights, |mean, weight| weight * mean * mean);
        [dot(totals, &self.weights), dot(means, &self.weights), dot(squares, &self.weights) - squared_means]
    }

    /// The best of many members can look good by luck on a few groups, and the more easily the fewer classes there are.
    /// Mixing in even odds by that chance spares the sure calls their overconfidence, and moves the others little.
    fn luck(&self, vote: &HeldOut) -> f64 {
        if vote.scores.columns() < 2 {
            return 0.0;
        }
        let scores = &vote.scores;
        let log_ratio = self.groups * (ln(scores.columns() as f64) - vote.loss).max(0.0);

        // That ratio has a ceiling, which luck can reach. Margins that are large beside their spread say more.
        let rows = self.classes.iter().enumerate();
        let margins: Vec<f64> = rows
            .map(|(row, &class)| scores.at(row, class) - scores.row(row).sum::<f64>() / scores.columns() as f64)
            .collect();
        let usual = dot(&margins, &self.weights).max(0.0);
        let variance = sum_pairs(&margins, &self.weights, |margin, weight| weight * (margin - usual).powi(2));
        let evidence = log_ratio.max(self.groups * usual * usual / variance / 8.0);

        MOST_LUCK / (scores.columns() - 1) as f64 / (1.0 + (evidence / HALF_EVIDENCE).powi(4))
    }

    pub fn blend(&self, members: &[&HeldOut], task: &Task) -> Result<Blend> {
        let best_first = ascending_order(&members.iter().map(|member| member.loss).collect::<Vec<_>>());
        if self.is_blind() {
            let luck = BLIND_LUCK.max(2.0 / (members[0].scores.columns() + 2) as f64);
            let share = |(index, member): (usize, &&HeldOut)| {
                let weight = f64::from(index == best_first[0]);
                Share { weight, factor: weight * member.sharpness }
            };
            return Ok(Blend { shares: members.iter().enumerate().map(share).collect(), luck });
        }

        let caution = if self.groups <= FEW_GROUPS { 2 } else { 1 };
        let first_picks = &best_first[..(caution * members.len().div_ceil(6).min(FIRST_PICKS)).min(members.len())];
        let is_costly = members[0].scores.columns() > MANY_CLASSES;
        let candidates: Vec<usize> = if is_costly {
            best_first.iter().copied().take(MOST_CANDIDATES).collect()
        } else {
            (0..members.len()).collect()
        };

        let nothing = Matrix::zeros(self.classes.len(), members[0].scores.columns());
        let mut vote = HeldOut { scores: nothing, sharpness: 2.0, loss: f64::NAN };
        let mut picks = vec![0.0; members.len()];
        for round in 0..PICKS {
            let with = |index: usize| {
                let mut scores = vote.scores.clone();
                add_scaled(scores.values_mut(), members[index].sharpness, members[index].scores.values());
                self.temper(scores, vote.sharpness * round.max(1) as f64 / (round + 1).max(2) as f64)
            };
            let pick = match first_picks.get(round) {
                Some(&index) => index,
                None => {
                    let gains = task.part(0.0, |task| task.map(&candidates, |&index, _| Ok(-with(index).loss)))?;
                    candidates[position_of_max(gains)]
                }
            };
            vote = with(pick);
            picks[pick] += 1.0;
        }
        let share = |(member, picks): (&&HeldOut, f64)| Share {
            weight: picks / PICKS as f64,
            factor: picks * member.sharpness * vote.sharpness,
        };
        Ok(Blend { shares: members.iter().zip(picks).map(share).collect(), luck: self.luck(&vote) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn alternating(rows: usize, replicates: usize) -> LogLoss {
        let of_row = (0..rows).map(|row| row / replicates % 2).collect();
        let strata = Strata { of_row, count: 2, groups: (0..rows).map(|row| row / replicates).collect() };
        LogLoss::new(&strata, &strata.all_rows())
    }

    /// The second class scores 1 or -1, with normal errors.
    fn noisy(truth: &LogLoss, seed: u64, deviation: f64) -> HeldOut {
        let errors = noise(seed, truth.classes.len());
        let score =
            |row: usize, class| class as f64 * (2.0 * truth.classes[row] as f64 - 1.0 + deviation * errors[row]);
        truth.temper(Matrix::from_fn(errors.len(), 2, score), 1.0)
    }

    #[test]
    fn the_sharpness_is_that_of_the_true_log_odds() {
        assert_close(&[noisy(&alternating(20000, 1), 1, 2.0).sharpness], &[0.5], 0.03);
    }

    #[test]
    fn flawless_scores_are_as_sure_as_their_groups_allow() {
        for replicates in [1, 30] {
            let sharpness = noisy(&alternating(8 * replicates, replicates), 1, 0.0).sharpness;
            assert_close(&[sharpness], &[19_f64.ln()], 0.01);
        }
    }

    #[test]
    fn independent_parts_share_the_vote_and_add_their_evidence() {
        let truth = alternating(5000, 1);
        let members = [noisy(&truth, 1, 2.0), noisy(&truth, 2, 2.0)];
        let shares = truth.blend(&[&members[0], &members[1]], &Task::default()).unwrap().shares;
        for share in shares {
            assert_close(&[share.weight, share.factor], &[0.5, 0.5], 0.1);
        }
    }
}
