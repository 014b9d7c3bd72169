//! One verdict for the replicates of a sample. They are not independent evidence, so their probabilities are averaged
//! and not multiplied.

use serde::Serialize;

use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{gather, mean};
use crate::stats::ensemble::Verdict;

/// Each has a row for each group.
#[derive(Debug, Serialize)]
pub struct Consensus {
    pub verdict: Verdict,
    /// The share of the replicates that have the group's class.
    pub agreement: Vec<f64>,
    /// The median of each measure among those replicates.
    pub measures: Matrix<'static>,
}

/// `probabilities` and `measures` have a row for each spectrum, and no group is empty.
pub fn consensus(probabilities: &Matrix, measures: &Matrix, groups: &Labels) -> Consensus {
    let members = groups.members(&groups.all_rows());
    let verdict = Verdict::new(means(probabilities, groups));

    let own_classes = Verdict::new(probabilities.select_rows(&groups.all_rows())).class;
    let mut agreeing = members.clone();
    for (rows, &class) in agreeing.iter_mut().zip(&verdict.class) {
        rows.retain(|&row| own_classes[row] == class);
    }
    let median_of = |group: usize, measure| {
        // The mean can favour a class that no replicate does. Then all of them count.
        let rows = if agreeing[group].is_empty() { &members[group] } else { &agreeing[group] };
        let mut values = gather(measures.column(measure), rows);
        values.iter().copied().find(|value| value.is_nan()).unwrap_or_else(|| median_in_place(&mut values))
    };
    Consensus {
        verdict,
        agreement: agreeing.iter().zip(&members).map(|(some, all)| some.len() as f64 / all.len() as f64).collect(),
        measures: Matrix::from_fn(members.len(), measures.columns(), median_of),
    }
}

/// The mean of each column for each group, none of which is empty.
pub fn means(values: &Matrix, groups: &Labels) -> Matrix<'static> {
    let members = groups.members(&groups.all_rows());
    Matrix::from_fn(members.len(), values.columns(), |group, column| {
        mean(&gather(values.column(column), &members[group]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dissenter_counts_for_the_probabilities_and_not_for_the_measures() {
        let probabilities = Matrix::new(4, 2, vec![1.0, 0.25, 0.0, 1.0, 0.0, 0.75, 1.0, 0.0]);
        let measures = Matrix::new(4, 1, vec![2.0, 100.0, 7.0, 4.0]);
        let found = consensus(&probabilities, &measures, &Labels::new(vec![0, 0, 1, 0], 2));
        assert_eq!(found.verdict.scores.values(), [0.75, 0.0, 0.25, 1.0]);
        assert_eq!(found.agreement, [2.0 / 3.0, 1.0]);
        assert_eq!(found.measures.values(), [3.0, 7.0]);
    }
}
