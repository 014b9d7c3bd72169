//! What a score is worth in one library: the cuts below which a match is not reliable, and the references
//! that score as they should not.
//!
//! Against the other classes a reference is a stranger, and against its own it is known. No fixed cut
//! would do, since the scores of both differ from one collection to the next.

use serde::{Deserialize, Serialize};

use super::checks::Checks;
use crate::numeric::order::{quantile, sorted};

/// The share of the rightly named spectra that may be turned away.
const LOST: f64 = 0.05;
/// The shares of the strangers that a cut turns away at least, and where it need go no further. Without
/// known spectra to go by, it is the last.
const LEAST_REJECTED: f64 = 0.25;
const MOST_REJECTED: f64 = 0.95;
const REJECTED_BLINDLY: f64 = 0.5;
/// The least share of the way from the usual score of strangers to 1 that a cut lies above it.
const LEAST_LEAD: f64 = 0.1;
/// Fewer scores say little of their lower tail.
const LEAST_KNOWN: usize = 8;
/// With one class of one group there is nothing to learn from.
const BLIND_CUT: f64 = 0.5;
/// The share of its score by which a parent must lead.
const PARENT_LEAD: f64 = 0.1;
/// Where fewer references than this are named rightly, the classes overlap, and a wrong call says
/// nothing of a label.
const OVERLAP: f64 = 2.0 / 3.0;
/// Without known spectra: the score that is as good as theirs, and the lead that they have.
const BLIND_OWN: f64 = 0.9;
const BLIND_LEAD: f64 = 0.3;

/// Libraries hold this, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Cuts {
    pub class: f64,
    pub parent: f64,
}

/// An element for each reference.
#[derive(Debug, Default, Serialize)]
pub struct Doubts {
    /// Another class scores as a right one would, and leads its own by more than that usually does.
    pub is_mislabelled: Vec<bool>,
    /// Another class scores as well as its own does, or would.
    pub is_confused: Vec<bool>,
}

fn known(scores: &[Option<f64>]) -> Vec<f64> {
    sorted(scores.iter().flatten().copied())
}

/// A `figure` of the own and the rival's score for each reference that is named rightly, ascending.
fn of_right_calls(checks: &Checks, figure: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let pairs =
        checks.own.iter().zip(&checks.rival_score).filter_map(|(own, rival)| Some(((*own)?, rival.unwrap_or(0.0))));
    sorted(pairs.filter(|(own, rival)| own >= rival).map(|(own, rival)| figure(own, rival)))
}

impl Cuts {
    pub fn learn(checks: &Checks) -> Self {
        let (own, strangers) = (of_right_calls(checks, |own, _| own), known(&checks.rival_score));
        let class = cut_between(&own, &strangers);
        let foreign = known(&checks.foreign);
        let above_foreign = (!foreign.is_empty()).then(|| blind_cut(&foreign).max(quantile(&foreign, MOST_REJECTED)));
        let parent = above_foreign.map_or(class, |cut| cut.min(class));
        Self { class, parent }
    }

    /// `rival` is the best score under another parent.
    pub fn is_parent_sure(&self, score: f64, rival: Option<f64>) -> bool {
        score >= self.parent && rival.is_none_or(|rival| score - rival >= PARENT_LEAD * score)
    }

    pub fn doubts(&self, checks: &Checks) -> Doubts {
        let own = of_right_calls(checks, |own, _| own);
        let (like_own, usual_lead) = if own.len() < LEAST_KNOWN {
            (BLIND_OWN, BLIND_LEAD)
        } else {
            (quantile(&own, 0.1).max(self.class), quantile(&of_right_calls(checks, |own, rival| own - rival), 0.5))
        };

        let are_overlapping =
            own.len() >= LEAST_KNOWN && (own.len() as f64) < OVERLAP * known(&checks.own).len() as f64;

        let mut doubts = Doubts::default();
        for (own, rival) in checks.own.iter().zip(&checks.rival_score) {
            let rival = rival.unwrap_or(f64::NEG_INFINITY);
            let is_mislabelled =
                !are_overlapping && own.is_some_and(|own| rival >= like_own && rival - own > usual_lead);
            doubts.is_mislabelled.push(is_mislabelled);
            doubts
                .is_confused
                .push(!is_mislabelled && own.map_or(rival >= like_own, |own| rival > own && rival >= self.class));
        }
        doubts
    }
}

/// Both are ascending.
fn cut_between(own: &[f64], strangers: &[f64]) -> f64 {
    match (own, strangers) {
        ([], []) => BLIND_CUT,
        (_, []) => (2.0 * quantile(own, LOST) - 1.0).max(quantile(own, LOST) / 2.0),
        _ if own.len() < LEAST_KNOWN => {
            let gap = own.first().map(|least| f64::midpoint(*least, quantile(strangers, REJECTED_BLINDLY)));
            gap.unwrap_or(f64::NEG_INFINITY).max(blind_cut(strangers))
        }
        _ => {
            let (kept, rejected) = (quantile(own, LOST), quantile(strangers, MOST_REJECTED));
            kept.min(f64::midpoint(kept, rejected)).max(quantile(strangers, LEAST_REJECTED))
        }
    }
}

fn blind_cut(strangers: &[f64]) -> f64 {
    let usual = quantile(strangers, REJECTED_BLINDLY).max(0.0);
    usual + LEAST_LEAD * (1.0 - usual)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn checks(own: impl Fn(usize) -> Option<f64>, rival: impl Fn(usize) -> f64) -> Checks {
        let rival_score: Vec<_> = (0..101).map(|row| Some(rival(row))).collect();
        Checks {
            own: (0..101).map(own).collect(),
            rival: vec![Some(0); 101],
            foreign: rival_score.clone(),
            rival_score,
        }
    }

    #[test]
    fn the_cut_lies_in_the_gap_or_keeps_most_known_spectra() {
        let rising = |row: usize| row as f64 / 500.0;
        let apart = Cuts::learn(&checks(|row| Some(0.8 + rising(row)), rising));
        assert_close(&[apart.class], &[f64::midpoint(0.81, 0.19)], 1e-12);

        let overlapping = Cuts::learn(&checks(|row| Some(0.1 + rising(row)), rising));
        assert_close(&[overlapping.class], &[0.11], 1e-12);
        assert_close(&[Cuts::learn(&checks(|_| None, rising)).class], &[0.19], 1e-12);
    }

    #[test]
    fn among_classes_that_overlap_no_label_is_doubted() {
        let found = checks(|row| Some(if row % 2 == 0 { 0.6 } else { 0.3 }), |row| 0.55 + 0.1 * (row % 2) as f64);
        assert!(!Cuts::learn(&found).doubts(&found).is_mislabelled.contains(&true));
    }

    #[test]
    fn a_wrong_label_is_told_from_a_close_relative() {
        let own = |row| Some([0.1, 0.79].get(row).copied().unwrap_or(0.8));
        let found = checks(own, |row| if row < 2 { 0.82 } else { 0.4 });
        let doubts = Cuts::learn(&found).doubts(&found);
        assert_eq!(
            (&doubts.is_mislabelled[..3], &doubts.is_confused[..3]),
            (&[true, false, false][..], &[false, true, false][..])
        );
    }
}
