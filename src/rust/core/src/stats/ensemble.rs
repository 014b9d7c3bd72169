//! Combines the class probabilities of several models.

use serde::Serialize;

use super::tails::chi_squared_upper;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::position_of_max;

/// Scores with a row for each sample and a column for each class, and each sample's best class.
#[derive(Debug, PartialEq, Serialize)]
pub struct Verdict {
    pub scores: Matrix<'static>,
    pub class: Vec<usize>,
}

impl Verdict {
    /// The first class wins a tie.
    pub fn new(scores: Matrix<'static>) -> Self {
        Self { class: (0..scores.rows()).map(|row| position_of_max(scores.row(row))).collect(), scores }
    }
}

/// Each model's verdict, with its probabilities limited to [0, 1]. If there are several, two more follow: Fisher's
/// combination of the probabilities, and the share of the models that vote for each class.
pub fn combine(models: &[Matrix]) -> Vec<Verdict> {
    let Some(first) = models.first() else { return Vec::new() };
    let rows = first.rows();
    let classes = first.columns();
    let limited = |p: f64| if p.is_finite() { p.clamp(0.0, 1.0) } else { 0.0 };
    let verdict = |model: &Matrix| Verdict::new(Matrix::from_fn(rows, classes, |row, k| limited(model.at(row, k))));
    let mut verdicts: Vec<Verdict> = models.iter().map(verdict).collect();
    if models.len() > 1 {
        let count = models.len() as f64;
        let fisher = Matrix::from_fn(rows, classes, |row, k| {
            chi_squared_upper(verdicts.iter().map(|one| -2.0 * one.scores.at(row, k).ln()).sum(), 2.0 * count)
        });
        let votes = Matrix::from_fn(rows, classes, |row, k| {
            verdicts.iter().filter(|one| one.class[row] == k).count() as f64 / count
        });
        verdicts.extend([fisher, votes].map(Verdict::new));
    }
    verdicts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn one_model_can_rule_a_class_out() {
        let verdicts = combine(&[Matrix::new(1, 2, vec![f64::NAN, 7.0]), Matrix::new(1, 2, vec![0.9, 0.1])]);
        assert_close(verdicts[2].scores.values(), &[0.0, 0.1 * (1.0 - 0.1_f64.ln())], 1e-12);
        assert_eq!(verdicts[3], Verdict { scores: Matrix::new(1, 2, vec![0.5, 0.5]), class: vec![0] });
    }
}
